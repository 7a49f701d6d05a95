"""Looking never changes a run."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trundle
from conftest import Bench, finish
from trundle._runs.recording.timeline import Timeline, first_difference
from trundle._runs.setup import RunSetup
from trundle._runs.workers.job import Job
from trundle._runs.workers.worker import Worker

SELDOM_LOOKS = """
async def run(robot):
    while True:
        d = robot.read_distances()
        robot.drive(min(d[2:6]) - 0.06, 25 * (d[2] + d[3] - d[4] - d[5]) + 8 * (0.2 - min(d[3:5])))
        await robot.wait(0.3)
"""
ROBOT = '[[robot]]\nmodel = "khepera3"\ncontroller = "bot.py"\n'
ARENA = "[arena]\nsize = [2.0, 1.6]\n"
EXTRAS = [
    "",
    "override.ir.noise = 0.004\n",
    "override.ir.rate = 7\n",
    'sensor = [{ kind = "lidar", beams = 9, at = [0.08, 0] }, { kind = "bumper" }, { kind = "camera" }]\n',
]
THINGS = [
    "[[obstacle]]\ncircle = 0.08",
    "[[obstacle]]\nbox = [0.2, 0.1]",
    "[[obstacle]]\nbox = [0.1, 0.1]\nmass = 0.05",
]
THINGS += ['[[ball]]\ncolor = "red"', '[[patch]]\ncircle = 0.2\nfriction = 0.3\ncolor = "black"', ROBOT.strip()]
PLACES = [(0.3, 0.3), (-0.4, 0.4), (0.5, -0.3), (0.0, -0.1), (0.75, 0.5)]


@pytest.fixture(scope="module")
def worker():
    worker = Worker()
    yield worker
    worker.close()


def assert_all_ways_agree(setup, worker):
    plain = finish(setup.start()).digest
    timeline = Timeline(setup.start())
    while not timeline.simulation.is_over:
        timeline.step()
    assert first_difference(timeline.store)[0] is None
    timeline.close()
    drawn = trundle.load(setup.world, seed=setup.seed, time_limit=setup.time_limit)
    while not drawn.is_over:
        drawn.picture(64, 64)
        drawn.step(1.35)
    batched = worker.grade(Job(setup.pack()[0], "", "")).result
    assert [timeline.simulation.result().digest, drawn.result.digest, batched.digest] == [plain] * 3


def test_a_robot_near_a_post_runs_the_same_when_recorded(bench, worker):
    bench.write("bot.py", SELDOM_LOOKS)
    world = f"{ARENA}{THINGS[0]}\nat = [0.3, 0.3]\n{ROBOT}at = [-0.5, -0.3]\nheading_deg = 17"
    assert_all_ways_agree(RunSetup(bench.write("w.toml", world), time_limit=60), worker)


@settings(max_examples=12)
@given(
    things=st.lists(st.sampled_from(THINGS), max_size=len(PLACES)),
    extra=st.sampled_from(EXTRAS),
    heading=st.integers(0, 359),
    seed=st.integers(0, 99),
)
def test_plain_recorded_drawn_and_batched_runs_agree(tmp_path_factory, worker, things, extra, heading, seed):
    bench = Bench(tmp_path_factory.mktemp("world"))
    bench.write("bot.py", SELDOM_LOOKS)
    world = f"{ARENA}{ROBOT}at = [-0.5, -0.3]\nheading_deg = {heading}\n{extra}"
    world += "".join(f"{thing}\nat = {list(place)}\n" for thing, place in zip(things, PLACES, strict=False))
    assert_all_ways_agree(RunSetup(bench.write("w.toml", world), seed=seed, time_limit=20), worker)
