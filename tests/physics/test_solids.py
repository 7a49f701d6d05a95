"""Nothing reaches through a solid, what is held is solid, and a teleport leaves no motion and no overlap."""

import cmath
import math
import os
from random import Random

import numpy as np
import pytest

from conftest import advance, robot_of
from trundle._core.geometry import Pose
from trundle._physics.mover import Mover

GRIPS = "async def run(robot):\n    robot.set_gripper(True)\n    await robot.wait(0.5)\n    robot.drive({})\n"
BLOCK = "[[obstacle]]\nbox = [0.04, 0.04]\nat = [{}, 0]\nmass = 0.03\n"
WALL = "[[obstacle]]\nbox = [{}, 1.0]\nat = [{}, 0]\n"
SORTER = '[[robot]]\nmodel = "sorter"\n'


@pytest.mark.parametrize("name", ["", 'name = "door"\n'])
def test_nothing_is_gripped_through_a_wall(bench, name):
    world = WALL.format(0.012, 0.08) + name + BLOCK.format(0.115) + SORTER
    stage = advance(bench.start(GRIPS.format(-0.2), world, ideal=True), 2).stage
    assert stage.things[-1].carried_by == set()
    assert stage.robots[0].pose.x < -0.2


@pytest.mark.parametrize(("part", "call"), [("roller", "set_roller(1)"), ("kicker", "kick()")])
@pytest.mark.parametrize("has_wall", [True, False])
def test_no_ball_is_taken_or_kicked_through_a_wall(bench, part, call, has_wall):
    world = '[[ball]]\ncolor = "red"\nradius = 0.02\nat = [0.105, 0]\n' + WALL.format(0.004, 0.081) * has_wall
    world += f'[[robot]]\nmodel = "khepera3"\n{part} = {{ at = [0.078, 0], width = 0.08 }}\n'
    assert advance(bench.start(f"def step(robot): robot.{call}", world), 1).stage.things[0].touched_by == (
        set() if has_wall else {0}
    )


def test_a_load_is_solid_to_its_holder_and_its_bumps_are_the_holders(bench):
    world = (
        WALL.format(0.05, 0.4)
        + BLOCK.format(0.092)
        + SORTER
        + 'override.gripper.force = 3\nsensor = [{kind = "bumper"}]\n'
    )
    simulation = advance(bench.start(GRIPS.format(0.2), world, ideal=True), 1)
    chassis, block = simulation.stage.robots[0], simulation.stage.things[0]
    assert (chassis.collisions, robot_of(simulation).read_bumper()) == (0, False)
    advance(simulation, 2)
    assert (chassis.collisions, robot_of(simulation).read_bumper()) == (1, True)
    assert block.gripped_by is chassis
    assert block.pose.x - chassis.pose.x > 0.07 + 0.02 - 0.001


@pytest.mark.parametrize("count", [1, 9])
def test_a_teleport_forgets_the_commands_that_were_on_their_way(bench, count):
    crowd = f"count = {count}\narea = [[-9, -9], [9, 9]]\n"
    simulation = bench.drive(
        "set_motor_power(1, 1)", 1, f'[[robot]]\nmodel = "sumo_bot"\noverride.motor.delay = 0.1\n{crowd}'
    )
    robot = simulation.judge.game.robots[0]
    robot.hold()
    robot.move_to((20, 0), 0)
    advance(simulation, 1)
    assert robot.pose.distance_to((20, 0)) < 1e-4
    robot.hold(False)
    assert advance(simulation, 1).stage.robots[0].pose.x > 20.1


