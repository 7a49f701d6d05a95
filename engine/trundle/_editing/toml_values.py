"""Small edits to a TOML document that keep its comments and its look."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, Null, Table, Whitespace

from trundle._core.geometry import Pose, wrap_angle
from trundle._files.bundled import Kind, bundled_names, is_bundled, locate
from trundle._files.paths import find_file


def tidy(point: Sequence[float]) -> list[float]:
    """Rounds coordinates to a tenth of a millimetre."""
    return [round(float(value), 4) + 0.0 for value in point]


def inline(value: Any) -> Any:
    """A value that is written on its key's own line, even if it has tables in it."""
    if isinstance(value, dict):
        (table := tomlkit.inline_table()).update({key: inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        (array := tomlkit.array()).extend(map(inline, value))
        return array
    return value


def set_pose(table: Any, pose: Pose, *, turns: bool = True) -> None:
    set_value(table, "at", tidy(pose.position))
    degrees = round(math.degrees(wrap_angle(pose.heading)), 2) + 0.0
    if turns and (degrees or "heading_deg" in table):
        set_value(table, "heading_deg", degrees)


def set_value(table: Any, key: str, value: Any) -> None:
    tail = _take_tail(table)
    table[key] = value
    _give_tail(table, tail)


def set_inside(table: Any, keys: Sequence[str], value: Any) -> None:
    """Sets a value in tables within a table, which are made if they are missing."""
    for key in keys[:-1]:
        if key not in table:
            set_value(table, key, tomlkit.inline_table())
        table = table[key]
    set_value(table, keys[-1], value)


def pop_value(table: Any, key: str) -> Any:
    tail = _take_tail(table)
    value = table.pop(key, None)
    _give_tail(table, tail)
    return value


def add_table(document: Any, name: str, values: dict[str, Any]) -> None:
    tables = document.get(name)
    if tables is not None and not isinstance(tables, AoT):
        tables.append(values)  # it is written inline
        return
    tail = _take_tail(tables)
    if tables is None:
        document[name] = tomlkit.aot()
        is_spaced = tomlkit.dumps(document).endswith("\n\n")
    document[name].append(values)
    table = document[name][-1]
    table.trivia.indent = "" if tables is None and is_spaced else "\n"
    _give_tail(table, tail)


def remove_table(document: Any, name: str) -> None:
    """Removes `[name]`, and keeps the comments that stand above the next heading."""
    tail = _take_tail(document[name]).lstrip("\n")
    places = [place for place, (key, _) in enumerate(document.body) if key and key.key == name]
    del document[name]
    document.body[places[-1]] = (None, Whitespace(tail, fixed=True))


def _last_body(item: Any) -> list[Any]:
    if isinstance(item, AoT) and item:
        return _last_body(item[-1])
    body = item.value.body if isinstance(item, Table) else []
    return _last_body(body[-1][1]) if body and isinstance(body[-1][1], Table | AoT) else body


def _take_tail(item: Any) -> str:
    """Removes and returns the comments that end a table. They describe the next heading, so must stay last."""
    body, tail = _last_body(item), ""
    for place in reversed(range(len(body))):
        if not isinstance(body[place][1], Comment | Whitespace | Null):
            break
        tail, body[place] = body[place][1].as_string() + tail, (None, Null())
    return tail


def _give_tail(item: Any, tail: str) -> None:
    if tail:
        _last_body(item).append((None, Whitespace(tail, fixed=True)))


def rebase_paths(document: Any, source: Path, target: Path) -> None:
    """Rewrites the paths in a world that moves to another folder, so that they name the same files."""

    def rebase(table: Any, key: str, kind: Kind) -> None:
        if key in table:
            path = locate(kind, table[key], source)
            if not (table[key].lower() in bundled_names(kind) and is_bundled(path)):
                table[key] = path_from(target, path)

    named: tuple[tuple[str, Kind], ...] = (("model", "models"), ("controller", "controllers"))
    for robot in document["robot"]:
        for key, kind in named:
            rebase(robot, key, kind)
    rebase(document.get("task", {}), "referee", "referees")
    for table in document.values():
        for key in ("file", "image") if isinstance(table, dict) else ():
            if key in table and (file := find_file(table[key], source)):
                table[key] = path_from(target, file)


def path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return file.resolve().as_posix()
