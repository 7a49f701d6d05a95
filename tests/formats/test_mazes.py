"""`[maze]`: the text files of micromouse contests, and random mazes."""

import itertools
import math

import pytest

from trundle._core.errors import InputError
from trundle._formats.maps.maze import has_path, maze_walls
from trundle._loading.world import load_world

MOUSE = '[[robot]]\nmodel = "mouse"\n'
SMALL = """\
o---o---o---o
|         G |
o   o---o   o
|   |       |
o   o   o---o
| S |       |
o---o---o---o
"""


def load(bench, content, keys=""):
    (bench.folder / "m.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_world(bench.write("w.toml", f'[maze]\nfile = "m.txt"\n{keys}\n{MOUSE}'))


def generate(bench, seed, keys=""):
    return load_world(bench.write("w.toml", f"[maze]\nrandom = {{ {keys} }}\n{MOUSE}"), seed).maze


def with_line(number, line):
    lines = SMALL.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


def test_a_maze_is_centred_on_the_origin_with_the_robot_on_its_start_facing_north(bench):
    world = load(bench, SMALL)
    maze = world.maze
    assert (maze.columns, maze.rows, maze.start, maze.goals) == (3, 3, (0, 0), ((2, 2),))
    assert (maze.exits((0, 0)), maze.exits((1, 1))) == ([(0, 1)], [(2, 1), (1, 0)])
    assert maze.bounds == pytest.approx((-0.27, -0.27, 0.27, 0.27))
    assert all(maze.cell_at(maze.centre(cell)) == cell for cell in itertools.product(range(3), range(3)))
    assert bench.start(world=(bench.folder / "w.toml").read_text()).frame().robots[0].pose == pytest.approx(
        (-0.18, -0.18, math.pi / 2)
    )
    assert not world.hints


def test_a_straight_wall_is_one_block_and_so_is_a_lone_post(bench):
    room = "o---o---o\n|       |\no   o   o\n|       |\no---o---o"
    boxes = sorted(block.box for block in maze_walls(load(bench, room).maze))
    assert [round(side * 1000) for box in boxes for side in box] == [12, 12, 12, 372, 12, 372, 372, 12, 372, 12]
    assert len(maze_walls(load(bench, room.replace("o   o   o", "o       o")).maze)) == 4


@pytest.mark.parametrize(
    "content",
    [
        SMALL.replace("\n", "\r\n"),
        SMALL.replace("\n", "\r"),
        SMALL.encode("utf-8-sig"),
        SMALL.encode("utf-16"),
        SMALL.rstrip(),
        SMALL.replace("\n", " \t\n\n"),
        SMALL.replace(" ", "\xa0"),
        SMALL.replace("o", "+"),
        SMALL.replace(" S ", "s  ").replace("G", "g"),
        "# Our club's maze\n" + "".join(f"    {line}\n" for line in SMALL.splitlines()),
    ],
    ids=["crlf", "cr", "bom", "utf-16", "no newline", "blanks", "nbsp", "plus", "lower case", "comment and indent"],
)
def test_a_maze_saved_another_way_is_the_same_maze(bench, content):
    assert load(bench, content).maze == load(bench, SMALL).maze


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_line(4, "|   |"), "m.txt:4: column 6 is ragged"),
        (with_line(1, "o---o---o---o---o"), "m.txt:1: column 14 is ragged"),
        (with_line(4, "|   |        |"), "m.txt:4: column 14 is ragged"),
        (with_line(4, "|  |       |"), "m.txt:4: column 4 has '|'"),
        (with_line(4, "|   l       |"), "m.txt:4: column 5 has 'l'"),
        (with_line(4, "|\t|       |"), "m.txt:4: column 2 has a tab"),
        (with_line(3, "o   0---o   o"), "m.txt:3: column 5 has '0'"),
        (with_line(3, "o   o- -o   o"), "m.txt:3: column 7 has ' '"),
        (with_line(3, "o   o—o   o"), "m.txt:3: column 6 has '—'"),
        (with_line(2, "|         X |"), "m.txt:2: column 11 has 'X'"),
        (with_line(2, "|     S   G |"), "m.txt:6: column 3 has a second S, after that of line 2"),
        (with_line(4, ""), "m.txt:5: column 1 has 'o'"),
        (with_line(7, ""), "m.txt:6: column 1: the maze ends here"),
        ("Final 2019\n" + SMALL, "m.txt:1: column 1 has 'F'"),
        ("", "has no maze in it"),
        ("o---" * 300 + "o", "over the limit"),
    ],
)
def test_a_ragged_or_mistyped_maze_is_refused_with_its_line_and_column(bench, text, words):
    with pytest.raises(InputError) as raised:
        load(bench, text)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("keys", "words"), [("wall = 0.12", "thicker than half"), ("random = {}", "random"), ("cel = 0.1", "'cell'")]
)
def test_a_wrong_key_is_refused(bench, keys, words):
    with pytest.raises(InputError, match=words):
        load(bench, SMALL, keys)


def test_a_maze_with_no_path_loads_with_a_note(bench):
    assert ["no path" in hint for hint in load(bench, with_line(5, "o---o   o---o")).hints] == [True]


def test_the_mazes_of_real_contests_load(bench, samples):
    files = sorted((samples / "mazes").glob("*.txt"))
    assert files
    for file in files:
        maze = load(bench, file.read_bytes()).maze
        side = 32 if "halfsize" in file.name else 16
        assert (maze.columns, maze.rows, maze.start) == (side, side, (0, 0)), file.name
        assert has_path(maze), file.name


def test_a_half_size_maze_takes_its_own_measures(bench, samples):
    file = samples / "mazes" / "halfsize-japan2019hef.txt"
    world = f"[maze]\nfile = '{file}'\ncell = 0.09\nwall = 0.006\n{MOUSE}at = [2, 0]"
    assert load_world(bench.write("w.toml", world)).maze.bounds == pytest.approx((-1.44, -1.44, 1.44, 1.44))


def test_a_training_maze_with_no_marks_runs_from_the_corner_to_the_middle(bench, samples):
    maze = load(bench, (samples / "mazes" / "training-8x8-test1.txt").read_bytes()).maze
    assert (maze.start, maze.goals) == ((0, 0), ((7, 7), (7, 8), (8, 7), (8, 8)))


@pytest.mark.parametrize("keys", ["", "columns = 4, rows = 4", "columns = 9, rows = 5, loops = 0", "loops = 1"])
def test_a_random_maze_has_one_way_out_of_its_start_and_one_door_to_its_goal(bench, keys):
    for seed in range(5):
        maze = generate(bench, seed, keys)
        assert has_path(maze)
        assert maze.exits(maze.start) == [(0, 1)]
        assert sum(near not in maze.goals for cell in maze.goals for near in maze.exits(cell)) == 1


def test_a_random_maze_follows_the_seed(bench):
    assert generate(bench, 1) == generate(bench, 1) != generate(bench, 2)
