import math

import pytest

from conftest import advance, finish
from trundle._core.inputs import Steer
from trundle._runs.setup import RunSetup

QUICK = {"WAIT": 0.1}


@pytest.fixture
def still(bench):
    return bench.write("still.py", "def step(robot):\n    pass\n")


def poses(simulation):
    return [agent.chassis.pose for agent in simulation.agents]


@pytest.mark.parametrize("script", ["sumo_bull", "sumo_matador"])
@pytest.mark.parametrize(("seed", "ideal"), [(0, False), (1, True)])
def test_each_script_pushes_out_a_still_robot_from_either_side(still, script, seed, ideal):
    for blue, red, winner, loser in ((script, still, "blue", "red"), (still, script, "red", "blue")):
        metrics = finish(RunSetup("sumo", blue, seed, params=QUICK, ideal=ideal, rival=red).start()).metrics
        assert metrics["winner"] == winner
        assert metrics["endings"] == [f"{loser} pushed out"] * 2


def test_each_script_wins_some_rounds_against_the_other():
    results = [finish(RunSetup("sumo", seed=seed, params=QUICK).start()) for seed in range(5)]
    assert {"blue pushed out", "red pushed out"} <= {end for result in results for end in result.metrics["endings"]}


def test_starts_are_fair_and_follow_the_seed():
    starts = [poses(advance(RunSetup("sumo", seed=seed).start(), 0.02)) for seed in range(3)]
    for blue, red in starts:
        assert blue.position == pytest.approx((-red.x, -red.y))
        assert math.cos(blue.heading - red.heading) == pytest.approx(-1)
    assert len({blue for blue, _ in starts}) == 3


def test_the_keyboard_waits_five_seconds_too(still):
    simulation = advance(RunSetup("sumo", rival=still).start(), 0.02)
    start = poses(simulation)[0]
    simulation.apply(Steer(0, forward=1.0))
    assert poses(advance(simulation, 4.95))[0] == pytest.approx(start)
    assert poses(advance(simulation, 0.3))[0].distance_to(start.position) > 0.05


def test_driving_out_is_told_from_being_pushed(bench, still):
    reckless = bench.write("reckless.py", "def step(robot):\n    robot.drive(0.3)\n")
    result = finish(RunSetup("sumo", reckless, params={**QUICK, "ROUNDS": 1}, rival=still).start())
    assert result.metrics == {"winner": "red", "rounds_won": [0, 1], "lead": -1, "endings": ["blue drove out"]}


def test_rounds_that_stall_end_in_a_tie(still):
    result = finish(RunSetup("sumo", still, params={**QUICK, "ROUND_TIME": 2.0}, rival=still).start())
    assert result.metrics == {"winner": None, "rounds_won": [0, 0], "lead": 0, "endings": ["stalled"] * 3}


def test_an_agent_is_told_when_to_fight_and_pays_for_lost_rounds():
    pytest.importorskip("gymnasium")
    from trundle.gym import TrundleEnv

    env = TrundleEnv("sumo")
    observation, _ = env.reset(seed=0)
    assert observation["fighting"] == [0]
    rewards, is_over = [], False
    while not is_over:
        _, reward, is_over, _, _ = env.step([0.0, 0.0])
        rewards.append(reward)
    assert [reward for reward in rewards if reward] == [-1, -1, -1]  # two rounds, and the match
