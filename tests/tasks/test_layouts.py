"""A referee's `build`, which lays out the world for each seed."""

import shutil

import numpy as np
import pytest
from PIL import Image

import trundle
from conftest import advance, finish
from trundle._core.inputs import Revise, ScriptSource, Tune
from trundle._runs.setup import RunSetup
from trundle.gym import TrundleEnv

WORLD = '[[robot]]\nmodel = "khepera3"\ncontroller = "bot.py"\n[task]\nreferee = "rules.py"\ntime_limit = 3\n'
WALL = """
from trundle import param
FAR = param(0.4, 0.3, 0.6)
places = []
def build(world):
    places.append(world.random.uniform(0.2, FAR))
    print("built")
    world.add("obstacle", box=[0.1, 1], at=[places[0] + 0.05, 0])
def time_up(game):
    game.metrics.update(places=places, gap=game.things[0].gap_to(game.robots[0].position))
    game.end()
"""
MAZE = "o---o---o\n|     G |\no   o---o\n| S |   |\no---o---o\n"


@pytest.fixture
def setup(bench):
    def write(rules, world=WORLD, **options):
        bench.write("bot.py", "def step(robot):\n    robot.drive(0.2)\n")
        bench.write("rules.py", rules)
        return RunSetup(bench.write("w.toml", world), **options)

    return write


def adding(*calls):
    return "def build(world):\n" + "".join(f"    world.add({call})\n" for call in calls)


def test_each_seed_has_its_own_world_and_the_rules_see_what_build_kept(setup):
    results = [finish(setup(WALL, seed=seed).start()) for seed in (0, 1, 0)]
    assert results[0] == results[2]
    assert results[0].metrics["places"] != results[1].metrics["places"]
    for result in results:
        assert result.robots[0].x == pytest.approx(*(place - 0.074 for place in result.metrics["places"]), abs=0.002)
    assert [event.text for event in setup(WALL).start().take_events()] == ["built"]


def test_what_is_added_runs_as_the_same_tables_in_a_file_do(setup):
    tables = {
        "arena": "size = [2, 2]",
        "obstacle": "circle = 0.05\nat = [0.2, 0.01]\nmass = 0.1",
        "ball": 'color = "red"\nat = [0.4, 0]',
        "basket": "at = [-0.6, 0]",
        "random_balls": "area = [[-0.9, 0.3], [0.9, 0.9]]\ncount = { blue = 2 }",
    }
    headings = {name: f"[[{name}]]" if name in ("obstacle", "ball") else f"[{name}]" for name in tables}
    text = "".join(f"{headings[name]}\n{keys}\n" for name, keys in tables.items())
    calls = [f"{name!r}, {keys}".replace("\n", ", ").replace("{ blue =", "{'blue':") for name, keys in tables.items()]
    built = finish(setup(adding(*calls), seed=3).start())
    assert built == finish(setup("def step(game): ...", text + WORLD, seed=3).start())
    assert len(built.objects) == 4


def test_values_may_be_any_kind_of_sequence_or_number(setup):
    rules = "import numpy as np\n" + adding(
        '"patch", line=np.array([[0, 0], [1, 1]]), width=np.float32(0.5), at=(n for n in (1, 2)), color=None',
        '"task", goal=range(2)',
    )
    world = setup(rules).start().world
    assert (world.things[0].line, world.things[0].at, world.goal) == (((0, 0), (1, 1)), (1, 2), (0, 1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ('"patch", box=[1, 1], colour="red"', "no key 'colour'. Did you mean 'color'"),
        ('"obstacles", circle=1', "Did you mean 'obstacle'"),
        ('"patch", line=[[0, 0], [1, 1]]', "no 'width'"),
        ('"obstacle", circle=0.1, mass=float("nan")', "'mass' has the value nan"),
        ('"obstacle", circle=len', "takes numbers"),
        ('"ball", color="red", at=[0, 0]', "inside the robot"),
        ('"light", name="khepera3"', "two things are called"),
        ('"robot", model="car"', "move_to"),
        ('"task", time_limit=5', "only the 'goal'"),
        ('"maze", file="none.txt"', "'none.txt' is not among"),
        ('"track", points=[[0, 0], [0, 0]]', "three different points"),
        ('"wall", circle=1', "Use 'obstacle'"),
        ('"patch", {"circle": 1}', "each key by its name"),
        ('"patch", circle=len(world.robots)', "no game yet"),
        ('"patch", circle=1, color=(255, 0, 0)', "#ff0000"),
        ("circle=1", "the name of a table first"),
        ('"patch", circle=1 / 0', "ZeroDivisionError"),
    ],
)
def test_a_mistake_is_the_referees_and_names_its_line(setup, call, words):
    result = finish(setup(adding('"light"', call, '"light"')).start())
    assert (result.outcome, result.referee_failed) == ("error", True)
    assert "rules.py:3: " in result.reason
    assert words in result.reason


def test_a_thing_on_top_of_the_robot_names_its_line(setup):
    reason = finish(setup(adding('"light"', '"obstacle", circle=0.1')).start()).reason
    assert "rules.py:3: [[robot]] starts at [0, 0], inside the obstacle that this line adds" in reason


