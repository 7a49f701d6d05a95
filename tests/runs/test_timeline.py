import time

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conftest import KHEPERA
from trundle._core.geometry import Pose
from trundle._core.inputs import Drag, HandBack, Revise, ScriptSource, Steer, Tune
from trundle._runs.recording.timeline import Timeline, first_difference
from trundle._runs.setup import RunSetup
from trundle._runs.workers.preview import Previewer

SCRIPT = """
import random
from trundle import param
SPEED = param(0.1, 0, 0.3)
memory = []
async def run(robot):
    while True:
        memory.append(robot.read_distances()[3])
        robot.draw.path([(x, len(memory)) for x in range(20)], name="long")
        robot.plot("count", len(memory))
        robot.drive(SPEED, random.random() + sum(memory) % 1 - {})
        await robot.wait(0.2)
"""
WORLD = (
    "[arena]\nsize = [1, 1]\n[[obstacle]]\nbox = [0.1, 0.1]\nat = [0.2, 0]\nmass = 0.1\n"
    f'[[ball]]\ncolor = "red"\nat = [0, 0.2]\n{KHEPERA}override.ir.noise = 0.01\ncontroller = "bot.py"\n'
)
PLACES = st.builds(Pose, *[st.floats(-0.4, 0.4)] * 3)
INPUTS = st.one_of(
    st.builds(Steer, st.just(0), st.floats(-1, 1), st.floats(-1, 1)),
    st.just(HandBack(0)),
    st.builds(Tune, st.just(0), st.just("SPEED"), st.floats(0, 0.3)),
    st.builds(Drag, st.just(0), PLACES, st.sampled_from([None, 0, 1])),
    st.sampled_from(["1", "2", "(", "1 / 0"]).map(lambda text: Revise(0, ScriptSource("bot.py", SCRIPT.format(text)))),
)


def timeline_in(folder):
    (folder / "bot.py").write_text(SCRIPT.format(1))
    (folder / "w.toml").write_text(WORLD)
    return Timeline(RunSetup(str(folder / "w.toml")).start())


def play(timeline, journal, until):
    while (tick := timeline.simulation.tick) < until:
        for change in (change for at, change in journal if at == tick):
            if isinstance(change, Revise):  # a save is of the same file
                change = Revise(0, ScriptSource(timeline.simulation.sources[0].file, change.source.text))
            timeline.apply(change)
        timeline.step()
        timeline.take_events()


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 79), INPUTS), max_size=12), st.integers(0, 79))
def test_rewinding_and_resuming_gives_the_unbroken_run(tmp_path_factory, journal, back_to):
    # Resuming brings in the present script and sliders, so with nothing changed those are the ones of that moment.
    journal = [(tick, change) for tick, change in journal if tick < back_to or not isinstance(change, Revise | Tune)]
    timeline = timeline_in(tmp_path_factory.mktemp("rewind"))
    play(timeline, journal, 80)
    unbroken, frames = timeline.simulation.result(), [timeline.store.frame(index) for index in range(81)]
    list(timeline.resume_from(back_to))
    assert timeline.simulation.tick == back_to
    play(timeline, journal, 80)
    assert timeline.simulation.result().digest == unbroken.digest
    assert [timeline.store.frame(index) for index in range(len(timeline.store))] == frames
    assert first_difference(timeline.store)[0] is None
    timeline.close()


def test_resuming_uses_the_present_script_and_sliders(tmp_path):
    timeline = timeline_in(tmp_path)
    newer = ScriptSource(timeline.simulation.sources[0].file, SCRIPT.format(2))
    play(timeline, [(50, Revise(0, newer)), (55, Tune(0, "SPEED", 0.25))], 60)
    list(timeline.resume_from(10))
    script = timeline.simulation.agents[0].controller
    assert (script.source, script.params, timeline.store.duration) == (newer, {"SPEED": 0.25}, 0.5)
    assert timeline.simulation.frame().robots[0].plots == {"count": 3}
    timeline.close()


def test_a_slider_lasts_until_its_default_is_edited(bench):
    simulation = bench.start(SCRIPT.format(1))
    simulation.apply(Tune(0, "SPEED", 0.2))
    for text, speed in ((SCRIPT.format(2), 0.2), (SCRIPT.format(2).replace("(0.1,", "(0.15,"), 0.15)):
        simulation.apply(Revise(0, ScriptSource("bot.py", text)))
        assert simulation.agents[0].controller.params == {"SPEED": speed}


def wait_for(test):
    deadline = time.monotonic() + 60
    while not test():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def previewer():
    previewer = Previewer()
    yield previewer
    previewer.close()


def test_the_preview_is_the_run_and_a_newer_edit_cancels_it(previewer):
    package, _ = RunSetup("obstacles", seed=1, script_timeout=0).pack()

    def with_script(text):
        return msgspec.structs.replace(package, sources=(ScriptSource("bot.py", text),))

    previewer.request(with_script("import os\nos._exit(1)"))
    wait_for(lambda: previewer.current.verdict)
    assert previewer.current.verdict.outcome == "error"
    previewer.request(with_script("def step(robot):\n    while robot.time > 50: pass"))
    stuck = previewer.current
    wait_for(lambda: previewer._worker)
    previewer.request(package)
    wait_for(lambda: previewer.current.verdict)

    simulation = RunSetup("obstacles", seed=1).start()
    while not simulation.is_over:
        simulation.step()
    assert (previewer.current.time, previewer.current.ends) == (simulation.time, simulation.poses())
    assert len(previewer.current.paths[0]) > 50
    assert (stuck.verdict, previewer.previous.verdict.outcome) == (None, "error")
