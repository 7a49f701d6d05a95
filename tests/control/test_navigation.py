import math

import pytest

import navigation
from conftest import KHEPERA, advance, finish, robot_of
from trundle._core.inputs import Revise, ScriptSource
from trundle._runs.setup import RunSetup

NAVIGATE = "from trundle.control import Navigator\nasync def run(robot):\n    nav = Navigator(robot)\n"
WALL = "[[obstacle]]\nbox = [0.1, 2]\nat = [0.4, 0]\n"


def navigate(bench, lines, world=KHEPERA):
    simulation = bench.start(
        NAVIGATE + "".join(f"    {line}\n" for line in [*lines, "robot.finish()"]), world, time_limit=60
    )
    result = finish(simulation)
    return result, [event.text for event in simulation.take_events() if event.kind == "print"]


@pytest.mark.parametrize("model", ["khepera3", "tiler", "scout", "racer"])
def test_a_square_is_four_awaited_lines(bench, model):
    corners = [f"await nav.move_to({corner})" for corner in ((0.5, 0), (0.5, 0.5), (0, 0.5), (0, 0))]
    robot = navigate(bench, corners, f'[[robot]]\nmodel = "{model}"')[0].robots[0]
    assert math.hypot(robot.x, robot.y) < 0.02
    assert robot.distance == pytest.approx(2, rel=0.05)


def test_turning_reversing_polling_and_cancelling(bench):
    result, said = navigate(
        bench,
        [
            "await nav.face((0, 1))",
            "print(await nav.move_straight(-0.3))",
            "nav.start(move := nav.turn_to(-3))",
            "await robot.tick()",
            "print(nav.is_moving, move.status)",
            "move.cancel()",
            "print(await move, nav.is_moving, move.status)",
        ],
    )
    assert said == ["True", "True running", "False False cancelled"]
    assert (result.robots[0].x, result.robots[0].y) == pytest.approx((0, -0.3), abs=0.01)


@pytest.mark.parametrize("model", ["tiler", "khepera3"])
def test_a_stalled_move_ends_and_says_so(bench, model):
    _, said = navigate(bench, ["print(await nav.move_to((2, 0)))"], f'{WALL}[[robot]]\nmodel = "{model}"')
    assert (said[0].startswith("move_to stalled at"), said[1]) == (True, "False")


def test_a_forgotten_await_on_a_move_is_caught(bench):
    assert "bot.py:4: move_to() does nothing without await" in navigate(bench, ["nav.move_to((1, 0))"])[0].reason


def test_the_navigator_keeps_its_place_when_run_restarts(bench):
    simulation = advance(bench.start(NAVIGATE + "    await nav.move_to((0.3, 0.3))"), 1.5)
    simulation.apply(Revise(0, ScriptSource(simulation.sources[0].file, NAVIGATE + "    await nav.move_to((0, 0))")))
    assert advance(simulation, 6).poses()[0].position == pytest.approx((0, 0), abs=0.01)


def test_the_fix_is_late_and_stamped_on_arrival(bench):
    world = KHEPERA + '[[robot.sensor]]\nkind = "position_fix"\ndelay = 0.3'
    simulation = bench.drive("drive(0.2)", 0.25, world)
    assert robot_of(simulation).read_position_fix() is None
    then = advance(simulation, 0.75).poses()[0]
    assert robot_of(advance(simulation, 0.3)).read_position_fix() == (*then, 1.3)


def test_a_free_wheel_measures_true_travel_on_ice(bench):
    world = "[arena]\nfriction = 0.02\n" + KHEPERA + '[[robot.sensor]]\nkind = "free_wheel"\nticks_per_turn = 1000'
    simulation = bench.drive("drive(0.3)", 1, world)
    assert robot_of(simulation).read_free_wheel() / 1000 * math.tau * 0.02 == pytest.approx(
        simulation.poses()[0].x, abs=2e-4
    )


def test_the_estimate_is_scored_and_shown(bench):
    simulation = bench.drive("report_pose(0.3, 0.4, 1)", 1)
    assert simulation.result().metrics == {"estimate_rms": pytest.approx(0.5)}
    assert simulation.frame().robots[0].estimate == (0.3, 0.4, 1)


def courier(bench, rows):
    simulation = bench.start(world=navigation.COURIER.format(f'map = """\n{rows}"""'))
    return finish(simulation), [event.text for event in simulation.take_events() if event.kind in ("print", "signal")]


def test_the_courier_passes_over_what_it_cannot_reach(bench):
    result, said = courier(bench, "#########\n#S  #11##\n#   #####\n#22    3#\n#########")
    assert said == ["Target 1 cannot be reached, so it is passed over.", "target 2", "target 3"]
    assert (result.outcome, result.metrics["tiles_driven"], result.metrics["targets"]) == ("success", 16, ["2", "3"])
    result, _ = courier(bench, "#######\n#S #11#\n#  ####\n#22####\n#######")
    assert (result.outcome, "no other target can be reached" in result.reason) == ("failure", True)


def test_one_trip_past_two_targets_counts_once(bench):
    world = navigation.COURIER.format('map = """\n#######\n#S   2#\n###1###"""')
    lines = ["await nav.move_to((0.25, 0))", "await nav.move_to((-0.5, 0))", "await nav.turn_to(-1.57)"]
    result, _ = navigate(bench, lines, world)
    assert (result.outcome, result.metrics["targets"]) == ("failure", ["2"])


@pytest.mark.parametrize("name", ["map_a.oneline.txt", "map_b.rows.txt"])
def test_the_courier_on_the_real_maps(bench, samples, name):
    simulation = bench.start(world=navigation.COURIER.format(f"file = '{samples}/tiles/{name}'"))
    start, result = simulation.poses()[0], finish(simulation)
    assert (result.outcome, result.robots[0].collisions) == ("success", 0)
    assert result.metrics["tiles_driven"] == {"map_a": 24, "map_b": 70}[name[:5]]
    assert simulation.poses()[0] == pytest.approx(start, abs=0.02)


def test_goals_keep_their_distances_and_compensation_pays():
    simulation, goals = RunSetup("goal-rush", time_limit=40).start(), [(0, 0)]
    while simulation.verdict is None:
        goals += {robot_of(simulation).briefing.goal} - {goals[-1]}
        simulation.step()
    assert min(map(math.dist, goals, goals[1:])) >= 0.61
    assert max(abs(value) for goal in goals for value in goal) <= 1.22 - 0.36
    best = simulation.result().metrics
    plain = finish(RunSetup("goal-rush", time_limit=40, params={"ESTIMATOR": "overwrite"}).start()).metrics
    assert best["goals"] == len(goals) - 2 > plain["goals"]
    assert best["estimate_rms"] < plain["estimate_rms"] / 3


def test_the_mapper_gives_up_with_its_reason(bench):
    world = f'[tiles]\nmap = """\n#####\n#S  #\n#   #\n#####"""\n{KHEPERA}[task]\nkind = "reach_goal"\ngoal = [2, 0]'
    result = finish(bench.start(world=world, controller="mapper"))
    assert (result.outcome, "there is no path" in result.reason, result.robots[0].collisions) == ("failure", True, 0)


def test_the_mapper_crosses_a_ros_map_with_a_lidar(bench, samples):
    assert finish(bench.start(world=navigation.TB3.format(samples))).outcome == "success"
