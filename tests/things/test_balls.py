import itertools
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conftest import KHEPERA, advance, finish, robot_of
from trundle._core.errors import InputError
from trundle._core.inputs import Steer
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

COLLECTOR = '[[robot]]\nmodel = "collector"\n'
BALLS = (Path(__file__).parents[2] / "worlds/balls.toml").read_text()


def ball(color, x, y=0.0, **keys):
    return f'[[ball]]\ncolor = "{color}"\nat = [{x}, {y}]\n' + "".join(f"{k} = {v}\n" for k, v in keys.items())


def held(simulation):
    return sum(drawing.kind == "disc" for drawing in simulation.frame().robots[0].parts)


@pytest.mark.parametrize("command", [(0.4, 0, 0), (0, 0, 0.4), (0.2, 0, -0.2), (0, 1, 0), (0.2, 0.5, 0.15)])
@pytest.mark.parametrize("torque", [0.8, 0.2])
def test_mecanum_motion_matches_its_closed_form(bench, command, torque):
    simulation = bench.drive(f"drive{command}", 1.5, COLLECTOR + f"override.motor.max_torque = {torque}", ideal=True)
    start, end = simulation.poses()[0], advance(simulation, 2).poses()[0]
    speed, turn_rate, sideways = command
    swept = (complex(math.cos(2 * turn_rate), math.sin(2 * turn_rate)) - 1) / (1j * turn_rate) if turn_rate else 2
    assert complex(*start.to_local(end)) == pytest.approx(complex(speed, sideways) * swept, rel=0.002, abs=1e-4)
    assert math.remainder(end.heading - start.heading, math.tau) == pytest.approx(2 * turn_rate, abs=0.002)


@pytest.mark.parametrize(("mass", "moves"), [(5, True), (6.2, False)])
def test_mecanum_wheels_push_with_their_slanted_grip(bench, mass, moves):
    assert (mass < 5 * 0.8 / math.sqrt(2) / 0.5) == moves
    box = f"[[obstacle]]\nbox = [0.8, 0.2]\nat = [0, 0.28]\nmass = {mass}\n"
    moved = bench.drive("drive(0, 0, 0.1)", 3, box + COLLECTOR, ideal=True).result().objects[0].y - 0.28
    assert moved > 0.2 if moves else moved < 0.005


def test_a_ball_slows_and_bounces_as_it_should(bench):
    world = KHEPERA + ball("red", 0, 1, velocity=[1, 0])
    assert advance(bench.start(world=world), 5).result().objects[0].x == pytest.approx(1 / (2 * 0.03 * 9.81), rel=0.01)
    wall = "[[obstacle]]\nbox = [0.012, 9]\nat = [0.5, 0]\n"
    simulation = advance(bench.start(world=wall + world + "rolling_friction = 0"), 1)
    assert simulation.stage.things[0].body.velocity.x == pytest.approx(-0.6)


@pytest.mark.parametrize("speed", [5, 40])
def test_a_fast_ball_stays_in_a_thin_walled_arena(bench, speed):
    sides = (([0, 1], 0), ([0, -1], 0), ([1, 0], 90), ([-1, 0], 90))
    world = KHEPERA + "".join(f"[[obstacle]]\nbox = [2.012, 0.012]\nat = {at}\nheading_deg = {h}\n" for at, h in sides)
    for n in range(8):
        world += ball(
            "red", 0.1 * n - 0.4, 0.5, radius=0.0105, bounce=1, velocity=[speed * math.cos(n), speed * math.sin(n)]
        )
    assert all(max(abs(o.x), abs(o.y)) < 1 for o in advance(bench.start(world=world), 1.5).result().objects)


