"""The `line` shape, hinges, lamps, and things that a referee removes."""

import math

import pytest

from conftest import KHEPERA, advance, robot_of
from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._runs.setup import RunSetup

LOOP = "line = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]\nwidth = 0.1\n"
GATE = '[[obstacle]]\nname = "gate"\nbox = [0.02, 0.4]\nat = [0.2, 0]\nmass = 0.1\nhinge = [0, 0.2]\n'
EYE = '[[robot.sensor]]\nkind = "light"\n'


@pytest.fixture
def game(bench):
    def start(world, script="def step(robot): ...", rules="def step(game): ..."):
        bench.write("rules.py", rules)
        simulation = bench.start(script, world + '[task]\nreferee = "rules.py"\n')
        return simulation, simulation.judge.game

    return start


def test_a_looped_wall_is_hollow_and_every_range_sensor_sees_it(game):
    kinds = (
        'kind = "lidar"',
        'kind = "ultrasonic"',
        'kind = "color"\nrange = 2',
        'kind = "camera"\nsees = ["obstacle"]',
    )
    sensors = "".join(f"[[robot.sensor]]\n{keys}\n" for keys in kinds)
    simulation, rules = game(
        f'[[obstacle]]\ncolor = "red"\n{LOOP}{KHEPERA}{sensors}', "def step(robot): robot.drive(0.3)"
    )
    robot = robot_of(simulation)
    assert [robot.read_lidar()[0], robot.read_ultrasonic()] == pytest.approx([0.95, 0.95])
    assert (robot.read_color().name, robot.read_camera()[0].x) == ("red", pytest.approx(1))
    assert rules.things[0].gap_to((0, 0)) == pytest.approx(0.95)
    advance(simulation, 4)
    assert (rules.robots[0].position[0], rules.robots[0].touches(rules.things[0])) == (
        pytest.approx(0.876, abs=0.002),
        True,
    )


def test_a_robot_slides_along_a_wall_of_many_pieces_as_along_one(bench):
    ends = []
    for step in (30, 1):
        wall = f"[[obstacle]]\nline = {[[n / 10 - 0.5, 0.1] for n in range(0, 31, step)]}\nwidth = 0.02\n"
        ends.append(bench.drive("drive(0.3, 0.2)", 4, wall + KHEPERA).poses()[0].x)
    assert ends[0] > 0.8
    assert ends[1] == pytest.approx(ends[0], abs=0.03)


@pytest.mark.parametrize(("y", "dark"), [(0, 1.0), (0.05, 0.5), (0.08, 0.0)])
def test_tape_reads_as_a_track_does(bench, y, dark):
    robot = f'{KHEPERA}at = [0.3, {y}]\nsensor = [{{ kind = "reflectance" }}, {{ kind = "color" }}]\n'
    tape = '[[patch]]\nline = [[0, 0], [0.3, 0], [1, 0], [0, 1]]\nwidth = 0.1\ncolor = "black"\n'
    sensing = robot_of(bench.start(world=tape + robot))
    assert sensing.read_floor_sensors()[0] == pytest.approx(300 + 500 * dark, abs=5)
    assert dark == 0.5 or sensing.read_color().name == ("black" if dark else "white")


def test_a_line_of_floor_is_only_where_its_tape_is(game):
    simulation, rules = game(f'[[patch]]\nname = "ice"\nfriction = 0.1\n{LOOP}{KHEPERA}')
    robot, floor = rules.robots[0], simulation.stage.floor
    assert (robot.is_in("ice"), robot.touches("ice"), floor.friction_at(0, 0)) == (False, False, 0.8)
    robot.move_to((0.9, 0))
    assert (robot.is_in("ice"), robot.touches("ice")) == (False, True)
    robot.move_to((1, 1))
    assert (robot.is_in("ice"), floor.friction_at(1, 1)) == (True, 0.1)


