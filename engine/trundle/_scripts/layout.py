"""`Layout`: what a referee's `build` is given, to lay out a world for one seed."""

import ast
import copy
import math
import numbers
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from random import Random
from typing import Any, NamedTuple

from trundle._core import limits
from trundle._core.errors import MisuseError
from trundle._core.geometry import Point
from trundle._core.inputs import ScriptSource
from trundle._formats.world import World
from trundle._scripts.runtime.guards import script_frame
from trundle._scripts.syntax import nodes_of, tree_of

_DEEPEST = 6  # lists within lists


class Addition(NamedTuple):
    table: str
    keys: dict[str, Any]
    place: tuple[str, int]  # the file and the line that added it


class Layout:
    """Given to a referee's `build`, once, before the run."""

    __slots__ = ("_added", "_is_open", "_random", "_settings", "_world")

    _added: list[Addition]
    _is_open: bool
    _random: Random
    _settings: dict[str, Any]
    _world: World

    def __init__(self, *arguments: object, **options: object) -> None:
        raise MisuseError("a referee does not make its own Layout(). Write def build(world):, and Trundle calls it.")

    @classmethod
    def _make(cls, world: World) -> "Layout":
        layout = object.__new__(cls)
        layout._added, layout._is_open, layout._world = [], True, world
        layout._random = Random(f"{world.seed}:layout")
        layout._settings = copy.deepcopy(world.task.settings) if world.task else {}
        return layout

    @property
    def random(self) -> Random:
        """Random numbers that follow the run's seed."""
        return self._random

    @property
    def seed(self) -> int:
        return self._world.seed

    @property
    def settings(self) -> dict[str, Any]:
        """What the world's `[task]` gives as its `settings`."""
        return self._settings

    @property
    def arena_size(self) -> Point | None:
        """As the world's file gives it."""
        return self._world.arena.size

    def add(self, table: str = "", /, **keys: object) -> None:
        """Adds a table, as if the world's file had it: `world.add("patch", box=[0.3, 0.3], color="green")`."""
        if not self._is_open:
            raise MisuseError(
                "the world is built already. Add things in build(), and use remove() and move_to() later."
            )
        if not isinstance(table, str) or not table:
            raise MisuseError('add() takes the name of a table first, as in world.add("patch", circle=0.1).')
        if len(self._added) >= limits.BUILT_TABLES:
            raise MisuseError(
                f"build() has added {limits.BUILT_TABLES:,} tables, which is the limit. Does its loop end?"
            )
        frame = script_frame()
        place = (frame.f_code.co_filename, frame.f_lineno) if frame else ("", 0)
        values = {key: _as_toml(value, key) for key, value in keys.items() if value is not None}
        self._added.append(Addition(table, values, place))


def _as_toml(value: Any, key: str, depth: int = 0) -> Any:
    """A copy that is made of what a world's file can hold."""
    if isinstance(value, str | bool):
        return value
    if isinstance(value, float | int | numbers.Real):
        if isinstance(value, int) or math.isfinite(value):
            return int(value) if isinstance(value, int | numbers.Integral) else float(value)
        raise MisuseError(f"'{key}' has the value {value!s:.20}. Look at the sum that made it.")
    if isinstance(value, Mapping) and depth < _DEEPEST:
        return {str(name): _as_toml(item, key, depth + 1) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset) and depth < _DEEPEST:
        return [_as_toml(item, key, depth + 1) for item in value]
    if isinstance(value, PurePath):
        raise MisuseError(f"'{key}' takes a file's name as text, written out, as in {key}=\"{value.name}\".")
    raise MisuseError(f"'{key}' takes numbers, text and lists of them, and not {value!r:.40}.")


def line_of_build(source: ScriptSource) -> int | None:
    """Where a referee defines or imports the hook. A `build` that it uses itself is only a helper of its own."""
    if "build" not in source.text or (tree := tree_of(source.text)) is None:
        return None
    if any(type(node) is ast.Name and node.id == "build" for node in nodes_of(tree)):
        return None
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.name == "build":
            return None if node.decorator_list else node.lineno
        if isinstance(node, ast.ImportFrom) and any((name.asname or name.name) == "build" for name in node.names):
            return node.lineno
    return None
