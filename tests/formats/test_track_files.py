import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from trundle._core.errors import InputError
from trundle._formats.tracks.curves import tightest_bend
from trundle._formats.tracks.track_table import read_track_table
from trundle._loading.world import load_world

LINER = '[[robot]]\nmodel = "liner"\n'
ROWS = [(0.0, 0.0), (1.5, 0.0), (1.5, -1.25)]


def track(bench, keys):
    return load_world(bench.write("world.toml", f"{LINER}[track]\n{keys}")).track


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1.5,0\n1.5,-1.25",
        "0;0\n1,5;0\n1,5;-1,25\n;\n",
        "0\t0\n1,5\t0\n1,5\t−1,25",
        " 0   0\n 1,5 0\n 1,5 -1,25",
        'x,y\n"0","0"\n"1,5","0"\n"1,5","-1,25"',
        "Track 2, drawn in 2026\n\nX (m), Y (m)\n0, 0 # start\n// bend\n1.5, 0\n15e-1, -1.25",
        "Y;X\n0;0\n0;1,5\n-1,25;1,5",
        "# s_m; x_m; y_m\n0;0;0\n1;1.5;0\n2;1.5;-1.25",
        "name,x,y,\na,0,0,\nb,1.5,0,\nname,x,y,\nc,1.5,-1.25,",
        ",x,y\n0,0,0\n1,1.5,0\n2,1.5,-1.25",
        "x [m] y [m]\n0 0\n1.5 0\n1.5 -1.25",
        "sep=;\n;0;0\n;1,5;0\n;1,5;-1,25",
    ],
)
def test_tables_load_as_people_save_them(bench, text):
    bench.write("t.csv", text)
    assert read_track_table(bench.folder / "t.csv").rows == ROWS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,0,1\n1,0,1\n1,1,1", "t.csv:1: has 3 columns.*columns = "),
        ("x,y\n0,0,0,0\n1,5,0,0", "t.csv:2: .*decimal"),
        ("0,0\n1,O\n1,1", "t.csv:2: column 2 is 'O'"),
        ("0,1.o\n1,0\n1,1", "t.csv:1: column 2"),
        ("x,y\n#DIV/0!,0\n1,0\n1,1\n0,1", "t.csv:2: column 1"),
        ("x,y\nabout 0,0\n1,0\n1,1\n0,1", "t.csv:2: column 1"),
        ("0,0\n1,nan\n1,1", "t.csv:2: "),
        ("x,y\n0,\n1,0\n1,1\n0,1", "t.csv:2: column 2 is empty"),
        ("0;0\n1.234;0,5\n1;1", "decimal mark"),
        ("length,radius\n1,0.5\n2,0.3\n1,1", "may not be x and y"),
        ("1,0\n0.4,-5\n1.7,0\n0.4,3\n0.5,0\n0.3,-5\n2,0\n0.2,6", "may not be x and y"),
        ("1,0\n1.2566,2.5\n1,0\n1.2566,2.5", "may not be x and y"),
        ("length,curvature\n-1,0", "negative curvature"),
        ("nothing here", "no rows of numbers"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_fix(bench, text, words):
    bench.write("t.csv", text)
    with pytest.raises(InputError, match=words):
        track(bench, 'file = "t.csv"')


@given(
    st.lists(st.tuples(st.floats(-99, 0), st.floats(-99, 99)), min_size=1, max_size=9),
    st.sampled_from([(",", "."), (", ", "."), (";", ","), ("; ", "."), ("\t", ","), (" ", ","), ("  ", ".")]),
)
def test_any_numbers_survive_any_dialect(tmp_path_factory, rows, dialect):
    path = tmp_path_factory.mktemp("table") / "t.txt"
    path.write_text("\n".join(dialect[0].join(repr(n).replace(".", dialect[1]) for n in row) for row in rows))
    assert read_track_table(path).rows == rows


def test_columns_units_and_scale(bench):
    bench.write("t.csv", "7,0,0\n8,3,0\n9,3,4")
    assert track(bench, 'file = "t.csv"\ncolumns = ["", "x", "y"]\nscale = 0.1').length == pytest.approx(1.2)
    bench.write("t.csv", "x_mm,y_mm\n0,0\n300,0\n300,400")
    assert track(bench, 'file = "t.csv"\nclosed = false').length == pytest.approx(0.7)
    bench.write("t.csv", f"length [cm];curvature [1/m]\n{50 * math.pi};2")
    assert track(bench, 'file = "t.csv"\nclosed = false').points[-1] == pytest.approx((0, 1))


def test_a_comma_after_a_whole_number_is_a_separator(bench):
    bench.write("t.csv", "0, 0.5\n1, 0.5\n1, 1.5")
    assert read_track_table(bench.folder / "t.csv").rows == [(0, 0.5), (1, 0.5), (1, 1.5)]


def test_curvature_may_be_in_degrees(bench):
    bench.write("t.csv", f"length [m],curvature [deg/m]\n{math.pi},{180 / math.pi}")
    assert track(bench, 'file = "t.csv"\nclosed = false').points[-1] == pytest.approx((0, 2))


def test_a_loop_that_runs_over_its_start_does_not_double_back(bench):
    bend = f"{0.4 * math.pi},2.5"
    bench.write("t.csv", f"length,curvature\n0.5,0\n{bend}\n1,0\n{bend}\n0.7,0")
    assert track(bench, 'file = "t.csv"').length == pytest.approx(2 + 0.8 * math.pi, abs=0.001)


def test_rounding_and_smoothing(bench):
    square = "points = [[0, 0], [1, 0], [1, 1], [0, 1]]\n"
    assert track(bench, square + "corner_radius = 0.2").length == pytest.approx(4 - 1.6 + 0.4 * math.pi, rel=1e-3)
    smooth = track(bench, square + "smooth = true").points
    assert np.hypot(*(smooth - 0.5).T) == pytest.approx(math.sqrt(0.5), rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_track_keeps_its_least_radius(seed):
    assert tightest_bend(load_world("line-random", seed).track.points[:-1]) >= 0.15


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("points = [[0, 0], [1, 0]]", "three different points"),
        ('image = "a.png"', "needs a 'scale'"),
        ('image = "world.toml"\nscale = 1', "not a picture"),
        ('file = "wrld.toml"', "Did you mean 'world.toml'"),
        ("points = [[0, 0], [1, 0], [1, 1]]\ngaps = [[9, 10]]", "from 0 to 3.41"),
        ("points = [[0, 0], [9000, 0], [9000, 9000]]", "millimetres"),
    ],
)
def test_a_bad_track_is_refused(bench, keys, words):
    with pytest.raises(InputError, match=words):
        track(bench, keys)