def test_a_line_with_a_mass_is_pushed_about_its_own_middle(bench):
    bar = "[[obstacle]]\nline = [[0.2, -0.2], [0.2, 0.2]]\nwidth = 0.02\nmass = 0.1\n"
    x, y, heading = bench.drive("drive(0.2)", 2, bar + KHEPERA).stage.things[0].pose
    assert (x, y, heading) == pytest.approx((0.27, 0, 0), abs=0.02)


@pytest.mark.parametrize("post", ["", "[[obstacle]]\nbox = [0.1, 0.5]\nat = [0.2, 0.44]\n"])
def test_a_gate_turns_about_its_hinge_even_in_a_wall(game, post):
    simulation, rules = game(GATE + post + KHEPERA, "def step(robot): robot.drive(0.2)")
    advance(simulation, 0.4)
    assert rules["gate"].pose == pytest.approx((0.2, 0, 0), abs=1e-4)
    advance(simulation, 4)
    assert rules["gate"].pose.to_world((0, 0.2)) == pytest.approx((0.2, 0.2), abs=0.001)
    assert (rules["gate"].pose.heading > 1, rules.robots[0].position[0] > 0.6) == (True, True)


@pytest.mark.parametrize(("limits", "degrees"), [("[-90, 0]", 0), ("[0, 20]", 20)])
def test_a_gate_stops_at_the_end_of_its_range(game, limits, degrees):
    simulation, rules = game(f"{GATE}range_deg = {limits}\n{KHEPERA}", "def step(robot): robot.drive(0.1)")
    advance(simulation, 2.5)
    assert math.degrees(rules["gate"].pose.heading) == pytest.approx(degrees, abs=1)