def test_what_is_set_down_in_something_is_parted_from_it_but_a_swap_is_not(bench):
    world = '[[ball]]\ncolor = "red"\nradius = 0.021\nat = [0, 2]\n'
    world += "".join(f'[[robot]]\nmodel = "striker"\nat = [{x}, 0]\n' for x in range(5))
    simulation = bench.start(world=world)
    (ball,), (a, b, c, d, e) = simulation.judge.game.things, simulation.judge.game.robots
    ball.move_to((0.02, 0.01))
    c.move_to(b)
    d.move_to(e.start)
    e.move_to(d.start)
    stage = advance(simulation, 0.1).stage
    assert [mover for mover in stage.movers if stage.sunk_in(mover)] == []
    assert [robot.position for robot in (a, b, d, e)] == [(0, 0), (1, 0), (4, 0), (3, 0)]
    assert c.pose.distance_to(b.pose) < 0.25


@pytest.mark.parametrize("speed", [0.1, 3])
def test_a_door_waits_for_what_it_would_crush(bench, speed):
    world = (
        WALL.format(0.01, 0.3)
        + WALL.format(0.05, -0.15)
        + 'name = "door"\n'
        + BLOCK.format(0.2)
        + '[[robot]]\nmodel = "khepera3"\n'
    )
    simulation = bench.start(world=world)
    game, stage = simulation.judge.game, simulation.stage
    game["door"].set_velocity(speed, 0)
    advance(simulation, 6)
    assert game["door"].pose.x < game.robots[0].pose.x < 0.25
    assert [mover for mover in (stage.robots[0], stage.things[1]) if stage.sunk_in(mover)] == []
    game.robots[0].move_to((0, 2))
    game.things[2].move_to((1, 2))
    assert advance(simulation, 1).stage.things[0].speed == pytest.approx(speed)


def test_two_doors_both_wait_and_the_robot_between_them_can_drive_out(bench):
    doors = "".join(WALL.format(0.05, x) + f'name = "{name}"\n' for name, x in (("a", -0.3), ("b", 0.3)))
    script = "def step(robot): robot.drive(0.2 if robot.time > 6 else 0)"
    simulation = bench.start(script, doors + '[[robot]]\nmodel = "khepera3"\nheading_deg = 90\n', ideal=True)
    (a, b), (robot,) = simulation.judge.game.things, simulation.judge.game.robots
    a.set_velocity(0.1, 0)
    b.set_velocity(-0.1, 0)
    advance(simulation, 6)
    assert a.pose.x + 0.08 < robot.pose.x < b.pose.x - 0.08
    advance(simulation, 6)
    assert (robot.pose.y > 0.6, a.pose.x > b.pose.x) == (True, True)


@pytest.mark.parametrize("model", ["khepera3", "sumo_bot"])
def test_two_robots_on_the_very_same_pose_are_parted_on_their_own_side_of_a_door(bench, model):
    world = (
        WALL.format(0.01, 0.1)
        + 'name = "door"\n'
        + "".join(f'[[robot]]\nmodel = "{model}"\nat = [{x}, 0]\n' for x in (0, -1))
    )
    simulation = bench.start(world=world)
    a, b = simulation.judge.game.robots
    b.move_to(a.start)
    advance(simulation, 0.2)
    assert (a.pose.distance_to(b.pose) > 0.09, b.pose.x < 0.1, a.collisions + b.collisions) == (True, True, 0)


@pytest.mark.parametrize(("turns", "expected"), [(0.0, 0.0), (0.25, 0.25), (0.75, None)])
def test_a_teleport_earns_no_laps(bench, turns, expected):
    ring = [[3 * math.cos(n * math.tau / 16), 3 * math.sin(n * math.tau / 16)] for n in range(16)]
    world = f'[track]\npoints = {ring}\nsmooth = true\n[[robot]]\nmodel = "car"\nat = [3, 0]\nheading_deg = 90\n'
    simulation = bench.start("def step(robot): robot.drive(1.0, 1 / 3)", world, ideal=True)
    car = simulation.judge.game.robots[0]
    counter = simulation.judge.game.lap_counter(car, max_offset=1.8)
    while counter.laps < 0.57:
        simulation.step()
        counter.update()
    place = cmath.rect(3, turns * math.tau)
    car.move_to((place.real, place.imag), turns * math.tau + math.pi / 2)
    counter.update()
    assert counter.laps == pytest.approx(0.57 if expected is None else expected, abs=0.01)


