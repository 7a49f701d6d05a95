"""Referees: what they see, what they can do, and what happens when they are wrong."""

import re

import pytest

import trundle
from conftest import KHEPERA, advance, finish, robot_of
from trundle import InputError
from trundle._cli.new import make_project
from trundle._core.inputs import Steer
from trundle._files.bundled import rules_of

TASK = '[task]\nreferee = "rules.py"\ntime_limit = 5\n'
THINGS = """
[arena]
size = [3, 2]
[[patch]]
name = "ring"
circle = 0.2
at = [0.7, 0]
[[obstacle]]
name = "puck"
circle = 0.03
mass = 0.1
at = [0.2, 0]
[[obstacle]]
name = "door"
box = [0.05, 0.4]
at = [-0.4, 0]
[[obstacle]]
box = [0.2, 0.2]
at = [0, 0.7]
[[ball]]
name = "ball"
color = "red"
at = [0, -0.7]
"""
TEAMS = "".join(
    f'[[robot]]\nmodel = "khepera3"\nname = "{name}"\nteam = "{team}"\nat = [0, {y}]\n'
    for y, (name, team) in enumerate([("a", "blue"), ("b", "red"), ("c", "blue")])
)
FORWARD = "def step(robot):\n    robot.drive(0.2)"
IDLE = "def step(game):\n    pass"


def start(bench, rules, script=None, world=THINGS + KHEPERA, **options):
    bench.write("rules.py", rules)
    return bench.start(script, world + TASK, **options)


def stepping(*lines):
    return "def step(game):\n" + "".join(f"    {line}\n" for line in lines)


def test_a_pushed_puck_wins_the_game(bench):
    rules = """
        async def run(game):
            await game.until(lambda: game["puck"].is_in("ring"))
            game.succeed("the puck is home")

        def step(game):
            game.metrics["x"] = game["puck"].position[0]
            game.score = game.robots[0].touches("puck")
    """
    simulation = start(bench, rules, FORWARD)
    assert simulation.frame().score == "False"
    result = finish(simulation)
    assert (result.outcome, result.reason, simulation.frame().score) == ("success", "the puck is home", "True")
    assert result.metrics["x"] == pytest.approx(0.5, abs=0.012)


def test_it_runs_before_the_first_tick_and_after_each(bench):
    rules = stepping('game.metrics.setdefault("times", []).append(game.time)')
    assert advance(start(bench, rules), 0.1).result().metrics == {"times": [0.0, 0.05, 0.1]}


@pytest.mark.parametrize(
    ("ending", "outcome", "time"),
    [
        ("", "timeout", 5),
        ("def time_up(game): game.succeed('survived')", "success", 5),
        ("def all_finished(game): game.fail('gave up')", "failure", 0.05),
    ],
)
def test_quitting_ends_the_game_only_if_the_rules_say_so(bench, ending, outcome, time):
    result = finish(start(bench, f"{IDLE}\n{ending}", "def step(robot):\n    robot.finish()"))
    assert (result.outcome, result.time) == (outcome, time)


@pytest.mark.parametrize(
    ("call", "outcomes", "metrics"),
    [
        ('game.win("blue")', ["success", "failure", "success"], {"winner": "blue"}),
        ('game.win(game["b"]); game.win("blue")', ["failure", "success", "failure"], {"winner": "b"}),
        ('game.win("a")', ["success", "failure", "success"], {"winner": "a"}),
        ("game.tie()", ["timeout"] * 3, {"winner": None}),
        ('game["b"].fail("out"); game.succeed(); game.fail()', ["success", "failure", "success"], {}),
        ("[robot.fail() for robot in game.robots]", ["failure"] * 3, {}),
    ],
)
def test_each_robot_gets_its_own_verdict(bench, call, outcomes, metrics):
    result = finish(start(bench, stepping(call), world=TEAMS))
    assert ([robot.outcome for robot in result.robots], result.metrics, result.time) == (outcomes, metrics, 0)


def test_a_door_keeps_its_velocity_and_pushes_a_robot(bench):
    simulation = start(bench, 'async def run(game):\n    game["door"].set_velocity(0.2, 0)')
    game = advance(simulation, 2).judge.game
    assert game["door"].position == pytest.approx((0.0, 0.0))
    assert game.robots[0].pose.x == pytest.approx(0.025 + 0.048, abs=0.002)
    assert game["door"].touches(game.robots[0])
    assert game.robots[0].collisions >= 1
    assert robot_of(simulation).read_distances()[8] == 0.02


