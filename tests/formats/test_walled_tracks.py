"""`[track] walls = true`: where the walls stand, and what is refused."""

import math

import numpy as np
import pytest

from conftest import robot_of
from trundle._core.errors import InputError
from trundle._formats.tracks.road import crosses_any
from trundle._loading.world import load_world

CAR = '[[robot]]\nmodel = "car"\n'
CORNERS = [(0, 0), (10, 0), (10, 6), (-10, 6), (-10, 0)]
LOOP = f"points = {[list(corner) for corner in CORNERS]}\n"


def world_with(bench, keys, robots=CAR):
    return load_world(bench.write("world.toml", f"{robots}[track]\nwalls = true\n{keys}"))


def table(bench, header, *widths):
    """The last of the widths is repeated for the remaining rows."""
    rows = (f"{x},{y},{widths[min(row, len(widths) - 1)]}\n" for row, (x, y) in enumerate(CORNERS))
    bench.write("t.csv", f"x,y,{header}\n{''.join(rows)}")
    return 'file = "t.csv"\n'


@pytest.mark.parametrize(
    ("header", "widths", "keys", "left", "right"),
    [
        ("width", "2", "", 1, 1),
        ("Track width (cm)", "200", "", 1, 1),
        ("half_width", "0.8", "", 0.8, 0.8),
        ("w_tr_right_m,w_tr_left_m", "0.5,1.2", "", 1.2, 0.5),
        ("LeftWidth,RightWidth", "0.5,1.2", "", 0.5, 1.2),
        ("width", "2", "scale = 0.5", 0.5, 0.5),
        ("width", "unknown", "width = 1.5", 0.75, 0.75),
    ],
)
def test_the_lidar_finds_the_walls_at_the_tables_widths(bench, header, widths, keys, left, right):
    world = f"{CAR}at = [1, 0]\n[track]\nwalls = true\n{table(bench, header, widths)}{keys}"
    robot = robot_of(bench.start(world=world, ideal=True))
    beams = [robot.spec.sensors_of("lidar")[0].angles, robot.read_lidar()]
    assert np.interp([math.pi / 2, -math.pi / 2], *beams) == pytest.approx([left, right], abs=0.005)


@pytest.mark.parametrize(
    ("header", "widths", "words"),
    [
        ("speed", ["2"], r"world.toml:4: .*t.csv has no column of widths. Add"),
        ("width_left", ["1"], r"t.csv: .*Add a column 'width_right'"),
        ("width", ["2", "", "2"], r"t.csv:3: column 3 is empty"),
        ("width", ["2", "-2", "2"], r"t.csv:3: has the width -2"),
        ("width", ["2000"], r"t.csv:2: the road is 2000 m wide.*'width \[mm\]'"),
        ("width", ["80"], r"walls that cross: .*\(t.csv:2\).*no room for an inner wall.*'width \[cm\]'"),
        ("width", ["7"], r"walls that cross: .*\(t.csv:\d\).*Lower the table's widths"),
        (
            "width",
            ["2", "2", "0.2", "2"],
            r"0.2 m apart at \[10.00, 6.00\] \(t.csv:4\), and 'car' is 0.29 m wide. Raise",
        ),
    ],
)
def test_bad_widths_are_refused_with_their_place(bench, header, widths, words):
    with pytest.raises(InputError, match=words):
        world_with(bench, table(bench, header, *widths))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (LOOP, "has walls but no 'width'"),
        (f"{LOOP}width = 180", "world.toml:6: .*not centimetres"),
        (f"{LOOP}width = 0.25", "world.toml:6: .*Raise 'width'"),
        (f"{LOOP}width = 2\ngaps = [[1, 2]]", "no use for 'gaps'"),
        ('image = "a.png"\nscale = 1\nwidth = 2', "cannot put walls along an image"),
        (
            "points = [[0, 0], [20, 0], [20, 9], [10, 1.5], [0, 9]]\nwidth = 2",
            r"world.toml:6: .*own stretch at \[(9|10)\.",
        ),
        ("random = { size = [22, 13] }\nwidth = 4", "walls that cross.*raise 'spacing'"),
        ("random = { size = [3, 2], spacing = 3 }\nwidth = 1", "no room for 12 corners"),
    ],
)
def test_bad_keys_are_refused(bench, keys, words):
    with pytest.raises(InputError, match=words):
        world_with(bench, keys)


@pytest.mark.parametrize(
    ("keys", "outlines"),
    [
        (LOOP, 2),
        (f"{LOOP}smooth = true", 2),
        ("points = [[0, 0], [20, 10], [20, 0], [0, 10]]", 3),  # a figure of eight
        ("points = [[0, 0], [20, 0], [20, 2], [0, 2]]", 2),  # two stretches that only touch
        ("points = [[0, 0], [20, 0]]\nclosed = false", 1),
    ],
)
def test_walls_are_whole_and_never_cross_the_line(bench, keys, outlines):
    road = world_with(bench, f"width = 2\n{keys}").road
    line = road.line @ (1, 1j)
    assert len(road.outlines) == outlines
    assert not crosses_any(np.column_stack((line[:-1], line[1:])), road.edges).any()


def test_widths_mean_nothing_without_walls(bench):
    world = load_world(bench.write("world.toml", f"{CAR}[track]\n{table(bench, 'width', 'unknown')}"))
    assert (world.road, world.walls, world.track.width) == (None, (), 0.017)


def test_robots_line_up_on_a_grid(bench):
    first, second = (robot.start for robot in world_with(bench, f"{LOOP}width = 2", CAR + CAR).robots)
    assert second.x < first.x - 1
    assert first.y > 0.3
    assert second.y < -0.3