def turn_rate_by_the_law(places, tread, damping=math.inf, most=math.inf):
    """Where the tyres' torques cancel. Forces are shares of a tyre's grip, and `damping` is for each m/s."""
    slips = np.linspace(0, 1, 20001)[1:]

    def torque(rate):
        total = 0.0
        for x, y in places:
            shortfall, across = tread - rate * abs(y), rate * abs(x)
            forward = slips * abs(shortfall)
            passed = forward / np.hypot(forward, across)
            slip = forward[passed <= np.minimum(damping * (abs(shortfall) - forward + 1e-12), most)]
            pull = passed[len(slip) - 1] if len(slip) else min(damping * abs(shortfall), most)
            total += math.copysign(pull, shortfall) * abs(y) - math.sqrt(1 - pull**2) * abs(x)
        return total

    low, high = 0.0, tread / abs(places[0][1])
    for _ in range(30):
        low, high = ((low + high) / 2, high) if torque((low + high) / 2) > 0 else (low, (low + high) / 2)
    return low


@pytest.mark.parametrize("axles", [(-0.06, 0.06), (-0.08, 0, 0.08), (-0.09, -0.03, 0.03, 0.09)])
@pytest.mark.parametrize("box", [[0.05, 0.05], [0.2, 0.14], [1.0, 1.0]])
@pytest.mark.parametrize("motor", ["", "stall_torque", "max_torque"])
def test_tyres_that_must_skid_obey_the_friction_law(bench, axles, box, motor):
    places = [(x, y) for x in axles for y in (0.08, -0.08)]
    grip = 0.8 * 1.2 * 9.81 / len(places)
    torque = {
        "": "",
        "stall_torque": f"stall_torque = {8 * grip * 0.03}",
        "max_torque": f"max_torque = {0.8 * grip * 0.03}",
    }
    wheels = "".join(f"[[wheel]]\nat = {list(place)}\nradius = 0.03\n" for place in places)
    bench.write("m.toml", f"[body]\nbox = {box}\nmass = 1.2\n[motor]\nmax_speed = 0.6\n{torque[motor]}\n{wheels}")
    limits = {"stall_torque": {"damping": 8 / 0.6}, "max_torque": {"most": 0.8}}.get(motor, {})
    for count in (1, 8) if box[0] == 0.2 else (1,):
        world = f'[[robot]]\nmodel = "m.toml"\ncount = {count}\narea = [[-9, -9], [9, 9]]\n'
        simulation = bench.drive("set_motor_power(-0.3, 0.3)", 4, world)
        before = simulation.stage.robots[0].turned
        rate = advance(simulation, 1).stage.robots[0].turned - before
        assert rate == pytest.approx(
            turn_rate_by_the_law(places, 0.18, **limits), rel=0.1 if motor and box[0] < 0.1 else 0.03
        )


CHAOS = """
def step(robot):
    if robot.random.random() < robot.dt:
        robot.drive(robot.random.uniform(-0.4, 1) * robot.spec.max_speed, robot.random.gauss(0, 1))
        robot.set_gripper(robot.random.random() < 0.7)
        robot.set_roller(robot.random.choice([-1, 0, 0, 1]))
        robot.kick()
"""
ROOM = 0.5  # half of its side. Its walls are 1 cm thick, and there is more to grab just outside them.


