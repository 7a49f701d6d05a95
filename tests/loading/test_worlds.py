import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from conftest import KHEPERA, advance, finish
from trundle._core.errors import InputError
from trundle._core.geometry import convex_pieces, distance_to_polygon, signed_area
from trundle._files.bundled import bundled_names
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

BOX = "[[obstacle]]\nat = [1, 1]\n"
GOAL = '[task]\nkind = "reach_goal"\n'


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('controler = "hybrid"', 3, "[[robot]] has no key 'controler'. Did you mean 'controller'?"),
        ('controller = "hybird"', 3, "Did you mean 'hybrid'?"),
        ('controller = "missing.py"', 3, "there is no controller 'missing.py'"),
        ("at = [0,5, 1,0]", 3, "not a comma"),
        ("heading_deg = 0,5", 3, "not a comma"),
        ("name = “Bob”", 3, "curly quotes"),
        ("name = Bob", 3, "Text goes in quotes"),
        ('heading_deg = "90"', 3, "Remove the quotes"),
        ("at = [nan, 0]", 3, "'at' in [[robot]] is nan"),
        ('color = "bleu"', 3, "unknown color"),
        ("params = { A = [1] }", 3, "a number or text"),
        ('[[robot.sensor]]\nkind = "lidr"', 4, "Did you mean 'lidar'?"),
        ('[[robot.sensor]]\nkind = "lidar"\nbeams = 0', 5, "at least 1"),
        ("[robot.override.motr]\nlag = 1", 3, "Did you mean 'motor'?"),
        ("[robot.override.ir]\nnoise = -1", 4, "at least 0"),
        ("[obstacle]\nbox = [1, 1]", 3, "double brackets: [[obstacle]]"),
        ("[[arena]]\nsize = [1, 1]", 3, "single brackets"),
        ("[arena]\nwalls = true", 4, "no size"),
        ("[arenna]", 3, "Did you mean 'arena'?"),
        (BOX, 3, "needs one of these keys: box, circle, polygon"),
        (BOX + "circle = 0.1\n" + BOX + "box = [\n  0.1,\n  -1,\n]", 8, "'box' in [[obstacle]] must be"),
        (BOX + "box = [1, 1]\ncircle = 1", 6, "Keep one"),
        (BOX + "polygon = [[0, 0], [1, 1], [1, 0], [0, 1]]", 5, "crosses itself"),
        (BOX + "polygon = [[0, 0], [1, 1], [2, 2]]", 5, "no area"),
        ("[[obstacle]]\ncircle = 1", 1, "inside obstacle number 1"),
        ("at = [50, 30]\n[arena]\nsize = [2, 2]", 3, "outside the arena"),
        (KHEPERA, 3, "inside the robot 'khepera3-1'"),
        (GOAL, 3, "has no goal"),
        (GOAL + "goal = [180, 100]\n[arena]\nsize = [4, 3]", 5, "outside the arena"),
        ("[task]\ngoal = [1, 1]", 3, "needs the key 'kind'"),
        ("[field]\ncount = [9, 2]", 4, "backwards"),
        ("[field]\n[arena]\nsize = [1, 1]", 3, "no room for a goal"),
    ],
)
def test_a_bad_world_names_the_file_the_line_and_the_fix(bench, text, line, words):
    with pytest.raises(InputError) as error:
        bench.start(world=KHEPERA + text)
    assert str(error.value).startswith(f"{bench.folder / 'world.toml'}:{line}: ")
    assert words in str(error.value)


def test_a_newer_format_asks_for_an_update(bench):
    with pytest.raises(InputError, match="Update Trundle"):
        bench.start(world="format = 2\nnovelty = 1\n" + KHEPERA)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_load_as_windows_saves_them(bench, encoding):
    text = 'title = "Café"\n' + KHEPERA + "controller = 'my Scripts\\Bot.py'\n"
    (bench.folder / "w.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    (bench.folder / "My scripts").mkdir()
    (bench.folder / "My scripts/bot.py").write_bytes("def step(robot):\r\n robot.state = 'é'".encode(encoding))
    simulation = advance(RunSetup(str(bench.folder / "w.toml")).start(), 0.1)
    assert (simulation.scenery.title, simulation.frame().robots[0].state) == ("Café", "é")


@given(st.lists(st.floats(0.1, 2), min_size=3, max_size=25), st.booleans())
def test_convex_pieces_cover_a_polygon_exactly(radii, clockwise):
    step = math.tau / len(radii) * (-1 if clockwise else 1)
    star = [(r * math.cos(i * step), r * math.sin(i * step)) for i, r in enumerate(radii)]
    assert sum(map(signed_area, convex_pieces(star))) == pytest.approx(abs(signed_area(star)))


@given(st.integers(0, 10**6))
def test_a_random_field_keeps_its_rules(seed):
    world = load_world("obstacles", seed)
    assert 10 <= len(world.obstacles) <= 50
    assert 2 <= math.hypot(*world.goal) <= 4
    for box in world.obstacles:
        assert min(box.box) >= 0.1
        assert sum(box.box) <= 2.6
        assert 0.4 <= math.hypot(*box.at) <= 6
        assert distance_to_polygon(world.goal, box.corners) > 0.2


@pytest.mark.parametrize(
    ("extra", "outcome"),
    [
        ("", "success"),
        ("time_limit = 1", "timeout"),
        ("[[obstacle]]\ncircle = 0.05\nat = [0.3, 0.08]\nmass = 0.1", "failure"),
        ("allow_collisions = true\n[[obstacle]]\ncircle = 0.05\nat = [0.3, 0.08]\nmass = 0.1", "success"),
    ],
)
def test_reach_goal(bench, extra, outcome):
    world = KHEPERA + GOAL + "goal = [1, 0]\n" + extra
    assert finish(bench.start(world=world, controller="go_to_goal")).outcome == outcome


def test_saying_finished_does_not_reach_the_goal(bench):
    assert finish(bench.start("def step(robot): robot.finish()", KHEPERA + GOAL + "goal = [1, 0]")).outcome == "failure"


def test_robots_with_different_control_rates_each_keep_theirs(bench):
    bench.write("m.toml", "control_rate = 50\nwheel = [{at=[0,0.1],radius=0.1},{at=[0,-0.1],radius=0.1}]\n"
                "body = {circle=0.1,mass=1}\nmotor.max_speed = 1")  # fmt: skip
    script = "memory = []\ndef step(robot):\n    memory.append(1)\n    robot.plot('n', len(memory))"
    world = KHEPERA + '[[robot]]\nmodel = "m.toml"\nat = [1, 1]\ncontroller = "bot.py"'
    assert [robot.plots["n"] for robot in advance(bench.start(script, world), 1).frame().robots] == [20, 50]


@pytest.mark.parametrize("name", bundled_names("worlds"))
def test_every_bundled_world_keeps_the_contract(name):
    first, second = (RunSetup(name).start() for _ in range(2))
    assert first.scenery.description
    assert advance(first, 3).result() == advance(second, 3).result()
    if first.world.task:
        # Two equal teams draw about one match in four, so the next seeds may decide.
        others = (finish(RunSetup(name, seed=seed).start()) for seed in (1, 2) if name == "soccer")
        assert finish(first).outcome == "success" or any(result.outcome == "success" for result in others)