def test_a_ball_that_bounces_within_a_tick_has_touched(bench):
    rules = """
        async def run(game):
            game["ball"].set_velocity(0, -3)
            await game.until(lambda: game["ball"].touches("wall"))
            game.succeed()
    """
    simulation = start(bench, rules)
    assert finish(simulation).time == 0.1
    assert simulation.judge.game["ball"].velocity[1] > 1


def test_touching_a_patch_takes_any_part_and_being_in_it_the_origin(bench):
    game = start(bench, IDLE).judge.game
    seen = []
    for x in (0.4, 0.45, 0.51):
        game.robots[0].move_to((x, 0))
        seen.append((game.robots[0].touches("ring"), game.robots[0].is_in("ring")))
    assert seen == [(False, False), (True, False), (True, True)]
    assert [thing.kind for thing in game.things] == ["obstacle"] * 3 + ["ball"]


@pytest.mark.parametrize("others", [0, 9])
def test_a_robot_that_is_moved_and_held_stays_there(bench, others):
    rules = """
        async def run(game):
            await game.wait(1)
            game.robots[0].move_to((1, 1), 2.0)
            game.robots[0].hold()
            await game.wait(1)
            game.robots[0].hold(False)
    """
    crowd = f"{KHEPERA}count = {others}\narea = [[5, 5], [8, 8]]\n" * bool(others)
    simulation = advance(start(bench, rules, FORWARD, KHEPERA + crowd), 1.5)
    simulation.apply(Steer(0, 1.0))
    assert advance(simulation, 0.5).poses()[0] == pytest.approx((1, 1, 2.0), abs=1e-4)
    assert simulation.result().robots[0].distance < 0.2
    assert advance(simulation, 1).poses()[0].distance_to((1, 1)) > 0.2


def test_a_carried_ball_can_be_taken_back(bench):
    world = '[[ball]]\nname = "b"\ncolor = "blue"\nat = [0.4, 0]\n[[robot]]\nmodel = "collector"\n'
    rules = 'async def run(game):\n    await game.until(lambda: game["b"].holder)\n    game["b"].move_to((0, 2))'
    script = "def step(robot):\n    robot.drive(0.2)\n    robot.set_roller(1 if robot.time < 3 else -1)"
    simulation = start(bench, rules, script, world)
    assert finish(simulation).objects[0].y == 2
    assert simulation.judge.game["b"].carried_by == [simulation.judge.game.robots[0]]


def test_told_facts_are_copies_and_signals_last_one_tick(bench):
    rules = """
        ORDERS = [1, 2]
        def step(game):
            game.robots[0].tell(orders=ORDERS, now=game.time)
            if game.robots[0].signal:
                game.metrics.setdefault("heard", []).append((game.robots[0].signal, ORDERS))
    """
    script = """
        async def run(robot):
            robot.briefing.orders.append(3)
            await robot.wait(0.5)
            robot.signal(robot.briefing.now)
    """
    assert finish(start(bench, rules, script)).metrics == {"heard": [["0.5", [1, 2]]]}


def test_any_metric_can_be_stored(bench):
    values = '[np.float32(2), np.arange(2), math.nan, game["puck"], {(1, 2): {2, 1}}, 10**30, game.robots[0].pose]'
    result = start(bench, "import math, numpy as np\n" + stepping(f"game.metrics[1] = {values}")).result()
    assert result.metrics == {"1": [2.0, [0, 1], None, "puck", {"(1, 2)": [1, 2]}, 1e30, [0.0, 0.0, 0.0]]}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('game["pukc"]', "Did you mean 'puck'?"),
        ('game["puck"].is_in("rign")', "Did you mean 'ring'?"),
        ('game.win("khepera")', "Did you mean 'khepera3'?"),
        ("game.suceed()", "Did you mean 'succeed'?"),
        ("game.count = 1", "memory"),
        ('game["puck"].x', "pose.x"),
        ('game["puck"].position = (0, 0)', "move_to()"),
        ("game.wait(1)", "game.wait() does nothing without await"),
        ("game.robots[0].drive(1)", "controller"),
        ("game.things[2].move_to((0, 0))", "needs a name"),
        ('game["ring"].move_to((0, 0))', "part of the floor"),
        ('game["puck"].move_to((0, 0.7))', "inside a wall or an obstacle"),
        ('game["puck"].move_to(1, 2)', "a pair (x, y)"),
        ('game["puck"].set_velocity(float("nan"), 0)', "NaN"),
        ('game.robots[0].tell(puck=game["puck"])', "Use its position"),
        ("game.robots[0].move_to((1.46, 0))", "overlaps a wall"),
        ('game.robots[0].is_in("door")', "Use touches()"),
        ("game.maze", "no [maze]"),
        ("exit()", "game.succeed()"),
    ],
)
def test_a_mistake_names_its_line_and_its_fix(bench, line, advice):
    result = finish(start(bench, stepping(line), FORWARD))
    assert re.match(r"the referee failed: .*rules.py:2: ", result.reason)
    assert advice in result.reason
    assert (result.outcome, result.referee_failed, result.robots[0].outcome) == ("error", True, None)


