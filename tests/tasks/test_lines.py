import math

import numpy as np
import pytest
from PIL import Image

import lines
from conftest import finish, robot_of
from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._render.scene import snapshot
from trundle._runs.setup import RunSetup
from trundle._things.line import coverage_of

LINER = '[[robot]]\nmodel = "liner"\n'
STRAIGHT = "[track]\npoints = [[-1, 0], [1, 0]]\nclosed = false\nwidth = 0.018\n"
RADIUS = 0.02 * math.tan(math.radians(30))


def overlap(offset, half_width=0.009):
    """Of the disc and a straight tape, by adding up chords."""
    ys = np.linspace(-RADIUS, RADIUS, 20001)
    chords = np.sqrt(np.maximum(RADIUS**2 - ys**2, 0))
    return chords[np.abs(ys + offset) <= half_width].sum() / chords.sum()


@pytest.mark.parametrize("floor", ["drawn", "across a picture", "down a picture", "coarse picture"])
def test_the_reading_across_an_edge_is_the_overlap_of_disc_and_tape(bench, floor):
    world, scale = STRAIGHT, 0.009 if floor == "coarse picture" else 0.001
    if floor != "drawn":
        pixels = np.full((100, 100), 255, np.uint8)
        pixels[50 - round(0.009 / scale) : 50 + round(0.009 / scale)] = 0
        Image.fromarray(pixels.T if floor == "down a picture" else pixels).save(bench.folder / "p.png")
        world = f'[track]\nimage = "p.png"\nscale = {scale}\n'
    for offset in np.linspace(-0.025, 0.025, 23):
        x, y = (offset, 0) if floor == "down a picture" else (0, offset)
        robot = robot_of(bench.start(world=f"{world}{LINER}at = [{x - 0.08}, {y - 0.04}]", ideal=True))
        assert robot.read_floor_sensors()[0] == pytest.approx(300 + 500 * overlap(offset), abs=0.005 * 500)


def test_a_higher_sensor_is_weaker(bench):
    world = STRAIGHT.replace("0.018", "0.5") + LINER
    readings = [
        robot_of(bench.start(world=f"{world}override.left.height = {height}", ideal=True)).read_floor_sensors()[0]
        for height in (0.02, 0.04)
    ]
    assert readings == pytest.approx([800, 425])


def test_crossings_and_gaps(bench):
    cross = "[track]\npoints = [[-1, 0], [1, 0], [1, 1], [0, 1], [0, -1]]\nclosed = false\nwidth = 0.01\n"
    dark = coverage_of(bench.start(world=cross + "gaps = [[0.3, 0.4]]\n" + LINER).world.track, RADIUS)
    assert dark(0, 0) == pytest.approx(2 * overlap(0, 0.005) - 0.01**2 / (math.pi * RADIUS**2), abs=0.01)
    along = [dark(x, 0.002) for x in np.arange(-0.8, 0.1, 0.0002)]
    assert np.abs(np.diff(along)).max() < 0.02
    assert dark(-0.65, 0) == 0


def carried(bench, world, route):
    """Carries the robot's sensors along a route, by hand, and returns the judge's word."""
    simulation = bench.start(world=world + LINER + '[task]\nkind = "laps"\n' * ("[task]" not in world))
    for a, b in zip(route, route[1:], strict=False):  # noqa: RUF007
        for x, y in np.linspace(a, b, round(math.dist(a, b) / 0.005)):
            simulation.stage.robots[0].body.position = Pose(x, y, simulation.poses()[0].heading).to_world((-0.08, 0))
            simulation.step()
    return simulation.verdict, simulation.result().metrics


EIGHT = [[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, -0.5], [-0.3, -0.5], [-0.3, 0]]


def test_laps_count_true_progress_only(bench):
    world = f"[track]\npoints = {EIGHT}\n"
    assert carried(bench, world, [*EIGHT, [0.02, 0]])[0].outcome == "success"
    wrong_branch, _ = carried(bench, world, [[0, 0], [0.5, 0], [0.5, -0.5]])
    assert wrong_branch.reason == "the robot lost the line at (0.50, -0.10), 0.50 m along, on lap 1"
    assert carried(bench, world, [[0, 0], [0.8, 0], [0.8, 0.5]])[0].outcome == "failure"
    rocking, metrics = carried(bench, world, [[0, 0], *[[0.2, 0], [-0.2, 0]] * 15])
    assert (rocking, metrics["lap_times"], metrics["progress"] < 0) == (None, [], True)
    assert carried(bench, world, [[0, 0], *EIGHT[::-1], [-0.2, 0]])[0] is None


