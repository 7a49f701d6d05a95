"""What `[maze]` may say: the text files of micromouse contests, and the generator of mazes."""

import dataclasses
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Annotated

from msgspec import Meta

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.maze import Cell, Maze
from trundle._files.text import read_text
from trundle._formats.maps.maze_cells import read_cells
from trundle._formats.reading.document import Document
from trundle._formats.reading.tables import RuleError, Table
from trundle._formats.world import Obstacle

_WALL_COLOR = "#d98a85"  # the red tops of a contest's walls, pale enough for a script's own map to show over them
_POSTS = "o+."
_LOOK = "A maze's lines look like o---o---o and | S |   |, with 4 characters to a cell."
_Side = Annotated[int, Meta(ge=4, le=limits.MAZE_SIDE)]


class RandomMaze(Table, frozen=True, kw_only=True):
    columns: _Side = 16
    rows: _Side = 16
    loops: Annotated[float, Meta(ge=0, le=1)] = 0.08  # the share of a perfect maze's inner walls that are taken out
    seed: int | None = None  # in place of the run's, to keep one maze


class MazeTable(Table, frozen=True, kw_only=True):
    file: str | None = None
    random: RandomMaze | bool | None = None
    cell: Annotated[float, Meta(ge=0.02, le=4)] = 0.18
    wall: Annotated[float, Meta(ge=0.001, le=1)] = 0.012

    def __post_init__(self) -> None:
        if self.random is False and self.file is None:
            raise RuleError("needs a 'file', or random = {}.", "random")
        if self.random is not False:
            self.one_of("file", "random")
        if self.wall > self.cell / 2:
            raise RuleError("has walls thicker than half of a cell. Both are in metres: 12 mm is 0.012.", "wall")


def read_maze(table: MazeTable, document: Document, seed: int) -> Maze:
    if table.file is not None:
        path = document.named_file(table.file, ("maze", "file"))
        if (cells := read_cells(path)) is None:
            return _parse(read_text(path), path, table)
        return Maze(
            columns=cells.columns,
            rows=cells.rows,
            cell=table.cell,
            wall=table.wall,
            start=(0, 0),
            goals=_middle(cells.columns, cells.rows),
            _walls=cells.walls,
            _posts=frozenset(itertools.product(range(cells.columns + 1), range(cells.rows + 1))),
        )
    return _generate(table.random if isinstance(table.random, RandomMaze) else RandomMaze(), table, seed)


def can_turn_in(maze: Maze, radius: float) -> bool:
    return 2 * radius <= maze.cell - maze.wall


def has_path(maze: Maze) -> bool:
    return not _steps_from_start(maze).keys().isdisjoint(maze.goals)


def _steps_from_start(maze: Maze) -> dict[Cell, int]:
    steps, queue = {maze.start: 0}, [maze.start]
    for cell in queue:
        for near in maze.exits(cell):
            if near not in steps:
                steps[near] = steps[cell] + 1
                queue.append(near)
    return steps


def maze_walls(maze: Maze) -> list[Obstacle]:
    """Each straight run of wall is one block, so that it has no seams. A post that is in no run is a block too."""
    west, south, _, _ = maze.bounds
    runs: list[tuple[Cell, Cell]] = []  # from post to post
    for row in range(maze.rows + 1):
        marks = [((column, row - 1), (column, row)) in maze._walls for column in range(maze.columns)]
        runs += [((first, row), (last, row)) for first, last in _stretches(marks)]
    for column in range(maze.columns + 1):
        marks = [((column - 1, row), (column, row)) in maze._walls for row in range(maze.rows)]
        runs += [((column, first), (column, last)) for first, last in _stretches(marks)]
    covered = {post for a, b in runs for post in itertools.product(range(a[0], b[0] + 1), range(a[1], b[1] + 1))}
    runs += [(post, post) for post in sorted(maze._posts - covered)]
    return [
        Obstacle(
            box=((b[0] - a[0]) * maze.cell + maze.wall, (b[1] - a[1]) * maze.cell + maze.wall),
            at=(west + (a[0] + b[0]) / 2 * maze.cell, south + (a[1] + b[1]) / 2 * maze.cell),
            color=_WALL_COLOR,
        )
        for a, b in runs
    ]


def _stretches(marks: list[bool]) -> Iterator[tuple[int, int]]:
    return (match.span() for match in re.finditer(b"\1+", bytes(marks)))