def test_the_roller_takes_only_what_enters_it_while_it_runs_and_has_room(bench):
    row = "".join(ball(color, 0.5 + 0.2 * n) for n, color in enumerate(["blue", "red", "blue", "blue"]))
    assert held(bench.drive("drive(0.3)", 4, COLLECTOR + row)) == 0
    script = "def step(robot):\n    robot.drive(0.3 if robot.time < 4 else -0.3)\n    robot.set_roller(1 if robot.time < 5 else -1)"  # noqa: E501
    simulation = advance(bench.start(script, COLLECTOR + row + ball("blue", 0.6, 0.2), ideal=True), 4)
    assert [pose is None for pose in simulation.frame().objects] == [True, True, True, False, False]
    assert robot_of(simulation).read_counter()
    assert held(advance(simulation, 2)) == 0


@settings(max_examples=15)
@given(st.lists(st.tuples(*[st.sampled_from([-1.0, 0.0, 1.0])] * 4), min_size=12, max_size=12), st.integers(0, 99))
def test_no_ball_is_ever_lost_or_doubled(tmp_path_factory, commands, seed):
    path = tmp_path_factory.mktemp("balls") / "w.toml"
    path.write_text(
        "[arena]\nsize = [1.3, 1.0]\n[basket]\nat = [-0.575, 0]\n" + COLLECTOR
        + "[random_balls]\ncount = { blue = 6, red = 6 }\narea = [[-0.6, -0.45], [0.6, 0.45]]\nspacing = 0.1"
    )  # fmt: skip
    simulation = RunSetup(str(path), seed=seed).start()
    for command in [(1.0, 0.0, 0.0, 1.0), *commands]:
        simulation.apply(Steer(0, *command[:3], {"roller": command[3]}))
        frame = advance(simulation, 0.8).frame()
        loose = [pose for pose in frame.objects if pose is not None]
        assert len(loose) + held(simulation) == 12
        assert len(simulation.stage.space.bodies) == 5 + len(loose)
        assert held(simulation) <= 3
        assert all(abs(pose.x) < 0.65 and abs(pose.y) < 0.5 for pose in loose)


def test_a_basket_keeps_a_ball_however_fast_it_comes(bench):
    for speed in (0.6, 5):
        world = (
            "[basket]\nat = [-1, 0]\n"
            + KHEPERA
            + ball("blue", -0.6, velocity=[-speed, 0])
            + '[task]\nkind = "collect_balls"'
        )
        assert finish(bench.start(world=world, time_limit=5)).outcome == "success"


def test_cameras_have_limits_and_blind_spots(bench):
    balls = ball("blue", 0.3, -0.075) + ball("red", 0.8, 0.1) + ball("blue", 0.8, 0.5) + ball("blue", 2, -0.3)
    hidden = (
        ball("blue", 1.45, 0.2) + ball("red", 3, 0) + "[[obstacle]]\ncircle = 0.1\nat = [2.5, 0]\n" + ball("red", 6, -1)
    )
    simulation = bench.start(
        world=COLLECTOR + "[basket]\nat = [4.075, 1.2]\nheading_deg = 180\n" + balls + hidden, ideal=True
    )
    robot = robot_of(simulation)
    assert robot.read_camera("bottom") == [("red", 0.8, 0.1)]
    assert [(color, round(x, 3)) for color, x, _ in robot.read_camera("top")] == [
        ("blue", 2),
        ("green", 4),
        ("green", 4),
    ]


def test_colours_are_sometimes_misread_and_the_counter_flickers(bench):
    simulation = bench.start(world=COLLECTOR + ball("blue", 0.8))
    robot = robot_of(simulation)
    readings = [
        (robot.read_camera("bottom")[0].color, robot.read_counter(), advance(simulation, 0.025)) for _ in range(1000)
    ]
    assert sum(color == "red" for color, _, _ in readings) == pytest.approx(30, abs=15)
    assert sum(is_full for _, is_full, _ in readings) == pytest.approx(100, abs=30)


def test_taking_in_a_red_ball_fails(bench):
    world = COLLECTOR + ball("red", 0.5) + ball("blue", 2) + '[basket]\nat = [-2, 0]\n[task]\nkind = "collect_balls"'
    result = finish(bench.start("def step(robot):\n    robot.drive(0.3)\n    robot.set_roller(1)", world))
    assert (result.outcome, result.metrics) == ("failure", {"delivered": 0, "wrong_collected": 1, "wrong_touched": 1})


