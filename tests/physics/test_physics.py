import itertools
import math

import pytest

from conftest import KHEPERA, advance, robot_of

G = 9.81
MASS = 0.69
NO_LAG = KHEPERA + "override.motor.lag = 0\n"
WALL = "[[obstacle]]\nbox = [0.012, 4.0]\nat = [0.5, 0]\n"


def test_a_straight_path_follows_the_closed_form(bench):
    x, y, heading = bench.drive("drive(0.2)", 5).poses()[0]
    assert x == pytest.approx(0.2 * (5 - 0.05), rel=0.003)  # less what the motor's lag costs
    assert (y, heading) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize(("speed", "turn_rate"), [(0.2, 1.0), (0.1, -2.0), (-0.25, 0.5)])
def test_a_circular_path_follows_the_closed_form(bench, speed, turn_rate):
    simulation = bench.drive(f"drive({speed}, {turn_rate})", 0)
    radius = speed / turn_rate
    for _ in range(200):
        advance(simulation, 0.05)
        assert simulation.poses()[0].distance_to((0, radius)) == pytest.approx(abs(radius), rel=0.002)
    assert simulation.stage.robots[0].turned == pytest.approx(turn_rate * (10 - 0.05), rel=0.002)


@pytest.mark.parametrize(
    "floor", ["[arena]\nfriction = 0.05\n", "[[patch]]\nbox = [9, 9]\nfriction = 0.05\n"], ids=["arena", "patch"]
)
def test_acceleration_on_ice_is_limited_by_grip_while_the_encoders_race_on(bench, floor):
    simulation = bench.drive("set_motor_power(1, 1)", 0, floor + KHEPERA)
    speeds = [advance(simulation, 0.05).frame().robots[0].speed for _ in range(10)]
    for before, after in itertools.pairwise([0.0, *speeds]):
        assert 0.99 * 0.05 * G <= (after - before) / 0.05 <= 0.05 * G * 1.000001
    counted = robot_of(simulation).read_wheel_encoders()[0] / 2765 * math.tau * 0.021
    assert counted > 2 * simulation.poses()[0].x


def test_a_braking_robot_skids_as_far_as_theory_says(bench):
    script = "def step(robot):\n    robot.drive(0.3 if robot.time < 2 else 0)"
    simulation = advance(bench.start(script, "[arena]\nfriction = 0.02\n" + NO_LAG), 2)
    before = simulation.poses()[0].x
    assert advance(simulation, 3).poses()[0].x - before == pytest.approx(0.3**2 / (2 * 0.02 * G), rel=0.02)


@pytest.mark.parametrize(("mass", "moves"), [(0.2, True), (1.0, True), (1.2, False), (5, False)])
def test_it_pushes_what_its_grip_can_push(bench, mass, moves):
    assert (mass < MASS * 0.8 / 0.5) == moves
    box = f"[[obstacle]]\nbox = [0.2, 0.3]\nat = [0.18, 0]\nmass = {mass}\n"
    moved = bench.drive("drive(0.1)", 4, box + KHEPERA).result().objects[0].x - 0.18
    assert moved > 0.3 if moves else abs(moved) < 0.003


@pytest.mark.parametrize("heading", [0, 30, 180])
@pytest.mark.parametrize("top_speed", [0.315, 5.0])
def test_full_power_never_takes_it_through_a_thin_wall(bench, heading, top_speed):
    wall = WALL.replace("4.0", "400.0")
    world = wall + KHEPERA + f"heading_deg = {heading}\noverride.motor.max_speed = {top_speed}\n"
    power = -1 if heading == 180 else 1
    simulation = bench.drive(f"set_motor_power({power}, {power})", 30, world)
    pose = simulation.poses()[0]
    assert max(pose.to_world(corner)[0] for corner in robot_of(simulation).spec.outline) < 0.494 + 0.001


def test_scraping_along_a_wall_is_one_collision(bench):
    assert bench.drive("drive(0.3)", 6, WALL + KHEPERA + "heading_deg = 40\n").result().robots[0].collisions == 1


@pytest.mark.parametrize(("torque", "spins"), [(0.08, True), (0.02, False)])
def test_against_a_wall_a_strong_motor_spins_and_a_weak_one_stalls(bench, torque, spins):
    simulation = bench.drive("drive(0.3)", 4, WALL + KHEPERA + f"override.motor.max_torque = {torque}\n")
    before = robot_of(simulation).read_wheel_encoders()[0]
    turned = robot_of(advance(simulation, 1)).read_wheel_encoders()[0] - before
    assert turned == pytest.approx(0.3 / 0.021 / math.tau * 2765 if spins else 0, abs=5)


def test_a_weak_motor_limits_acceleration_but_not_sideways_grip(bench):
    weak = NO_LAG + "override.motor.max_torque = 0.002\n"
    assert bench.drive("drive(0.3)", 0.5, weak).frame().robots[0].speed == pytest.approx(
        2 * 0.002 / 0.021 / MASS * 0.5, rel=0.01
    )
    # This bend needs more sideways force than the motors could give along the wheels.
    assert max(bench.drive("drive(0.2, 2.5)", 5, weak).frame().robots[0].wheel_slips) < 1e-3