def random_room(chance):
    spots = [[x, y] for x in (-0.33, 0, 0.33) for y in (-0.33, 0, 0.33)]
    chance.shuffle(spots)
    text = ""
    for heading in range(4):
        at = cmath.rect(ROOM + 0.005, heading * math.pi / 2)
        text += f"[[obstacle]]\nbox = [0.01, 1.02]\nat = [{at.real:.3f}, {at.imag:.3f}]\nheading_deg = {heading * 90}\n"
        text += f'[[ball]]\ncolor = "red"\nradius = 0.01\nat = [{at.real * 1.035:.3f}, {at.imag * 1.035:.3f}]\n'
    text += f'[[obstacle]]\nname = "door"\nbox = [0.03, 0.2]\nat = {spots.pop()}\n'
    for _ in range(3):
        size, mass = chance.uniform(0.03, 0.06), chance.choice([0.02, 0.2, 2])
        shape = chance.choice(
            [f"[[obstacle]]\nbox = [{size}, {size}]", f'[[ball]]\ncolor = "blue"\nradius = {size / 2}']
        )
        text += f"{shape}\nmass = {mass}\nat = {spots.pop()}\n"
    for _ in range(chance.randint(1, 3)):
        parts = "".join(f"{part} = {{ at = [0.07, 0], width = 0.08 }}\n" for part in ("gripper", "roller", "kicker"))
        changes = (
            f"override.body.mass = {chance.choice([0.3, 1, 5])}\noverride.motor.max_speed = {chance.choice([0.3, 1])}\n"
        )
        text += f'[[robot]]\nmodel = "khepera3"\ncontroller = "chaos.py"\nat = {spots.pop()}\n{parts}{changes}'
    return text


@pytest.mark.parametrize("seed", range(int(os.environ.get("TRUNDLE_ROOMS", "12"))))
def test_nothing_crosses_a_wall_no_overlap_lasts_and_no_speed_comes_from_nowhere(bench, seed):
    chance = Random(seed)
    bench.write("chaos.py", CHAOS)
    simulation = bench.start(world=random_room(chance), seed=seed)
    stage, door = simulation.stage, simulation.judge.game["door"]
    loose = [mover for mover in stage.movers if not mover.is_fixed]
    outside = [mover for mover in loose if max(map(abs, mover.pose.position)) > ROOM]
    sunk_since: dict[Mover, float] = {}
    while simulation.time < 20:
        if chance.random() < simulation.dt or max(map(abs, door.position)) > ROOM:
            aim = (chance.uniform(-ROOM, ROOM), chance.uniform(-ROOM, ROOM))
            door.set_velocity(aim[0] - door.pose.x, aim[1] - door.pose.y, chance.uniform(-1, 1))
        if chance.random() < simulation.dt / 2:
            mover, target = (chance.choice([each for each in loose if each not in outside]) for _ in range(2))
            stage.teleport(mover, Pose(target.pose.x * 0.8, target.pose.y * 0.8, chance.uniform(0, 6)))
        simulation.step()
        assert simulation.halting_fault() is None
        for mover in loose:
            if mover.holder:
                sunk_since[mover] = simulation.time
                continue
            assert (max(map(abs, mover.pose.position)) > ROOM + 0.005) == (mover in outside)
            assert abs(mover.body.velocity) < (6 if mover.rolls else 4)  # a kick is 2 m/s, and a robot or the door 1.5
            if not stage.overlapped_by(mover, 0.004):
                sunk_since[mover] = simulation.time
            assert simulation.time - sunk_since.get(mover, 0) < 1
    assert [mover.carried_by for mover in outside] == [set()] * 4


def test_an_overlap_that_there_is_no_room_to_part_gets_a_note(bench):
    bench.write("rules.py", "async def run(game):\n    await game.wait(0.1)\n    game.robots[0].move_to((0, 0))")
    sides = [([0.01, 0.22], [x, 0]) for x in (-0.105, 0.105)] + [([0.22, 0.01], [0, y]) for y in (-0.105, 0.105)]
    pen = "".join(f"[[obstacle]]\nbox = {box}\nat = {at}\n" for box, at in sides)
    robots = '[[robot]]\nmodel = "khepera3"\nat = [1, 0]\n[[robot]]\nmodel = "khepera3"\n'
    simulation = advance(bench.start(world=f'{pen}{robots}[task]\nreferee = "rules.py"'), 0.5)
    assert ["no room for two solids at (0, 0)" in note for note in simulation.judge.connection.notes] == [True]