def _middle(columns: int, rows: int) -> tuple[Cell, ...]:
    across, up = (sorted({(side - 1) // 2, side // 2}) for side in (columns, rows))
    return tuple(itertools.product(across, up))


def _parse(text: str, path: Path, table: MazeTable) -> Maze:
    lines = _checked_lines(text, path)
    columns, rows = len(lines[0]) // 4, len(lines) // 2
    walls: set[tuple[Cell, Cell]] = set()
    posts: set[Cell] = set()
    marks: dict[str, list[Cell]] = {"S": [], "G": []}
    for height, line in enumerate(reversed(lines)):
        row = height // 2
        for column in range(columns + 1):
            edge, middle = line[4 * column], line[4 * column + 1 : 4 * column + 4].strip().upper()
            if height % 2 == 0:
                posts.update([(column, row)] * (edge in _POSTS))
                walls.update([((column, row - 1), (column, row))] * bool(middle))
                continue
            walls.update([((column - 1, row), (column, row))] * (edge == "|"))
            marks.get(middle, []).append((column, row))
    return Maze(
        columns=columns,
        rows=rows,
        cell=table.cell,
        wall=table.wall,
        start=(*marks["S"], (0, 0))[0],
        goals=tuple(sorted(marks["G"])) or _middle(columns, rows),
        _walls=frozenset(walls),
        _posts=frozenset(posts),
    )


def _checked_lines(text: str, path: Path) -> list[str]:
    """The lines of the drawing. All are of one length, and hold only what a maze may."""
    numbered = [(number, line.rstrip()) for number, line in enumerate(text.replace("\xa0", " ").split("\n"), 1)]
    lines = [(number, line) for number, line in numbered if line and not line.lstrip().startswith("#")]
    if not lines:
        raise InputError(f"has no maze in it. {_LOOK}", path)
    indent = min(len(line) - len(line.lstrip(" ")) for _, line in lines)
    lines = [(number, line[indent:]) for number, line in lines]
    lengths = [len(line) for _, line in lines]
    width = max(lengths, key=lambda length: (length % 4 == 1, lengths.count(length))) if len(lines) < 999 else 0
    if not width or max(width // 4, len(lines) // 2) > limits.MAZE_SIDE:
        raise InputError(f"is over the limit of {limits.MAZE_SIDE} cells on a side. Is it a maze? {_LOOK}", path)
    for height, (number, line) in enumerate(lines):
        if (mistake := _mistake(line, width, is_posts=height % 2 == 0)) is not None:
            raise InputError(f"column {indent + mistake[0] + 1} {mistake[1]}. {_LOOK}", path, number)
    if len(lines) % 2 == 0 or len(lines) < 3 or width < 5:
        raise InputError(f"column {indent + 1}: the maze ends here, with no south wall. {_LOOK}", path, lines[-1][0])
    starts = [(number, indent + found.end()) for number, line in lines for found in re.finditer("[Ss]", line)]
    if len(starts) > 1:
        number, column = starts[1]
        raise InputError(f"column {column} has a second S, after that of line {starts[0][0]}. Keep one.", path, number)
    return [line for _, line in lines]


def _mistake(line: str, width: int, is_posts: bool) -> tuple[int, str] | None:
    """The place and the words for the first thing that is wrong in a line."""
    for place, mark in enumerate(line[:width]):
        earlier = line[place - place % 4 + 1 : place]  # in the same cell
        if place % 4 == 0 and is_posts:
            allowed, wanted = _POSTS + " " * bool(place), "a post, o,"
        elif place % 4 == 0:
            allowed, wanted = "| ", "a wall, |, or a space"
        elif is_posts:
            allowed, wanted = earlier[:1] or "- ", "a whole wall, ---, or three spaces"
        else:
            allowed, wanted = " " if earlier.strip() else " SGsg", "one S, one G or a space"
        if mark not in allowed:
            return place, f"has {'a tab' if mark == chr(9) else repr(mark)} where {wanted} belongs"
    if len(line) != width or width % 4 != 1:
        usual = f"the others have {width}" if len(line) != width else "that is no whole number of cells"
        return min(len(line), width), f"is ragged: this line has {len(line)} characters, and {usual}"
    return None


def _generate(wanted: RandomMaze, table: MazeTable, seed: int) -> Maze:
    """As a contest's: the start has one way out, to the north, and the goal is a room in the middle with one door."""
    random, columns, rows = Random(f"{seed if wanted.seed is None else wanted.seed}:maze"), wanted.columns, wanted.rows
    goals = _middle(columns, rows)
    walls = {((c - 1, r), (c, r)) for c in range(columns + 1) for r in range(rows)}
    walls |= {((c, r - 1), (c, r)) for c in range(columns) for r in range(rows + 1)}
    corridors = set(itertools.product(range(columns), range(rows))) - set(goals)
    doors = sorted(wall for wall in walls if len(set(wall) & set(goals)) == 1)

    # A depth-first walk knocks a way to every cell.
    trail, unseen = [(0, 1)], corridors - {(0, 0), (0, 1)}
    while trail:
        c, r = here = trail[-1]
        if ways := [near for near in ((c, r + 1), (c + 1, r), (c, r - 1), (c - 1, r)) if near in unseen]:
            unseen.remove(there := random.choice(ways))
            walls.remove((min(here, there), max(here, there)))
            trail.append(there)
        else:
            trail.pop()
    inner = sorted(wall for wall in walls if corridors.issuperset(wall) and (0, 0) not in wall)
    walls -= {((0, 0), (0, 1)), *random.sample(inner, round(wanted.loops * len(inner)))}
    shut = Maze(
        columns=columns,
        rows=rows,
        cell=table.cell,
        wall=table.wall,
        start=(0, 0),
        goals=goals,
        _walls=frozenset(wall for wall in walls if not set(wall) <= set(goals)),
        _posts=frozenset(itertools.product(range(columns + 1), range(rows + 1))),
    )
    # The door is on the side that takes longest to reach, or many mazes would be over in a few turns.
    steps = _steps_from_start(shut)
    door = max(doors, key=lambda wall: max(steps.get(cell, 0) for cell in wall))
    return dataclasses.replace(shut, _walls=shut._walls - {door})
