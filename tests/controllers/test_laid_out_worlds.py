"""`rescue-line` and `light-seeker`."""

import pytest

from conftest import advance, finish
from trundle._runs.setup import RunSetup


@pytest.mark.parametrize(("seed", "realistic"), [(0, False), (1, True)])
def test_the_rescuer_earns_every_point(seed, realistic):
    result = finish(RunSetup("rescue-line", seed=seed, realistic=realistic).start())
    metrics = result.metrics
    assert (result.outcome, metrics["tiles"], metrics["obstacle"]) == ("success", 17, 1)
    assert (metrics["gap"] >= 1, metrics["crossing"] >= 2) == (True, True)
    assert result.points == 5 * 17 + 10 * (metrics["gap"] + metrics["crossing"]) + 20 + 60


def test_leaving_the_line_keeps_the_points_so_far_and_quitting_earns_none(bench):
    straight, idle = (
        finish(RunSetup("rescue-line", bench.write("bot.py", f"def step(robot):\n    robot.{call}"), 3).start())
        for call in ("drive(0.2)", "finish()")
    )
    assert (straight.outcome, "left the line" in straight.reason, 0 < straight.points < 60) == ("failure", True, True)
    assert (idle.outcome, idle.points) == ("failure", 0)


@pytest.mark.parametrize("length", [12, 22])
def test_each_seed_has_its_own_course_of_any_length(length):
    worlds = [RunSetup("rescue-line", seed=seed, params={"LENGTH": length}).start().world for seed in range(4)]
    assert len({world.things for world in worlds}) == 4


def test_aggression_finds_the_lamps():
    result = finish(RunSetup("light-seeker", params={"LAMPS": 2}).start())
    assert (result.outcome, result.points) == ("success", 2)


def test_love_rests_before_the_lamp_and_fear_keeps_away():
    gaps = {}
    for vehicle in ("love", "fear"):
        game = advance(RunSetup("light-seeker", params={"VEHICLE": vehicle, "OBSTACLES": 0}).start(), 20).judge.game
        gaps[vehicle] = game.robots[0].pose.distance_to(game["lamp"].position)
        assert (game.robots[0].points, game.robots[0].speed < 0.02) == (0, vehicle == "love")
    assert gaps["love"] < 0.5 < 1.2 < gaps["fear"]