def test_the_motor_lags_and_has_a_dead_band(bench):
    slow = KHEPERA + "override.motor = { lag = 0.5, dead_band = 0.2 }\n"
    speed = bench.drive("set_motor_power(0.6, 0.6)", 0.5, slow).frame().robots[0].speed
    assert speed == pytest.approx(0.315 * 0.5 * (1 - math.exp(-1)), rel=0.01)
    assert bench.drive("set_motor_power(0.19, 0.19)", 1, slow).poses()[0].x == 0
    assert bench.drive("set_motor_power(0.19, 0.19)", 1, slow, ideal=True).poses()[0].x > 0.02


def test_motor_error_follows_the_seed_and_is_gone_when_ideal(bench):
    world = KHEPERA + "override.motor.error = 0.1\n"
    headings = {bench.drive("drive(0.2)", 1, world, seed=seed).poses()[0].heading for seed in (0, 0, 1, 2)}
    assert len(headings) == 3
    assert bench.drive("drive(0.2)", 1, world, ideal=True).poses()[0].heading == pytest.approx(0, abs=1e-6)


def test_a_concave_obstacle_keeps_its_hollow(bench):
    cup = "[[obstacle]]\npolygon = [[0, 0.2], [1, 0.2], [1, -0.2], [0, -0.2], [0, -0.3], [1.1, -0.3], [1.1, 0.3], [0, 0.3]]\n"  # noqa: E501
    assert bench.drive("drive(0.3)", 5, cup + KHEPERA).poses()[0].x == pytest.approx(1 - 0.074, abs=0.001)


def test_robots_push_each_other_and_both_count_it(bench):
    other = KHEPERA + "at = [0.3, 0]\noverride.body.mass = 0.2\n"
    result = bench.drive("drive(0.2)", 3, KHEPERA + other).result()
    assert result.robots[1].x > 0.5
    assert [robot.collisions for robot in result.robots] == [1, 1]


def test_a_new_robot_needs_no_python(bench):
    wheels = ", ".join(
        f"{{ at = [{0.1 * math.cos(math.radians(a))}, {0.1 * math.sin(math.radians(a))}], radius = 0.03 }}"
        for a in (45, 135, 225, 315)
    )
    bench.write("cart.toml", f"wheel = [{wheels}]\n[body]\ncircle = 0.12\nmass = 2\n[motor]\nmax_speed = 1\n")
    simulation = bench.drive("drive(0.5)", 2, '[[robot]]\nmodel = "cart.toml"\n')
    assert simulation.poses()[0].x == pytest.approx(0.5 * 1.95, rel=0.02)


def test_a_robot_moves_the_same_in_a_crowd_as_alone(bench):
    script = "def step(robot):\n    robot.drive(0.3, 2 - robot.time)"
    crowd = "".join(f"{KHEPERA}at = [{5 * n}, 0]\n" for n in range(1, 12))
    alone, among = (advance(bench.start(script, WALL + KHEPERA + others), 6) for others in ("", crowd))
    assert alone.result().robots[0].collisions > 0
    assert among.poses()[0] == pytest.approx(alone.poses()[0], abs=1e-6)
    assert robot_of(among).read_wheel_encoders() == robot_of(alone).read_wheel_encoders()


@pytest.mark.parametrize("thing", ["box = [0.03, 0.03]", "circle = 0.015"])
@pytest.mark.parametrize("mass", [0.0001, 0.002, 0.05])
@pytest.mark.parametrize("wall", [0.02, 0.002])
def test_a_light_thing_stays_between_a_robot_and_a_wall(bench, thing, mass, wall):
    world = f"[[obstacle]]\nbox = [{wall}, 2]\nat = [{0.6 + wall / 2}, 0]\n[[obstacle]]\n{thing}\nat = [0.4, 0]\n"
    result = bench.drive("drive(0.6)", 4, f'{world}mass = {mass}\n[[robot]]\nmodel = "scout"', ideal=True).result()
    assert (result.objects[0].x, result.robots[0].x) == pytest.approx((0.585, 0.45), abs=0.002)


def test_a_heavy_robot_cannot_press_a_light_one_through_a_wall(bench):
    world = '[[obstacle]]\nbox = [0.01, 2]\nat = [0.605, 0]\n[[robot]]\nmodel = "scout"\noverride.body.mass = 50\n'
    world += (
        "override.motor.max_torque = 50\n"
        + KHEPERA
        + "at = [0.4, 0]\noverride.body = { mass = 0.05, box = [0.1, 0.1] }"
    )
    result = bench.drive("drive(0.6)", 4, world, ideal=True).result()
    assert [robot.x for robot in result.robots] == pytest.approx((0.38, 0.55), abs=0.003)