def test_a_referee_turns_a_gate_but_cannot_unhinge_it(game):
    simulation, rules = game(f"{GATE}range_deg = [0, 270]\n{KHEPERA}at = [-1, 0]\n")
    gate = rules["gate"]
    for wanted, heading in ((4.0, 4.0), (0.2, 0.2), (-0.3, 0.0), (4.5, 4.5)):
        gate.move_to(gate.start.position, wanted)
        advance(simulation, 0.3)
        assert (*gate.pose.to_world((0, 0.2)), gate.pose.heading % 6.28) == pytest.approx((0.2, 0.2, heading), abs=0.01)
    with pytest.raises(Exception, match="on a hinge"):
        gate.move_to((3, 3))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("circle = 0.1\nhinge = [0, 0]", "no 'mass'"),
        ("circle = 0.1\nmass = 1\nrange_deg = [0, 90]", "no 'hinge'"),
        ("circle = 0.1\nmass = 1\nhinge = [0, 0]\nrange_deg = [10, 90]", "must include 0"),
        ("circle = 0.1\nwidth = 0.1", "only a 'line'"),
        ("line = [[1, 1], [1, 1]]\nwidth = 0.1", "no length"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(bench, keys, words):
    with pytest.raises(InputError, match=rf"world.toml:\d.*{words}"):
        bench.start(world=f"[[obstacle]]\nat = [2, 0]\n{keys}\n{KHEPERA}")


@pytest.mark.parametrize(
    ("things", "keys", "reading"),
    [
        ("[[light]]\nat = [2, 0]\npower = 8\n", "", 2.0),
        ("[[light]]\nat = [1, 1]\n[[light]]\nat = [0.5, 0]\n", "", math.sqrt(0.5) / 2 + 4),
        ("[[light]]\nat = [1, 1]\n", "fov_deg = 80\n", 0.0),
        ("[[light]]\nat = [-1, 0]\n", "", 0.0),
        ("[[light]]\nat = [1, 0]\n[[obstacle]]\ncircle = 0.02\nat = [0.5, 0]\n", "", 0.0),
        ("[[light]]\nat = [1, 0]\n[[obstacle]]\ncircle = 0.02\nat = [1.5, 0]\n", "", 1.0),
    ],
)
def test_a_light_sensor_sums_the_lamps_that_it_sees(bench, things, keys, reading):
    assert robot_of(bench.start(world=things + KHEPERA + EYE + keys)).read_light() == pytest.approx(reading)


def test_a_lamp_is_moved_and_removed_but_not_bumped_into(game):
    simulation, rules = game(f'[[light]]\nname = "lamp"\nat = [0.1, 0]\n{KHEPERA}{EYE}', "def step(r): r.drive(0.1)")
    robot, lamp = rules.robots[0], rules["lamp"]
    assert min(robot_of(advance(simulation, 0.05)).read_distances()) == 0.2
    advance(simulation, 1)
    assert (robot.collisions, robot.touches(lamp), lamp.position) == (0, True, (0.1, 0))
    lamp.move_to(robot.pose.to_world((1.005, 0)))
    assert robot_of(advance(simulation, 0.05)).read_light() == pytest.approx(1, abs=0.001)
    lamp.remove()
    assert robot_of(advance(simulation, 0.05)).read_light() == 0


@pytest.mark.parametrize(
    "table",
    ["[[obstacle]]\ncircle = 0.05", "[[obstacle]]\ncircle = 0.05\nmass = 1", '[[ball]]\nradius = 0.05\ncolor = "red"'],
)
def test_a_removed_thing_is_nowhere_until_it_is_moved(game, table):
    patch = '[[patch]]\nname = "all"\ncircle = 5\n'
    simulation, rules = game(f'{patch}{table}\nname = "it"\nat = [0.3, 0]\n{KHEPERA}sensor = [{{ kind = "lidar" }}]\n')
    thing, robot = rules["it"], rules.robots[0]
    thing.remove()
    thing.remove()
    assert (robot_of(advance(simulation, 0.1)).read_lidar()[0], simulation.frame().objects) == (5, (None,))
    robot.move_to((0.3, 0))
    assert (thing.touches(robot), thing.is_in("all"), thing.holder, thing.speed) == (False, False, None, 0)
    thing.move_to(Pose(0.6, 0))
    assert robot_of(advance(simulation, 0.1)).read_lidar()[0] == pytest.approx(0.25)
    assert thing.is_in("all")


@pytest.mark.parametrize("world", ["sorting", "balls"])
def test_a_thing_is_removed_from_the_robot_that_holds_it(world):
    simulation = RunSetup(world).start()
    while not (held := [thing for thing in simulation.judge.game.things if thing.holder]):
        simulation.step()
    held[0].remove()
    advance(simulation, 1)
    assert (held[0].holder, simulation.halting_fault()) == (None, None)


@pytest.mark.parametrize("keys", ["", 'name = "bar"', "mass = 1"])
def test_a_line_is_seen_and_found_where_it_is_drawn_and_not_at_its_origin(game, keys):
    bar = f'[[obstacle]]\nline = [[0.5, -0.2], [0.5, 0.2]]\nwidth = 0.02\ncolor = "red"\n{keys}\n'
    bay = '[[patch]]\nname = "bay"\ncircle = 0.3\nat = [0.5, 0]\n'
    simulation, rules = game(
        f'{bar}{bay}{KHEPERA}at = [-1, 0]\nsensor = [{{ kind = "camera", sees = ["obstacle"] }}]\n'
    )
    assert [sighting.x for sighting in robot_of(simulation).read_camera()] == pytest.approx([1.5])
    assert rules.things[0].is_in("bay")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("[[obstacle]]\nbox = [20, 20]\nat = [100, 50]", "outside the arena"),
        ('[[patch]]\nline = [[0, 0], [1, 0]]\nwidth = 2\ncolor = "black"', "2 m wide"),
        ("[[patch]]\nline = [[0, 0], [1, 0]]\nwidth = 0.02", "no sensor sees"),
        ("[[obstacle]]\nbox = [0.2, 0.02]\nat = [1, 1]\nmass = 1\nhinge = [0.9, 1]", "hinge is far"),
        ("[[obstacle]]\ncircle = 0.2\nat = [1, 1]\n[[light]]\nat = [1, 1]", "light is inside"),
    ],
)
def test_a_likely_slip_gets_a_note(bench, table, words):
    (note,) = bench.start(world=f"[arena]\nsize = [4, 4]\n{table}\n{KHEPERA}").world.hints
    assert words in note
