"""Reads a real robot's log: its encoder ticks, with its true poses or the powers that its motors were given."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from trundle._core.errors import InputError, suggest
from trundle._formats.reading.text_table import LENGTH_UNITS, TextTable, words_in

Floats = NDArray[np.float64]

SIDES = ("left", "right")
COLUMNS = ("time", "x", "y", "heading", *(f"{side}_{what}" for what in ("ticks", "delta", "power") for side in SIDES))
_SPELLINGS = {
    "time": ("time", "t", "timestamp", "seconds", "millis", "micros"),
    "x": ("x",),
    "y": ("y",),
    "heading": ("heading", "theta", "yaw", "θ"),
    "left": ("left", "l"),
    "right": ("right", "r"),
    "delta": ("delta",),
    "ticks": ("ticks", "tick", "count", "counts", "encoder", "enc"),
    "power": ("power", "pwm", "duty"),
}
_UNITS = {
    "time": {"ms": 1e-3, "millis": 1e-3, "us": 1e-6, "μs": 1e-6, "micros": 1e-6, "ns": 1e-9},
    "x": LENGTH_UNITS,
    "y": LENGTH_UNITS,
    "heading": dict.fromkeys(("deg", "degrees"), math.pi / 180),
    "left_power": {"percent": 0.01},
    "right_power": {"percent": 0.01},
}
_BLANK = re.compile(r"|-|nan|na|n/a|#n/a|none|null", re.IGNORECASE)
_HOW_TO_NAME = (
    "Start it with a header, or name the columns in order, as in --columns time,x,y,heading,left_ticks,right_ticks."
)
_LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class RobotLog:
    path: Path
    lines: list[int]  # of each row, in the file
    ticks: Floats  # a row for each moment: the left and the right since the first
    times: Floats | None  # since the first
    poses: Floats | None  # x, y and heading; NaN where the log gives none
    powers: Floats | None  # left and right
    with_units: frozenset[str]  # the columns whose names give a unit other than the usual one


def read_log(path: Path, columns: Sequence[str] | None = None) -> RobotLog:
    table = TextTable(path, "Write a row for each moment, such as: 0.05, 12, 11")
    found = _find_columns(table, columns)

    def read(*roles: str, may_be_blank: bool = False) -> Floats | None:
        if missing := [role for role in roles if role not in found]:
            if len(missing) < len(roles):
                raise InputError(
                    f"has no column '{missing[0]}', which belongs with the others of {', '.join(roles)}.", path
                )
            return None
        return np.array(
            [[_value(table, n, *found[role], may_be_blank) for role in roles] for n in range(len(table.rows))]
        )

    times, poses, powers = read("time"), read("x", "y", "heading", may_be_blank=True), read("left_power", "right_power")
    lines = [row.line for row in table.rows]
    if (totals := read("left_ticks", "right_ticks")) is not None:
        ticks = _without_overflow(totals - totals[0])
    elif (deltas := read("left_delta", "right_delta")) is not None:
        ticks = deltas.cumsum(axis=0) - deltas[0]
    else:
        raise InputError(
            "has no encoder columns. It needs left_ticks and right_ticks, or left_delta and right_delta.", path
        )
    if len(lines) < 2:
        raise InputError("has only one row. A log needs at least its start and its end.", path)
    if poses is None and powers is None:
        raise InputError(
            "has nothing to compare its ticks with. Add x, y and heading, or left_power and right_power.", path
        )
    if times is not None and len(back := np.flatnonzero(np.diff(times[:, 0]) < 0)):
        raise InputError("the time goes backwards here. Put each run in a file of its own.", path, lines[back[0] + 1])
    if poses is not None and np.isnan(poses).all() and powers is not None:
        poses = None
    if poses is not None:
        _check_poses(poses, lines, path)
    if powers is not None:
        _check_powers(powers, times, lines, path)
    with_units = frozenset(role for role, (_, unit) in found.items() if unit != 1)
    since_first = None if times is None else times[:, 0] - times[0, 0]
    return RobotLog(path, lines, ticks, since_first, poses, powers, with_units)


def _find_columns(table: TextTable, given: Sequence[str] | None) -> dict[str, tuple[int, float]]:
    """For each role, its column and the size of its unit. A header goes before the names given for files with none."""
    names = next((cells for cells in reversed(table.titles) if len(_roles(cells)) >= 3), None)
    if given is not None and (names is None or not _has_ticks(_roles(names))):
        for name in filter(None, given):
            if _role(name) is None:
                raise InputError(f"--columns: there is no column called '{name}'. {suggest(name, COLUMNS)}")
        if (width := max(max(n for n, cell in enumerate(row.cells, 1) if cell) for row in table.rows)) != len(given):
            advice = "Leave a name empty to skip its column, as in time,,x."
            raise InputError(f"has {width} columns, and --columns names {len(given)}. {advice}", table.path)
        names = list(given)
    elif names is None:
        raise InputError(f"has no header that names its columns. {_HOW_TO_NAME}", table.path, table.rows[0].line)
    else:
        table.check_against(names)
    roles = _roles(names)
    for index, name in enumerate(names):
        if (role := _role(name)) and roles[role] != index:
            raise InputError(f"both '{names[roles[role]]}' and '{name}' name the {role}. Rename one.", table.path)
    return {role: (index, _unit(role, names[index])) for role, index in roles.items()}


def _has_ticks(roles: dict[str, int]) -> bool:
    return "left_ticks" in roles or "left_delta" in roles


def _roles(names: Sequence[str]) -> dict[str, int]:
    return {role: index for index, name in reversed(list(enumerate(names))) if (role := _role(name))}


def _words(name: str) -> list[str]:
    return words_in(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("°", " deg").replace("%", " percent"))


def _role(name: str) -> str | None:
    words = _words(name)
    meant = [meaning for meaning, spellings in _SPELLINGS.items() if set(words) & set(spellings)]
    if len(sides := [side for side in SIDES if side in meant]) == 1:
        return next((f"{sides[0]}_{what}" for what in ("delta", "ticks", "power") if what in meant), None)
    first = next((word for word in words if word not in ("true", "pos", "position", "pose")), "")
    return next((role for role in COLUMNS[:4] if first in _SPELLINGS[role]), None)


def _unit(role: str, name: str) -> float:
    units = _UNITS.get(role, {})
    return next((units[word] for word in reversed(_words(name)) if word in units), 1.0)


def _value(table: TextTable, row: int, column: int, unit: float, may_be_blank: bool) -> float:
    cells = table.rows[row].cells
    if may_be_blank and _BLANK.fullmatch(cells[column] if column < len(cells) else ""):
        return math.nan
    if abs(value := table.number(table.rows[row], column) * unit) > _LARGEST:
        raise InputError(f"column {column + 1} is {value:g}, which is too large.", table.path, table.rows[row].line)
    return value


def _without_overflow(totals: Floats) -> Floats:
    """A counter of 16 or 32 bits starts again when it is full."""
    steps = np.diff(totals, axis=0, prepend=0)
    if len(steps) > 10 and np.median(np.abs(steps)) < 1000:
        for size in (2**32, 2**16):
            steps -= size * np.sign(steps) * (np.abs(np.abs(steps) - size) < 5000)
    return np.asarray(steps.cumsum(axis=0))


def _check_poses(poses: Floats, lines: list[int], path: Path) -> None:
    is_blank = np.isnan(poses)
    if len(half := np.flatnonzero(is_blank[:, 0] != is_blank[:, 1])):
        raise InputError("this row has only one of x and y. Give both, or neither.", path, lines[half[0]])
    if is_blank.any(axis=1).all():
        raise InputError("no row has a whole pose. Give x, y and heading in the first row, such as 0, 0, 0.", path)
    if is_blank[np.argmin(is_blank.any(axis=1)) + 1 :].all():
        advice = "Give x, y and heading in both the first row and the last: where the robot began, and where it ended."
        raise InputError(f"has only one pose. {advice}", path, lines[0 if is_blank[0].any() else -1])


def _check_powers(powers: Floats, times: Floats | None, lines: list[int], path: Path) -> None:
    if times is None or times[-1, 0] == times[0, 0]:
        raise InputError("has powers, and so it needs a 'time' column, in seconds.", path)
    if len(over := np.flatnonzero(np.abs(powers).max(axis=1) > 1.1)):
        advice = "Divide a percentage by 100, a PWM value by 255, and volts by the battery's."
        value = max(powers[over[0]], key=abs)
        raise InputError(f"a power is {value:g}, but powers run from -1 to 1. {advice}", path, lines[over[0]])
