import math
from pathlib import Path

import pytest

from conftest import advance, finish
from trundle._core.geometry import Pose
from trundle._core.inputs import Drag, Steer
from trundle._runs.setup import RunSetup

WORLD = (Path(__file__).parents[2] / "worlds/soccer.toml").read_text(encoding="utf-8")
QUICK = {"WAIT": 0.1}
BLUE_GOAL, RED_GOAL = (-1.16, 0.0), (1.16, 0.0)


@pytest.fixture
def still(bench):
    return bench.write("still.py", "def step(robot):\n    pass\n")


@pytest.fixture
def idle(still):
    """Starts a match in which nobody moves, and waits for the kick-off."""

    def start(time_limit=None, seed=0, **params):
        return advance(RunSetup("soccer", still, seed, time_limit, QUICK | params, rival=still).start(), 0.2)

    return start


def ball_of(simulation):
    return simulation.frame().objects[-1].position


def put_ball(simulation, place):
    simulation.apply(Drag(0, Pose(*place), len(simulation.frame().objects) - 1))
    return advance(simulation, 0.04)


def states(simulation):
    return [robot.state for robot in simulation.frame().robots]


@pytest.mark.parametrize(("place", "score"), [(RED_GOAL, [1, 0]), (BLUE_GOAL, [0, 1]), ((1.09, 0.0), [0, 0])])
def test_a_goal_counts_once_when_the_balls_centre_is_in(idle, place, score):
    assert advance(put_ball(idle(), place), 2).result().metrics["score"] == score


def test_a_goal_is_followed_by_a_new_and_fair_kick_off(idle):
    simulation = idle()
    first = simulation.poses()
    second = advance(put_ball(simulation, RED_GOAL), 1.2).poses()
    assert ball_of(simulation) == pytest.approx((0, 0))
    assert len({first[0], second[0], idle(seed=1).poses()[0]}) == 3
    for poses in (first, second):
        for blue, red in zip(poses[:2], poses[2:], strict=True):
            assert blue.x < 0
            assert blue.position == pytest.approx((-red.x, -red.y))
            assert (math.cos(blue.heading), math.cos(red.heading)) == pytest.approx((1, -1))


def test_nobody_moves_before_the_kick_off(idle):
    simulation = idle(WAIT=1.0)
    start = simulation.poses()[0]
    simulation.apply(Steer(0, forward=1.0))
    assert advance(simulation, 0.75).poses()[0] == pytest.approx(start)
    assert advance(simulation, 0.4).poses()[0].distance_to(start.position) > 0.05


def test_a_stuck_ball_is_moved_to_the_halfway_line(idle):
    simulation = put_ball(idle(STUCK_TIME=1.0), (0.7, 0.7))
    advance(simulation, 0.5)
    put_ball(simulation, (0.6, 0.7))  # a shuffle does not start the count again
    assert ball_of(advance(simulation, 0.3)) == pytest.approx((0.6, 0.7))
    assert ball_of(advance(simulation, 0.3))[0] == pytest.approx(0)
    assert simulation.result().metrics["restarts"] == 1


def test_a_ball_that_gets_somewhere_is_not_stuck(idle):
    simulation = idle(STUCK_TIME=1.0)
    for x in (-0.4, 0.0, 0.4):
        advance(put_ball(simulation, (x, 0.7)), 0.8)
    assert simulation.result().metrics["restarts"] == 0


def test_the_team_that_leads_at_full_time_wins(idle):
    simulation = put_ball(idle(MATCH_TIME=5.0), BLUE_GOAL)
    result = finish(simulation)
    assert result.reason.startswith("red wins 1 : 0")
    assert result.time == pytest.approx(5, abs=0.03)
    assert [robot.outcome for robot in result.robots] == ["failure", "failure", "success", "success"]
    assert simulation.frame().score == "blue 0 : 1 red  ·  full time"


def test_the_first_goal_of_extra_time_wins(idle):
    simulation = advance(idle(MATCH_TIME=5.0), 5.5)
    assert simulation.frame().score.endswith("extra time")
    assert put_ball(simulation, RED_GOAL).is_over
    assert simulation.result().metrics["winner"] == "blue"


def test_equal_scores_at_the_time_limit_are_a_tie(idle):
    simulation = idle(time_limit=2)
    assert simulation.frame().score.endswith("full time at 0:02")
    result = finish(simulation)
    assert (result.outcome, result.reason, result.metrics["winner"]) == ("timeout", "a tie, 0 : 0", None)


def test_quitting_does_not_stop_the_clock(bench):
    quitter = bench.write("quitter.py", "def step(robot):\n    robot.finish()\n")
    assert finish(RunSetup("soccer", quitter, time_limit=2, rival=quitter).start()).time == pytest.approx(2)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_better_placed_robot_attacks_and_the_roles_swap(still, seed):
    simulation = advance(RunSetup("soccer", seed=seed, params=QUICK, rival=still).start(), 0.4)
    assert states(simulation)[:2] == ["attack", "defend"]
    simulation.apply(Drag(0, Pose(0.6, 0.65)))
    simulation.apply(Drag(1, Pose(-0.4, 0.0)))
    assert states(advance(simulation, 0.8))[:2] == ["defend", "attack"]


def test_without_the_radio_both_attack(bench, still):
    world = WORLD.replace('model = "striker"', 'model = "striker"\noverride.radio.range = 0.01')
    assert states(advance(bench.start(world=world, params=QUICK, rival=still), 0.4))[:2] == ["attack", "attack"]


@pytest.mark.parametrize("team", ["blue", "red"])
def test_the_footballer_scores_against_a_still_team_from_either_side(still, team):
    blue, red = ("footballer", still) if team == "blue" else (still, "footballer")
    result = finish(RunSetup("soccer", blue, time_limit=20, params=QUICK | {"MATCH_TIME": 5.0}, rival=red).start())
    assert result.metrics["winner"] == team


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("size = [2.44, 1.6]\n", "", "needs a pitch"),
        ("[[ball]]", '[[ball]]\ncolor = "white"\nat = [0, 0.5]\n[[ball]]', "this world has 2"),
        ('team = "red"', 'team = "blue"', "needs two teams"),
        ('name = "red goal"', 'name = "net"', "red has no goal"),
        ("at = [1.16, 0.0]", "at = [0.9, 0.0]", "opposite each other"),
    ],
)
def test_a_world_that_lacks_something_is_told_what(bench, old, new, words):
    result = finish(bench.start(world=WORLD.replace(old, new)))
    assert result.referee_failed
    assert words in result.reason
