"""Reads mazes that list the walls of each cell: a binary `.maz`, and the `.num` of the simulator mms."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.maze import Cell
from trundle._files.text import read_bytes, read_text

_SIDES = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}  # in the order of both formats
_ROW = "Each line is x y north east south west, with 1 for a wall and 0 for none, such as 0 0 0 1 1 1."
_NO_TEXT = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x19\x1b-\x1f]")
_NUMBERS = re.compile(r"\A\s*(#.*\n\s*)*\d+([ \t,]+\d+){5}")

_Listed = dict[Cell, tuple[list[bool], int | None]]  # each cell's four walls, and its line in the file


class Cells(NamedTuple):
    columns: int
    rows: int
    walls: frozenset[tuple[Cell, Cell]]


def read_cells(path: Path) -> Cells | None:
    """None for a maze that is drawn in text, as some `.maz` files are."""
    content, suffix = read_bytes(path), path.suffix.lower()
    is_wide_text = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    if suffix == ".maz" and _NO_TEXT.search(content) and not is_wide_text:
        return _joined(_from_bytes(content, path), path)
    text = read_text(path)
    return _joined(_from_numbers(text, path), path) if suffix == ".num" or _NUMBERS.match(text[:5000]) else None


def _from_bytes(content: bytes, path: Path) -> _Listed:
    """A byte for each cell, northwards up each column in turn. Some programs keep notes in its upper four bits."""
    side = math.isqrt(len(content))
    if side * side != len(content) or not 2 <= side <= limits.MAZE_SIDE:
        advice = (
            f"A binary maze has one for each cell, such as 256 for 16 by 16, and at most {limits.MAZE_SIDE} a side."
        )
        raise InputError(f"has {len(content):,} bytes. {advice} Copy it again.", path)
    return {divmod(n, side): ([bool(byte >> bit & 1) for bit in range(4)], None) for n, byte in enumerate(content)}


def _from_numbers(text: str, path: Path) -> _Listed:
    cells: _Listed = {}
    for number, line in enumerate(text.split("\n"), 1):
        if not (words := line.partition("#")[0].replace(",", " ").split()):
            continue
        if not re.fullmatch(r"([0-9]{1,9} ){2}[01]( [01]){3}", " ".join(words)):
            raise InputError(f"this is not a cell. {_ROW}", path, number)
        if max(cell := (int(words[0]), int(words[1]))) >= limits.MAZE_SIDE:
            raise InputError(f"this cell is over the limit of {limits.MAZE_SIDE} on a side. {_ROW}", path, number)
        if cell in cells:
            raise InputError(f"the cell {cell} is given again, after line {cells[cell][1]}. Keep one.", path, number)
        cells[cell] = ([word == "1" for word in words[2:]], number)
    if not cells:
        raise InputError(f"has no maze in it. {_ROW}", path)
    return cells


def _joined(cells: _Listed, path: Path) -> Cells:
    columns, rows = (max(numbers) + 1 for numbers in zip(*cells, strict=True))
    if missing := next(((x, y) for x in range(columns) for y in range(rows) if (x, y) not in cells), None):
        raise InputError(f"has no line for the cell {missing}, of its {columns} by {rows}. Is it cut short?", path)
    walls = set()
    for (x, y), (marks, line) in cells.items():
        for side, (name, (east, north)) in enumerate(_SIDES.items()):
            if not marks[side]:
                continue
            if (other := (x + east, y + north)) in cells and not cells[other][0][(side + 2) % 4]:
                advice = (
                    "Give it to both, or to neither." if line else "Its bits must be north 1, east 2, south 4, west 8."
                )
                message = f"the cell {(x, y)} has a wall to its {name}, and the cell {other} does not have it. {advice}"
                raise InputError(message, path, line)
            walls.add((min((x, y), other), max((x, y), other)))
    return Cells(columns, rows, frozenset(walls))
