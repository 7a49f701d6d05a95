"""A crowd's rays and wheels are worked out all at once. They must give what each robot would get alone."""

import math
from random import Random

import numpy as np
import pytest

from conftest import advance
from trundle._core.geometry import Pose
from trundle._physics import stage as stage_module

CLUTTER = """
obstacle = [
    { circle = 0.12, at = [0.5, 0.3] },
    { box = [0.3, 0.1], at = [-0.5, 0.3], heading_deg = 25 },
    { polygon = [[0, 0], [0.3, 0], [0.3, 0.3], [0.2, 0.3], [0.2, 0.1], [0, 0.1]], at = [-0.7, -0.6] },
    { circle = 0.06, at = [0.1, 0.5], mass = 0.05 },
    { box = [0.1, 0.15], at = [0.5, -0.4], mass = 0.05 },
]
ball = [{ color = "red", at = [0, 0] }, { color = "blue", at = [0, -0.4] }]

[arena]
size = [2.0, 1.6]

[[robot]]
model = "khepera3"
count = 6

[[robot]]
model = "ant"
count = 8

[[robot]]
model = "scout"  # it has no fan
count = 2

[[robot]]
model = "khepera3"
count = 3
sensor = [{ kind = "ir", at = [0.11, 0], range = 0.6, min_range = 0 }]  # on a stalk, so it is pressed into things
"""

MECANUM = """
wheel = [
    { at = [0.06, 0.07], radius = 0.03, roller_deg = -45 },
    { at = [0.06, -0.07], radius = 0.03, roller_deg = 45 },
    { at = [-0.06, 0.07], radius = 0.03, roller_deg = 45 },
    { at = [-0.06, -0.07], radius = 0.03, roller_deg = -45 },
]
body = { box = [0.16, 0.12], mass = 1.0, centre_of_mass = [0.01, 0.005] }
motor = { max_speed = 0.5 }
"""
WEAK = "override.motor.max_torque = 0.01\n"
KINDS = {
    "plain": 'model = "khepera3"\n',
    "stalling": f'model = "khepera3"\n{WEAK}',
    "off-centre": f'model = "khepera3"\n{WEAK}override.body.centre_of_mass = [0.01, 0.005]\n',
    "mecanum": 'model = "mecanum.toml"\n',
    "stalling mecanum": f'model = "mecanum.toml"\n{WEAK}',
    "uneven": 'model = "scout"\noverride.motor = { error = 0.1, lag = 0.2 }\n',
}
PATCHES = """
[[patch]]
box = [0.1, 40]
at = [0.1, 0]
friction = 0.03

[[patch]]
box = [0.1, 40]
at = [0.25, 0]
friction = 1.5
"""
WALL = "[[obstacle]]\nbox = [0.1, 40]\nat = [0.5, 0]\n"


@pytest.mark.parametrize("seed", [1, 2])
def test_rays_cast_together_equal_rays_cast_alone(bench, seed):
    script = "def step(robot):\n    robot.drive(0.3, 2.0 if robot.time % 2 > 1.4 else 0.0)"
    bench.write("bot.py", script)
    simulation = bench.start(world=CLUTTER.replace("count", 'controller = "bot.py"\ncount'), seed=seed)
    stage, random, hits, pressed = simulation.stage, Random(seed), 0, 0
    fans = [stage.fans.of(chassis) for chassis in stage.robots if chassis.model.name != "scout"]
    for turn in range(60):
        advance(simulation, 0.1)
        if turn % 10 == 9:  # a jump must not leave the lists of neighbours stale
            stage.set_down(
                random.choice(stage.robots), Pose(random.uniform(-0.9, 0.9), random.uniform(-0.7, 0.7), turn)
            )
        for fan in fans:
            alone = fan._cast()
            assert fan.distances() == pytest.approx(alone, abs=1e-9), (turn, fan.chassis.index)
            hits += sum(gap < ray.range for gap, ray in zip(alone, fan.rays, strict=True))
            pressed += stage.fans.cast_together(fan) is None
    assert hits > 2000
    assert 10 < pressed < 500


@pytest.mark.parametrize("floor", ["", PATCHES, PATCHES + WALL], ids=["even", "patches", "patches and a wall"])
def test_wheels_driven_together_move_as_wheels_driven_alone(bench, monkeypatch, floor):
    bench.write("mecanum.toml", MECANUM)
    script = """
        def step(robot):
            sideways = 0.1 if robot.spec.model == "mecanum" else 0.0
            robot.drive(*(0.25, 0.3, sideways) if robot.time < 2.5 else (-0.2, -1.5))
        """
    bench.write("bot.py", script)
    robots = enumerate([*KINDS.values()] * 2)
    world = floor + "".join(
        f'[[robot]]\n{kind}controller = "bot.py"\nat = [0, {1.5 * row}]\nheading_deg = {-3 * row}\n'
        for row, kind in robots
    )
    together = bench.start(world=world)
    monkeypatch.setattr(stage_module, "WORTHWHILE", math.inf)
    alone = bench.start(world=world)
    assert together.stage._crowd and not alone.stage._crowd

    def figures(simulation):
        robots = advance(simulation, 0.5).frame().robots
        return np.concatenate([(*robot.pose, *robot.wheel_angles, *robot.wheel_slips) for robot in robots])

    for _ in range(7):
        assert figures(together) == pytest.approx(figures(alone), abs=1e-5)
    assert min(chassis.distance for chassis in together.stage.robots) > 0.2
