"""Starter scripts: each bundled world's makes progress, and a user's own robot gets one that fits it."""

import ast
import re

import pytest
from PIL import Image, ImageDraw

import trundle
from starters import MEASURES, share_of_the_way, try_starter
from trundle._cli.new import make_project
from trundle._editing.starters import starter_for
from trundle._files.bundled import bundled_names, bundled_path
from trundle._loading.world import load_world

# For each world: the seed, the seconds of the run, and the least progress by its measure in starters.py.
PROGRESS = {
    "ball-duel": (1, 20, 1),
    "balls": (2, 25, 1),
    "circuit": (0, 10, 0.1),
    "goal-rush": (0, 20, 2),
    "kit-car": (0, 20, 5),
    "light-seeker": (1, 60, 1),
    "rescue-line": (3, 6, 2),
    "line": (0, 10, 0.2),
    "line-contest": (0, 10, 0.1),
    "line-random": (0, 10, 0.3),
    "mapping": (1, 30, 0.5),
    "micromouse": (0, 15, 8),
    "obstacles": (0, 30, 0.5),
    "sandbox": (0, 20, 10),
    "soccer": (0, 30, 1),
    "sorting": (2, 20, 1),
    "sumo": (4, 15, 1),
    "swarm": (0, 8, 15),
    "tiles": (0, 90, 1),
}
BARE = """
body = { circle = 0.06, mass = 0.5 }
motor = { max_speed = 0.5 }
wheel = [{ at = [0, 0.05], radius = 0.02 }, { at = [0, -0.05], radius = 0.02 }]
"""
BARE_CAR = re.sub(r"sensor = \[.*?\n\]", "", bundled_path("models", "car").read_text(), flags=re.DOTALL)
GOAL = '[task]\nkind = "reach_goal"\ngoal = [2.0, 1.5]\ntolerance = 0.2\n'
POST = "[[obstacle]]\ncircle = 0.15\nat = [2.0, 0.05]\n"


def own_world(bench, model, sensors, rest):
    bench.write("own.toml", model)
    tables = "".join(f'[[robot.sensor]]\nkind = "{kind}"\n' for kind in sensors.split())
    return bench.write("world.toml", f'{rest}\n[[robot]]\nmodel = "own.toml"\nat = [-0.5, 0]\n{tables}')


def starter(world):
    return starter_for(load_world(str(world)), 0, "x")


@pytest.mark.parametrize("world", bundled_names("worlds"))
def test_a_bundled_worlds_starter_is_short_and_makes_progress(tmp_path, world):
    seed, seconds, least = PROGRESS[world]
    trial = try_starter(world, tmp_path, seed, seconds)
    text = (tmp_path / "starter.py").read_text()
    assert 25 <= len(text.splitlines()) <= 38
    assert f"trundle play {world}\n" in ast.get_docstring(ast.parse(text)) + "\n"
    assert ("= param(" in text, "robot.state = " in text) == (True, True)
    assert re.search(r"\n# Try next: .*\n(# .*\n)*\Z", text)
    assert trial.result.outcome != "error"
    assert MEASURES[world][1](trial) >= least


def test_on_obstacles_it_reaches_some_goals_and_not_all(tmp_path):
    outcomes = [try_starter("obstacles", tmp_path, seed, 60).result.outcome for seed in range(20)]
    assert 5 <= outcomes.count("success") <= 15


@pytest.mark.parametrize("model", [BARE, BARE_CAR], ids=["pivots", "car"])
@pytest.mark.parametrize(
    "sensors", ["", "gyro", "position_fix lidar", "encoders lidar", "encoders ultrasonic", "ir", "encoders bumper"]
)
def test_any_robot_heads_for_a_goal(bench, model, sensors):
    trial = try_starter(own_world(bench, model, sensors, GOAL), bench.folder, seconds=20)
    assert (trial.result.outcome, share_of_the_way(trial) > 0.9) == ("success", True)


@pytest.mark.parametrize("model", [BARE, BARE_CAR], ids=["pivots", "car"])
def test_a_lidar_takes_a_robot_round_a_post(bench, model):
    world = own_world(bench, model, "encoders lidar", GOAL.replace("2.0, 1.5", "5, 0") + POST)
    assert try_starter(world, bench.folder, seconds=60).result.outcome == "success"


@pytest.mark.parametrize("model", [BARE, BARE_CAR], ids=["pivots", "car"])
@pytest.mark.parametrize("sensors", ["", "lidar", "ultrasonic", "bumper"])
def test_under_a_users_referee_it_keeps_moving(bench, model, sensors):
    bench.write("rules.py", "def step(game):\n    game.robots[0].tell(goal='far away')")
    world = own_world(bench, model, sensors, '[arena]\nsize = [2, 2]\n[task]\nreferee = "rules.py"')
    trial = try_starter(world, bench.folder, seconds=15)
    assert (trial.result.outcome, trial.result.robots[0].distance > 1.5) == ("timeout", True)


def test_one_floor_sensor_follows_a_line(bench):
    track = (
        '[track]\npoints = [[-0.5, 0], [1, 0], [1, 1], [-1, 1], [-1, 0]]\ncorner_radius = 0.4\n[task]\nkind = "laps"'
    )
    world = own_world(bench, BARE + 'sensor = [{ kind = "reflectance", at = [0.05, 0] }]', "", track)
    assert try_starter(world, bench.folder, seconds=25).result.metrics["progress"] > 0.35


@pytest.mark.parametrize("world", ["balls", "line", "micromouse", "soccer", "sorting", "sumo", "tiles"])
@pytest.mark.parametrize("model", ["tiler", "ant", "sorter"])
def test_a_bundled_world_with_another_robot_gets_a_starter_that_runs(bench, world, model):
    text = re.sub(r'model = ".*"', f'model = "{model}"', bundled_path("worlds", world).read_text(), count=1)
    text = re.sub(r"(?m)^(controller|params) = .*", "", text)
    assert try_starter(bench.write("copy.toml", text), bench.folder, seconds=1).result.outcome != "error"


@pytest.mark.parametrize("world", ["obstacles", "tiles", "sumo"])
def test_new_rules_come_with_a_starter_that_runs_under_them(tmp_path, world):
    make_project(str(tmp_path / "my game"), world, has_referee=True)
    assert trundle.load(tmp_path / "my game.toml", time_limit=1).run().outcome == "timeout"
    assert 'trundle play "my game.toml"\n' in (tmp_path / "my game.py").read_text()


def test_a_copy_of_a_referee_gets_the_same_starter_until_it_is_broken(tmp_path):
    make_project(str(tmp_path / "mine"), "sumo", has_referee=True)
    assert starter(tmp_path / "mine.toml") == starter("sumo")
    (tmp_path / "mine_rules.py").write_text("def step(")
    assert starter(tmp_path / "mine.toml") == starter("sandbox")


def test_a_line_in_a_picture_gets_the_line_follower(bench):
    picture = Image.new("L", (200, 200), "white")
    ImageDraw.Draw(picture).ellipse((20, 20, 180, 180), outline="black", width=3)
    picture.save(bench.folder / "mat.png")
    world = '[track]\nimage = "mat.png"\nscale = 0.01\n[[robot]]\nmodel = "liner"\nat = [0, -0.79]'
    assert starter(bench.write("world.toml", world)) == starter("line")


def test_a_windows_path_does_not_break_the_docstring():
    text = starter_for(load_world("obstacles"), 0, r'"C:\Users\new world.toml" -c mine.py')
    assert ast.get_docstring(ast.parse(text)).endswith('"C:/Users/new world.toml" -c mine.py')
