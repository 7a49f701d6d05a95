import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from conftest import KHEPERA, advance
from trundle._core.errors import InputError
from trundle._core.geometry import Pose, box_corners, contains, placed
from trundle._formats.maps.tile_text import parse_tiles
from trundle._formats.maps.wall_blocks import merged_blocks
from trundle._loading.world import load_world
from trundle.control import TileMap, path_length, shortest_path

MAP = ("######", "#S   #", "#  11#", "######")


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(MAP),
        "\n\n" + "  \n".join(MAP) + "\n\n",
        "\n".join(f"    {row}" for row in MAP),
        "\n".join(MAP).replace(" ", "."),
    ],
)
def test_forms_of_one_map(text):
    assert parse_tiles(text) == MAP


@given(st.lists(st.text("# 1", min_size=5, max_size=5), min_size=2, max_size=6))
def test_stripping_trailing_spaces_changes_nothing(rows):
    rows = ("1   1", *rows, "1####")
    assert parse_tiles("\n".join(row.rstrip() for row in rows)) == rows


def test_an_opening_in_the_right_wall_survives_stripping():
    assert parse_tiles("######\n#S   #\n#  1\n#\n#    #\n######")[2:4] == ("#  1  ", "#     ")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("#  1#", "row 3 has 5 tiles.*column 6"),
        ("#   11#", "row 3 has 7 tiles.*column 7"),
        ("# x11#", "'x' in row 3, column 3"),
        ("#\t11#", "a tab in row 3, column 2"),
        ("# S11#", "second S in row 3, column 3"),
    ],
)
def test_a_bad_map_is_named_by_row_and_column(bench, row, words):
    text = "\n".join(MAP).replace(MAP[2], row)
    with pytest.raises(InputError, match=f"world.toml:7: .*{words}"):
        bench.start(world=f'{KHEPERA}[tiles]\nmap = """\n{text}\n"""')
    bench.write("m.txt", text)
    with pytest.raises(InputError, match=f"m.txt:3: .*{words}"):
        bench.start(world=f'{KHEPERA}[tiles]\nfile = "m.txt"')


def test_the_robot_starts_on_s_facing_south(bench):
    assert bench.start(world=f'{KHEPERA}[tiles]\nmap = """\n{chr(10).join(MAP)}"""').poses() == [
        (-0.375, 0.125, -math.pi / 2)
    ]


@given(st.lists(st.lists(st.booleans(), min_size=6, max_size=6), min_size=1, max_size=6))
def test_merged_walls_cover_exactly_the_solid_cells(solid):
    blocks = [placed(box_corners(*size), pose) for size, pose in merged_blocks(np.array(solid), 1.0, Pose())]
    for (row, column), is_solid in np.ndenumerate(solid):
        for right, down in ((0.5, 0.5), (0.001, 0.5), (0.999, 0.5), (0.5, 0.001), (0.5, 0.999)):
            assert any(contains(block, (column + right, -row - down)) for block in blocks) == is_solid


def test_a_robot_slides_along_a_wall_with_branches_behind_it(bench):
    text = "# ## # # ##\n###########\n           \n..........."
    world = (
        f'[tiles]\nmap = """\n{text}"""\n{KHEPERA}at = [-1.2, -0.09]\nheading_deg = 12\noverride.body.box = [0.1, 0.1]'
    )
    simulation = bench.drive("set_motor_power(0.8, 1)", 1.5, world)
    assert min(advance(simulation, 0.05).frame().robots[0].speed for _ in range(140)) > 0.2


def test_real_tile_maps_have_their_published_distances(samples):
    for name, steps in (("map_a.oneline.txt", [4, 8, 20]), ("map_b.rows.txt", [10, 27, 25])):
        tiles = TileMap(parse_tiles((samples / "tiles" / name).read_text()), 0.25)
        assert [len(shortest_path(tiles.free, tiles.start, tiles.beside(t))) - 1 for t in tiles.targets] == steps


@pytest.mark.parametrize(
    ("name", "scenario"), [("arena", "arena.map"), ("random-32-32-10", "random-32-32-10-random-1")]
)
def test_the_search_gives_every_published_length(bench, samples, name, scenario):
    world = load_world(bench.write("w.toml", f"{KHEPERA}[tiles]\nfile = '{samples}/movingai/{name}.map'"))
    rows = [line.split("\t") for line in (samples / f"movingai/{scenario}.scen").read_text().splitlines()[1:]]
    free = np.array(world.tiles.free)
    assert len(rows) >= 160
    for *_, x, y, to_x, to_y, length in rows:
        path = shortest_path(free, (int(x), int(y)), [(int(to_x), int(to_y))], diagonal=True)
        assert path_length(path) == pytest.approx(float(length), abs=1e-3)


def test_the_search_minds_costs_and_dead_ends():
    free = np.ones((3, 3), bool)
    assert (1, 1) not in shortest_path(free, (0, 1), [(2, 1)], cost=[[1, 1, 1], [1, 9, 1], [1, 1, 1]])
    assert shortest_path(free, (0, 0), [(0, 0)]) == [(0, 0)]
    assert shortest_path(np.eye(2), (0, 0), [(1, 1)], diagonal=True) is None


@pytest.mark.parametrize(
    ("yaml", "option", "solid"),
    [
        ("", "", "##..."),
        ("", 'unknown = "wall"', "####."),
        ("negate: 1", "", "...##"),
        ("negate:\u00a01", "", "...##"),
        ("saved_by: {tool: slam}", "", "##..."),
        ("occupied_thresh: 4e-1", "", "###.."),
        ('mode: "raw"', "", ".#..."),
    ],
)
def test_a_ros_map_is_read_by_its_thresholds_and_origin(bench, yaml, option, solid):
    Image.fromarray(np.array([[0, 80, 128, 205, 254], [254] * 5], np.uint8)).save(bench.folder / "m.pgm")
    bench.write("m.yaml", f"image: m.pgm\nresolution: 0.5\norigin: [2, 3, {math.pi / 2}]\n{yaml}")
    walls = bench.start(world=f'{KHEPERA}[occupancy]\nfile = "m.yaml"\n{option}').world.walls
    top_row = [(2 - 0.75, 3.25 + 0.5 * column) for column in range(5)]
    assert "".join(".#"[any(contains(wall.corners, point) for wall in walls)] for point in top_row) == solid


@pytest.mark.parametrize(
    ("yaml", "words"),
    [
        ("image: m.pgm\nresolution: 0,05\norigin: [0, 0, 0]", "m.yaml:2: 'resolution' must be a number"),
        ("image: m.pgm\norigin: [0, 0, 0]", "needs the key 'resolution'"),
        ("image: m.pgm\nresolution: 1\norigin: [0, 0, 0]", "no image 'm.pgm'"),
        ("image: [", "not valid YAML"),
    ],
)
def test_a_bad_ros_map_is_refused(bench, yaml, words):
    bench.write("m.yaml", yaml)
    with pytest.raises(InputError, match=words):
        bench.start(world=f'{KHEPERA}[occupancy]\nfile = "m.yaml"')


def test_real_ros_maps_load(bench, samples):
    for path in samples.glob("ros_maps/*/*.yaml"):
        world = load_world(bench.write("w.toml", f"{KHEPERA}at = [-50, 0]\n[occupancy]\nfile = '{path}'"))
        assert world.walls or path.stem == "TenByTen"
