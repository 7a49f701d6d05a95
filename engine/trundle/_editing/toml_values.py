"""Small edits to a TOML document that keep its comments and its look."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomlkit

from trundle._files.bundled import Kind, bundled_names, locate
from trundle._files.paths import find_file
from trundle._geometry import Pose, wrap_angle


def tidy(point: Sequence[float]) -> list[float]:
    """To a tenth of a millimetre."""
    return [round(float(value), 4) + 0.0 for value in point]


def set_pose(table: Any, pose: Pose, *, turns: bool = True) -> None:
    table["at"] = tidy(pose.position)
    degrees = round(math.degrees(wrap_angle(pose.heading)), 2) + 0.0
    if turns and (degrees or "heading_deg" in table):
        table["heading_deg"] = degrees


def point_list(points: Sequence[Sequence[float]]) -> Any:
    return tomlkit.item([tidy(point) for point in points]).multiline(True)


def text_block(rows: Sequence[str]) -> Any:
    """Floor at the end of a row is written as dots, which no editor strips."""
    kept = (row.rstrip().ljust(len(row), ".") for row in rows)
    return tomlkit.parse('map = """\n{}\n"""'.format("\n".join(kept)))["map"]


def add_table(document: Any, name: str, values: dict[str, Any]) -> None:
    if name not in document:
        document[name] = tomlkit.aot()
    document[name].append(values)


def rebase_paths(document: Any, source: Path, target: Path) -> None:
    """For a world that moves from one folder to another: every path still leads where it led."""
    named: tuple[tuple[str, Kind], ...] = (("model", "models"), ("controller", "controllers"))
    for robot in document["robot"]:
        for key, kind in named:
            if key in robot and robot[key].lower() not in bundled_names(kind):
                robot[key] = _path_from(target, locate(kind, robot[key], source))
    for table in document.values():
        for key in ("file", "image") if isinstance(table, dict) else ():
            if key in table and (file := find_file(table[key], source)):
                table[key] = _path_from(target, file)


def _path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return file.resolve().as_posix()
