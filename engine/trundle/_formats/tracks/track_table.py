"""Reads a track's table: finds the columns of its line, and of its widths."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from trundle._core.errors import InputError
from trundle._core.geometry import Point, Pose, crosses_itself
from trundle._formats.reading.text_table import LENGTH_UNITS, TextTable, words_in
from trundle._formats.tracks.curves import from_arcs

_ROLES = {
    "x": ("x", "east", "easting"),
    "y": ("y", "north", "northing"),
    "length": ("length", "len", "l", "ds"),
    "curvature": ("curvature", "curv", "kappa", "k", "κ"),
}
_PAIRS = (("x", "y"), ("length", "curvature"))
_SIDES = {"left": "left", "l": "left", "right": "right", "r": "right", "half": "half"}
_WIDTH_WORDS = {"width", "widths", "w"}
_FILLER_WORDS = {"tr", "track", "road", "lane", "total", "full", "wall", "side", "to", "of", "the", *LENGTH_UNITS}
_HOW_TO_NAME = 'Name them in order in [track], as in columns = ["x", "y"], ["", "x", "y"] or ["length", "curvature"].'


@dataclass(frozen=True)
class Widths:
    """For each row, the distances from the line to the left wall and to the right one."""

    rows: list[Point]
    units: tuple[float | None, float | None]
    lines: list[int]  # of the file


@dataclass(frozen=True)
class TrackData:
    rows: list[Point]
    is_arcs: bool  # rows of length and curvature, not of x and y
    units: tuple[float | None, float | None]  # metres for each column's unit of length, where its name says
    widths: Widths | None = None


def read_track_table(path: Path, columns: Sequence[str] | None = None, with_widths: bool = False) -> TrackData:
    """Columns of widths are read only `with_widths`, so that a fault in one cannot stop a track without walls."""
    table = TextTable(path, "Write one x, y to a line, such as: 0.5, 1.2")
    rows, titles = table.rows, table.titles
    filled = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell})

    if columns is not None:
        header = _with_roles(columns)
        if header is None:
            raise InputError(
                f"the columns given include neither x and y, nor length and curvature. {_HOW_TO_NAME}", path
            )
    else:
        found = (_with_roles(cells) for cells in reversed(titles) if filled[-1] < len(cells) or len(filled) > 2)
        header = next(filter(None, found), None)
    if header is not None:
        names, indices, is_arcs = header
        if columns is None:
            table.check_against(names, f"Otherwise: {_HOW_TO_NAME}")
        else:
            table.drop_repeats_of(names)
        units = (_unit(names[indices[0]]), _unit(names[indices[1]]))
        values = _values(table, indices)
        if is_arcs and re.search(r"deg|°", names[indices[1]], re.IGNORECASE):
            values = [(length, math.radians(curvature)) for length, curvature in values]
        return TrackData(values, is_arcs, units, _widths(names, table) if with_widths else None)

    if len(filled) != 2:
        wide = next((row for row in rows if sum(map(bool, row.cells)) != 2), rows[0])
        advice = "If its commas are decimal ones, separate the columns with semicolons."
        raise InputError(
            f"has {len(filled)} columns, and no header says which to use. {_HOW_TO_NAME} {advice}", path, wide.line
        )
    values = _values(table, (filled[0], filled[1]))
    words = " ".join(cell for cells in titles[-1:] for cell in cells).lower()
    if re.search(r"curvat|kappa|radius|angle|heading|length", words) or _looks_like_arcs(values):
        raise InputError(f"its two columns may not be x and y. {_HOW_TO_NAME}", path, rows[0].line)
    return TrackData(values, False, (None, None))


def _with_roles(names: Sequence[str]) -> tuple[list[str], tuple[int, int], bool] | None:
    roles: dict[str, int] = {}
    for index, name in enumerate(names):
        first = next((word for word in words_in(name) if word not in ("pos", "position", "point", "segment")), "")
        roles.update({role: index for role, spellings in _ROLES.items() if first in spellings and role not in roles})
    for a, b in _PAIRS:
        if a in roles and b in roles:
            return list(names), (roles[a], roles[b]), a == "length"
    return None


def _unit(name: str) -> float | None:
    return next((LENGTH_UNITS[word] for word in reversed(words_in(name)[1:]) if word in LENGTH_UNITS), None)


def _width_role(name: str) -> str | None:
    """Which distance a column holds: "left", "right", "half" of the width, or the "whole" of it."""
    words = set(words_in(re.sub(r"(?i)(widths?|left|right)", r" \1 ", name))) - _FILLER_WORDS
    sides = words - _WIDTH_WORDS
    if not sides:
        return "whole" if words else None
    return _SIDES.get(min(sides)) if len(sides) == 1 and (words != sides or sides <= {"left", "right"}) else None


def _widths(names: list[str], table: TextTable) -> Widths | None:
    rows, path = table.rows, table.path
    found = {role: index for index, name in reversed(list(enumerate(names))) if (role := _width_role(name))}
    if not found:
        return None
    if "left" in found and "right" in found:
        indices, share = (found["left"], found["right"]), 1.0
    elif "left" in found or "right" in found:
        given, missing = ("left", "right") if "left" in found else ("right", "left")
        advice = f"Add a column 'width_{missing}', or give [track] a 'width'."
        raise InputError(f"has the width to the {given}, '{names[found[given]]}', but not the other. {advice}", path)
    else:
        index = found.get("whole", found.get("half", 0))
        indices, share = (index, index), 0.5 if "whole" in found else 1.0
    values = _values(table, indices)
    for row, pair in zip(rows, values, strict=True):
        if min(pair) < 0:
            advice = "Widths are positive on both sides of the line. Mend it, or give [track] a 'width'."
            raise InputError(f"has the width {min(pair):g}. {advice}", path, row.line)
    units = (_unit(names[indices[0]]), _unit(names[indices[1]]))
    return Widths([(left * share, right * share) for left, right in values], units, [row.line for row in rows])


def _values(table: TextTable, indices: tuple[int, int]) -> list[Point]:
    return [(table.number(row, indices[0]), table.number(row, indices[1])) for row in table.rows]


def _looks_like_arcs(rows: list[Point]) -> bool:
    """Whether rows look like lengths and curvatures: they form a loop, or have many straights and cross as points."""
    if len(rows) > 500 or min(rows)[0] <= 0:
        return False
    straights = sum(second == 0 for _, second in rows)
    return _arcs_make_loop(rows) or (len(rows) >= 5 and straights >= len(rows) / 5 and crosses_itself(rows))


def _arcs_make_loop(arcs: list[Point]) -> bool:
    """Whether they turn once round, and end where they began."""
    if not math.isclose(abs(sum(length * curvature for length, curvature in arcs)), math.tau, rel_tol=0.01):
        return False
    return math.hypot(*from_arcs(arcs, Pose())[-1]) < 0.01 * sum(length for length, _ in arcs)