@pytest.mark.parametrize(
    ("mode", "floor", "line"), [("RGBA", (0, 0, 0, 0), "black"), ("I;16", 65535, 100), ("1", 1, 0)]
)
def test_pictures_of_any_kind_give_a_dark_line(bench, mode, floor, line):
    picture = Image.new(mode, (4, 1), floor)
    picture.paste(Image.new(mode, (1, 1), line), (1, 0))
    picture.save(bench.folder / "p.png")
    assert track(bench, 'image = "p.png"\nscale = 0.1').darkness.tolist() == [[0, 255, 0, 0]]


def test_every_real_track_loads(bench, samples):
    tapes = {
        path.name: track(bench, f"file = '{path}'\nclosed = false") for path in (samples / "track_tables").iterdir()
    }
    arcs, points = tapes["2019kansai.csv"], tapes["2019kansai_points.txt"]
    assert (arcs.length, points.length) == pytest.approx((13.70, 13.70), abs=0.01)
    assert math.dist(arcs.points[-1], points.points[-1]) < 0.005
    assert tapes["f1tenth_Oschersleben_raceline.csv"].points[0] == pytest.approx((0.0776411, 0.0197835))
    assert tapes["f1tenth_Spielberg_centerline.csv"].length == pytest.approx(343, abs=1)
    for path in (samples / "track_images").iterdir():
        assert 0.01 < track(bench, f"image = '{path}'\nscale = 0.001").darkness.mean() / 255 < 0.1