def test_a_ball_cannot_start_in_a_wall(bench):
    with pytest.raises(InputError, match=r"world.toml:7: .*outside the arena"):
        bench.start(world=KHEPERA + "[arena]\nsize = [1, 1]\n" + ball("red", 3))


@pytest.mark.parametrize("seed", range(5))
def test_layouts_keep_the_rules(seed):
    balls = load_world("balls", seed).movables
    assert sorted(ball.color for ball in balls) == ["blue"] * 3 + ["red"] * 3
    assert all(0 <= ball.at[0] <= 2 and abs(ball.at[1]) <= 1 for ball in balls)
    assert all(math.dist(a.at, b.at) >= 0.5 for a, b in itertools.combinations(balls, 2))


@pytest.mark.parametrize(
    ("old", "new", "delivered", "state"),
    [
        ('"closest"', '"leftmost"', 3, "RETURN"),
        ('"closest"', '"centremost"', 3, "RETURN"),
        ("[task]", "override.counter.dropout = 1\n[task]", 3, "RETURN"),
        ("blue = 3", "blue = 2", 2, "RETURN"),
        ("blue = 3", "blue = 5", 5, "RETURN"),
        ("[task]", 'sensor = [{ kind = "lidar", beams = 60 }]\n[task]', 3, "LIDAR_RETURN"),
    ],
)
def test_the_collector_copes(bench, old, new, delivered, state):
    simulation = bench.start(world=BALLS.replace(old, new), seed=3)
    result = finish(simulation)
    assert (result.outcome, result.metrics["delivered"]) == ("success", delivered)
    assert state in [event.text for event in simulation.take_events()]


def test_the_timeout_brings_home_what_it_has(bench):
    simulation = bench.start(world=BALLS, params={"TIMEOUT": 10, "SPEED": 0.3})
    while not simulation.result().metrics["delivered"]:
        assert advance(simulation, 1).verdict is None
    assert advance(simulation, 2).result().metrics["delivered"] < 3


def test_a_duel_is_lost_by_a_player_who_does_not_move():
    simulation = RunSetup("ball-duel").start()
    simulation.apply(Steer(0))
    result = finish(simulation)
    assert (result.reason, result.metrics["winner"]) == ("red wins, 3 to 0 (helped: a person drove by keyboard)", "red")


def test_objects_are_in_file_order(bench):
    post, crate = "[[obstacle]]\ncircle = 0.1\nat = [9, 0]\n", "[[obstacle]]\ncircle = 0.1\nat = [2, 0]\nmass = 1\n"
    world = post + ball("red", 1) + crate + ball("red", 3) + KHEPERA
    assert [thing.x for thing in bench.start(world=world).result().objects] == [1, 2, 3]


def test_a_colour_is_the_same_in_any_letter_case(bench):
    task = '[basket]\nat = [-2, 0]\n[task]\nkind = "collect_balls"\ncolor = "BLUE"\navoid = "red"\n'
    world = COLLECTOR + ball("Red", 0.5) + ball("blue", 1, 1) + task
    simulation = advance(bench.start("def step(robot):\n robot.drive(0.3)\n robot.set_roller(1)", world), 3)
    assert simulation.result().reason == "the robot took in a red ball"


def test_the_collector_does_not_set_off_into_a_near_wall(bench):
    world = "[arena]\nsize = [5, 3]\n[basket]\nat = [-1.5, 1.425]\nheading_deg = -90\n" + ball("blue", 0.5)
    world += COLLECTOR + 'at = [-1.5, 0.8]\nheading_deg = -90\n[task]\nkind = "collect_balls"'
    result = finish(bench.start(world=world, controller="ball_collector"))
    assert (result.outcome, result.robots[0].collisions) == ("success", 0)
