import pytest

import fields
from conftest import KHEPERA, finish
from trundle._runs.setup import RunSetup

TRAP = """
[[obstacle]]
polygon = [[0.4, 0.5], [1.2, 0.5], [1.2, -0.5], [0.4, -0.5], [0.4, -0.6], [1.3, -0.6], [1.3, 0.6], [0.4, 0.6]]
[task]
kind = "reach_goal"
goal = [2, 0]
"""


def test_hybrid_escapes_a_trap_without_dithering(bench):
    simulation = bench.start(world=KHEPERA + TRAP, controller="hybrid")
    assert finish(simulation).outcome == "success"
    assert sum(event.kind == "state" for event in simulation.take_events()) < 10


def test_hybrid_gives_up_when_walled_in(bench):
    walls = "".join(
        f"[[obstacle]]\nbox = [1.1, 0.1]\nat = {at}\nheading_deg = {heading}\n"
        for at, heading in (([0, 0.5], 0), ([0, -0.5], 0), ([0.5, 0], 90), ([-0.5, 0], 90))
    )
    result = finish(
        bench.start(world=KHEPERA + walls + '[task]\nkind = "reach_goal"\ngoal = [2, 0]', controller="hybrid")
    )
    assert "no way through" in result.reason
    assert result.robots[0].collisions == 0


def test_hybrid_crosses_real_fields(samples, tmp_path):
    worlds = [world for world, has_path in fields.write_shared_fields(tmp_path) if has_path][:6]
    assert [finish(RunSetup(world, "hybrid").start()).outcome for world in worlds] == ["success"] * 6


@pytest.mark.parametrize("seed", range(3))
def test_avoid_obstacles_wanders_without_touching(bench, seed):
    world = "[arena]\nsize = [3, 3]\n[field]\ncount = [6, 6]\nside = [0.2, 0.5]\ndistance = [0.4, 1.4]\ngoal_distance = [0, 1]\n"  # noqa: E501
    robot = finish(bench.start(world=world + KHEPERA, controller="avoid_obstacles", seed=seed, time_limit=60)).robots[0]
    assert robot.collisions == 0
    assert robot.distance > 5
