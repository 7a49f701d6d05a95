"""The micromouse contest: its referee, and flood_fill. benchmarks/sweeps/micromouse.py is the long sweep."""

from pathlib import Path

import pytest

from conftest import advance, finish, robot_of
from trundle._core.inputs import Revise
from trundle._runs.setup import RunSetup
from trundle._scripts.source import read_script

WORLD = """
    [maze]
    file = "maze.txt"
    [[robot]]
    model = "mouse"
    controller = "flood_fill"
    [task]
    referee = "micromouse"
    time_limit = 60
"""
CORRIDOR = """
    o---o
    | G |
    o   o
    |   |
    o   o
    |   |
    o   o
    | S |
    o---o
"""
STAIRS = """
    o---o---o---o---o
    |       |     G |
    o   o---o   o---o
    |   |       |   |
    o---o   o---o   o
    |       |       |
    o   o---o   o   o
    | S |           |
    o---o---o---o---o
"""
POSTS = """
    o---o---o---o---o---o
    |                   |
    o   o   o   o   o   o
    |             S     |
    o   o   o   o   o   o
    |                   |
    o   o   o   o   o   o
    | G                 |
    o---o---o---o---o---o
"""
SHUTTLE = """
    async def run(robot):
        for speed in (0.2, -0.3, 0.4, -0.3, 0.3):
            robot.drive(speed)
            await robot.wait(0.5 / abs(speed))
        robot.stop()
"""


def start(bench, maze, script=None, **options):
    bench.write("maze.txt", maze)
    return bench.start(script, WORLD, **options)


def assert_solved(result):
    assert (result.outcome, result.metrics["runs"], result.robots[0].collisions) == ("success", 2, 0)
    assert result.metrics["best_run"] <= 0.7 * result.metrics["first_run"]


def test_flood_fill_solves_a_random_maze():
    assert_solved(finish(RunSetup("micromouse").start()))


@pytest.mark.parametrize("ideal", [False, True])
@pytest.mark.parametrize("maze", [CORRIDOR, STAIRS, POSTS], ids=["corridor", "stairs", "posts"])
def test_the_fast_run_is_faster_even_where_the_first_wastes_nothing(bench, maze, ideal):
    assert_solved(finish(start(bench, maze, ideal=ideal)))


def test_flood_fill_solves_a_training_maze(bench, samples):
    assert_solved(finish(start(bench, (samples / "mazes" / "training-8x8-test1.txt").read_text())))


@pytest.mark.parametrize("seconds", [0.5, 3.0, 3.5, 6.0])
def test_the_mouse_carries_on_when_a_save_starts_run_again(bench, seconds):
    script = (Path(__file__).parents[2] / "controllers" / "flood_fill.py").read_text(encoding="utf-8")
    simulation = advance(start(bench, STAIRS, script), seconds)
    saved = bench.write("bot.py", script.replace('"fast run"', '"sprinting"'))
    simulation.apply(Revise(0, read_script(Path(saved))[0]))
    assert_solved(finish(simulation))


def test_with_no_path_the_mouse_stops_and_fails(bench):
    result = finish(start(bench, STAIRS.replace("|     G |", "|   | G |")))
    assert (result.outcome, result.metrics["best_run"], result.robots[0].collisions) == ("failure", None, 0)
    assert result.time < 10


def test_the_mouse_shows_its_flood_values_and_only_walls_that_it_has_seen(bench):
    drawings = advance(start(bench, CORRIDOR), 0.5).frame().robots[0].drawings
    assert not drawings
    drawings = advance(start(bench, CORRIDOR), 2.6).frame().robots[0].drawings
    assert [drawing.text for drawing in drawings if drawing.kind == "text"] == ["3", "2", "1", "0"]
    walls = [drawing for drawing in drawings if drawing.kind == "path"][1:]  # the first is its route
    assert -0.2 < max(y for wall in walls for _, y in wall.points) < 0.3


def test_the_mouse_is_told_the_size_start_and_goal_and_no_walls(bench):
    briefing = vars(robot_of(advance(start(bench, POSTS), 0.01)).briefing)
    told = {
        name: briefing[name] for name in briefing.keys() - {"task", "time_limit", "start", "arena_size", "friction"}
    }
    assert told == {
        "maze_size": (5, 4),
        "cell_size": 0.18,
        "wall_thickness": 0.012,
        "start_cell": (3, 2),
        "goal_cells": ((0, 0),),
    }


def test_runs_are_timed_from_leaving_the_start_and_the_best_counts_at_the_time_limit(bench):
    result = finish(start(bench, CORRIDOR, SHUTTLE, ideal=True, time_limit=12))
    assert (result.outcome, result.time) == ("success", pytest.approx(12))
    assert result.metrics == pytest.approx({"first_run": 0.36 / 0.2, "best_run": 0.36 / 0.4, "runs": 3}, abs=0.02)


def test_a_mouse_with_no_run_times_out(bench):
    result = finish(start(bench, CORRIDOR, "def step(robot):\n    pass", time_limit=1))
    assert (result.outcome, result.metrics["best_run"]) == ("timeout", None)