@pytest.mark.parametrize(
    ("world", "advice"),
    [
        (KHEPERA + '[task]\nreferee = "rule.py"', "world.toml:4: there is no referee 'rule.py'"),
        (KHEPERA + '[task]\nreferree = "rules.py"', "Did you mean 'referee'?"),
        (KHEPERA + TASK + 'kind = "laps"', "both 'kind' and 'referee'"),
        (KHEPERA + TASK + "params = { ROUND = 1 }", "Did you mean 'ROUNDS'?"),
        (THINGS.replace("door", "puck") + KHEPERA, "two things are called 'puck'"),
        (KHEPERA + "count = 3", "needs an 'area'"),
        (KHEPERA + "count = 30\narea = [[0, 0], [0.3, 0.3]]", "has room for only"),
        (KHEPERA + "count = 3\nat = [0, 0]", "no one 'at'"),
    ],
)
def test_a_wrong_world_is_refused(bench, world, advice):
    bench.write("rules.py", f"from trundle import param\nROUNDS = param(3, 1, 9)\n{IDLE}")
    with pytest.raises(InputError, match=re.escape(advice)):
        bench.start(world=world)


def test_scattered_robots_follow_the_seed_and_touch_nothing(bench):
    world = THINGS + KHEPERA + 'count = 40\nname = "bee"\nteam = "red"\n'
    first, again, other = (start(bench, IDLE, FORWARD, world, seed=seed) for seed in (1, 1, 2))
    assert first.poses() == again.poses() != other.poses()
    robots = first.judge.game.robots
    assert (robots[39].name, robots[39].color, all(first.sources)) == ("bee-40", "red", True)
    assert not any(a.touches(b) for a in robots for b in (*robots, *first.judge.game.things, "wall"))


def test_the_kinds_of_task_use_only_what_any_referee_can():
    texts = [path.read_text("utf-8") for path in rules_of("laps").parent.glob("*.py")]
    assert len(texts) == 7
    assert [text[:60] for text in texts if re.search(r"\._[a-z]", text)] == []


@pytest.mark.parametrize("world", ["obstacles", "line", "line-contest", "tiles", "goal-rush", "balls", "ball-duel"])
def test_a_teachers_copy_of_a_kind_judges_as_the_kind_does(tmp_path, world):
    make_project(str(tmp_path / "mine"), world, has_referee=True)
    kind, copy = (
        trundle.load(each, tmp_path / "mine.py", seed=3, time_limit=15).run()
        for each in (world, tmp_path / "mine.toml")
    )
    assert "referee" in (tmp_path / "mine.toml").read_text()
    assert (copy.digest, copy.outcome, copy.metrics, copy.points) == (
        kind.digest,
        kind.outcome,
        kind.metrics,
        kind.points,
    )


def test_a_robot_placed_before_the_first_tick_is_told_its_start(bench):
    simulation = start(bench, 'async def run(game):\n    game.robots[0].move_to("ring", 1.0)')
    assert robot_of(simulation).briefing.start == pytest.approx((0.7, 0, 1))


def test_a_value_for_the_rules_leaves_the_robots_alone(bench):
    rules = f"from trundle import param\nREST = param(1, 0, 3)\n{IDLE}"
    script = f"from trundle import param\nREST = param(0.1, 0, 0.5)\n{FORWARD}"
    assert [script.params["REST"] for script in start(bench, rules, script, params={"REST": 2}).scripts] == [0.1, 2]


def test_a_test_that_is_never_called_is_a_mistake(bench):
    rules = "async def run(game):\n    await game.until(lambda: game.robots[0].is_in)\n    game.succeed()"
    assert "Call it, with brackets" in finish(start(bench, rules)).reason