SQUARE = '[track]\npoints = [[0, 0], [0.6, 0], [0.6, 0.6], [0, 0.6]]\n[task]\nkind = "laps"\ntime_limit = 40\n'


@pytest.mark.parametrize("controller", ["pid_line", "bang_bang"])
def test_a_loop_that_starts_on_a_corner_is_lapped_forwards(bench, controller):
    assert finish(bench.start(world=SQUARE + LINER, controller=controller)).outcome == "success"


def test_the_judge_says_when_the_robot_went_the_wrong_way(bench):
    verdict, _ = carried(bench, SQUARE, [[0, 0], [0, 0.5], [-0.2, 0.5]])
    assert "0.50 m the wrong way from the start" in verdict.reason


def test_a_picture_is_judged_by_its_checkpoints_in_order(bench):
    Image.new("L", (100, 100), 0).save(bench.folder / "p.png")
    world = '[track]\nimage = "p.png"\nscale = 0.01\n[task]\nkind = "laps"\n'
    with pytest.raises(InputError, match="checkpoints"):
        bench.start(world=world + LINER)
    world += "checkpoints = [[0, 0], [0.4, 0], [0.4, 0.4]]\n"
    assert carried(bench, world, [[0, 0], [0.4, 0], [0.4, 0.4], [0, 0]])[0].outcome == "success"
    assert carried(bench, world, [[0, 0], [0.4, 0.4], [0.4, 0], [0, 0]])[0] is None
    assert "lost the line at (0.6" in carried(bench, world, [[0, 0], [0.9, 0]])[0].reason


def test_tape_and_pictures_are_drawn_where_they_lie(bench):
    pixels = np.full((100, 100), 255, np.uint8)
    pixels[:30] = 0
    Image.fromarray(pixels).save(bench.folder / "p.png")
    north_band = "[track]\npoints = [[-0.35, 0.35], [0.35, 0.35]]\nclosed = false\nwidth = 0.3\n"
    for floor in ('[track]\nimage = "p.png"\nscale = 0.01\n', north_band):
        simulation = bench.start(world=f"[arena]\nsize = [1, 1]\n{floor}{LINER}at = [0, 0]")
        picture = snapshot(simulation.scenery, simulation.frame(), (200, 200))
        assert picture.get_at((100, 45)).r < 60 < 200 < picture.get_at((100, 155)).r


@pytest.mark.parametrize("controller", ["bang_bang", "pid_line"])
def test_simple_followers_lap_a_track_with_a_gap(bench, controller):
    world = "[track]\nrandom = {}\nsmooth = true\ngaps = [[1.0, 1.03]]\n" + LINER + '[task]\nkind = "laps"'
    assert finish(bench.start(world=world, controller=controller, seed=7)).outcome == "success"


@pytest.mark.parametrize("name", ["gears", "kansai-arcs", "kansai-points"])
def test_real_courses_are_finished(samples, tmp_path, name):
    result = finish(RunSetup(lines.sample_worlds(tmp_path)[name]).start())
    assert result.outcome == "success"
    if name != "gears":
        assert result.metrics["lap_times"][1] < result.metrics["lap_times"][0] / 2


def test_shuttling_between_nearby_checkpoints_is_no_lap_of_a_picture(bench):
    ys, xs = np.mgrid[-1.2:1.2:240j, -1.2:1.2:240j]
    Image.fromarray(np.where(np.abs(np.hypot(xs, ys) - 1) < 0.012, 0, 255).astype(np.uint8)).save(
        bench.folder / "p.png"
    )
    ring = [[math.cos(angle), math.sin(angle)] for angle in np.arange(0, 64) * math.tau / 63]
    world = f'[track]\nimage = "p.png"\nscale = 0.01\n[task]\nkind = "laps"\ncheckpoints = {[ring[0], ring[5]]}\n'
    assert carried(bench, world, (ring[:6] + ring[5::-1]) * 3)[0] is None
    assert carried(bench, world, ring)[0].outcome == "success"