def test_a_note_names_its_line(setup):
    events = setup(adding('"obstacle", box=[30, 40], at=[50, 0]')).start().take_events()
    assert [event.text[:45] for event in events] == ["rules.py:2: note: this obstacle measures 40 m"]


def test_a_layout_that_is_not_repeatable_is_refused_and_the_random_module_is_repeatable(setup):
    loose = "import os\n" + adding('"light", power=int.from_bytes(os.urandom(2)) + os.urandom(1)[0] / 256')
    assert "a different world each time" in finish(setup(loose).start()).reason
    rules = "import random\n" + adding('"light", power=random.random()')
    powers = [setup(rules, seed=seed).start().world.things[0].power for seed in (0, 0, 1)]
    assert (powers[0] == powers[1] != powers[2], setup(rules).start().halting_fault()) == (True, None)


def test_a_referees_own_build_stays_a_helper(setup):
    rules = "def build(game, size):\n    game.end('mine')\ndef step(game):\n    build(game, 2)\n"
    assert finish(setup(rules).start()).reason == "mine"
    unused = setup(rules.replace("build(game, 2)", "game.end('left')")).start()
    assert (finish(unused).reason, "def build(world)" in unused.take_events()[0].text) == ("left", True)


def test_build_may_come_from_a_helper_and_a_misspelt_one_is_noted(setup, bench):
    bench.write("course.py", adding('"light"'))
    assert len(setup("from course import build\n").start().world.things) == 1
    events = setup("def biuld(world): ...\ndef step(game): ...").start().take_events()
    assert "def build(world)" in events[0].text


def test_adding_later_is_refused(setup):
    rules = "def build(world):\n    global kept\n    kept = world\ndef step(game):\n    kept.add('light')"
    assert "rules.py:5: the world is built already" in finish(setup(rules).start()).reason


def test_only_a_change_of_the_layout_needs_a_new_run(setup):
    simulation = advance(setup(WALL).start(), 0.5)
    referee, file = simulation.referee, simulation.referee.source.file
    for text in (f"# moved down\n{WALL}", WALL.replace("[0.1, 1]", "[0.1, oops]")):
        simulation.apply(Revise(1, ScriptSource(file, text)))
        assert (referee.needs_new_run, referee.is_halted) == (False, False)
    simulation.apply(Revise(1, ScriptSource(file, WALL)))
    simulation.apply(Tune(1, "FAR", 0.5))
    assert referee.needs_new_run


def test_a_save_gives_build_the_same_random_module_and_the_rules_their_next_number(setup):
    rules = (
        "import random\n" + adding('"light", power=random.random()') + "def step(game): game.score = random.random()"
    )
    first, second = (advance(setup(rules).start(), 0.5) for _ in range(2))
    first.apply(Revise(1, ScriptSource(first.referee.source.file, f"{rules}  # saved")))
    assert not first.referee.needs_new_run
    assert advance(first, 0.1).frame().score == advance(second, 0.1).frame().score


def test_check_runs_none_of_it(setup, bench):
    setup("open('ran', 'w')\n" + adding('"nonsense"'))
    assert (bench.cli("check", "w.toml").returncode, (bench.folder / "ran").exists()) == (0, False)


def test_a_recording_plays_and_verifies_in_another_folder_with_the_maps_that_build_named(setup, bench):
    for number in (0, 1):
        bench.write(f"mazes/m{number}.txt", MAZE)
    setup(adding('"maze", file=f"mazes/m{world.seed % 2}.txt", cell=0.3', '"patch", circle=0.1, color="red"'))
    (bench.folder / "far").mkdir()
    bench.cli("run", "w.toml", "--seed", "1", "--record", "far/run.trundle")
    shutil.rmtree(bench.folder / "mazes")
    for name in ("w.toml", "rules.py", "bot.py"):
        (bench.folder / name).unlink()
    bench.folder /= "far"
    assert bench.cli("replay", "run.trundle", "--verify").returncode == 0
    assert bench.cli("replay", "run.trundle", "--png", "a.png").returncode == 0
    pixels = np.asarray(Image.open(bench.folder / "a.png").convert("RGB")).astype(int)
    assert ((pixels[..., 0] > 200) & (pixels[..., 1] < 100)).mean() > 0.01


def test_a_batch_gymnasium_and_python_lay_out_the_same_worlds(setup, bench):
    world = setup(WALL).world
    bench.cli("batch", "w.toml", "--seeds", "1-2", "--csv", "b.csv", "--feedback", "out")
    env = TrundleEnv(world)
    for seed in (1, 2):
        result = finish(RunSetup(world, seed=seed).start())
        assert result.digest in (bench.folder / "b.csv").read_text()
        env.reset(seed=seed)
        assert env._simulation.world.things[0].at[0] == result.metrics["places"][0] + 0.05
        assert trundle.load(world, seed=seed)._simulation.world.things == env._simulation.world.things


def test_a_users_file_keeps_its_name_from_a_later_bundled_one(bench):
    bench.write("rescuer.py", "def step(robot):\n    robot.finish('mine')\n")
    assert "mine" in finish(bench.start(world='[[robot]]\nmodel = "rescuer"\ncontroller = "rescuer"\n')).reason
