"""A world's file together with what its referee's `build` adds. Both go through the same tables and checks."""

import ast
import glob
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from trundle._core.errors import InputError, suggest
from trundle._core.inputs import ScriptSource
from trundle._files.paths import find_file
from trundle._files.text import read_bytes
from trundle._formats.maps.occupancy import ROS_ENDINGS, read_ros_map
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import KeyPath
from trundle._formats.world import World
from trundle._scripts.layout import Addition, line_of_build
from trundle._scripts.syntax import nodes_in

ARRAYS = ("patch", "obstacle", "ball", "light", "basket")
SINGLES = ("arena", "track", "maze", "tiles", "occupancy", "field", "random_balls", "task")
_OTHER_WORDS = {"wall": "obstacle", "gate": "obstacle", "tape": "patch", "line": "patch", "lamp": "light"}
_MOST_FILES = 200


class BuiltDocument(Document):
    def __init__(self, path: Path, additions: Sequence[Addition]) -> None:
        super().__init__(path)
        self._additions = additions
        self._listed_order = super().order_of(*(name for name in ARRAYS if isinstance(self.data.get(name), list)))
        self._places: dict[KeyPath, tuple[str, int]] = {}
        if isinstance(self.data.get("basket"), dict):
            self.data["basket"] = [self.data["basket"]]
        for table, keys, place in additions:
            if refusal := _refusal(table, keys):
                raise InputError(refusal, *place)
            if table in ARRAYS:
                self._places[table, len(self.data.setdefault(table, []))] = place
                self.data[table].append(keys)
                continue
            if table != "task":
                self._places[table,] = place
            self._places |= {(table, key): place for key in keys}
            self.data[table] = self.data.get(table, {}) | keys

    def error(self, keys: KeyPath, message: str) -> InputError:
        place = self._places.get(keys[:2]) or self._places.get(keys[:1])
        return InputError(message, *place) if place else super().error(keys, message)

    def words_for(self, array: str, index: int) -> str:
        if place := self._places.get((array, index)):
            return f"the {array} from line {place[1]} of {PurePath(place[0]).name}"
        return super().words_for(array, index)

    def order_of(self, *names: str) -> list[str]:
        return [name for name in (*self._listed_order, *(each.table for each in self._additions)) if name in names]

    def named_file(self, name: str, keys: KeyPath) -> Path:
        if keys[:2] in self._places and not find_file(name, self.path.parent):
            advice = 'It must lie beside the world, and be named in one piece of text, such as f"maze{number}.txt".'
            raise self.error(keys, f"'{name}' is not among this run's files. {advice}")
        return super().named_file(name, keys)


def _refusal(table: str, keys: dict[str, Any]) -> str:
    if table == "robot":
        return "robots stay in the world's file, where their scripts are chosen. To place one, use move_to() in run()."
    if table == "task" and keys.keys() - {"goal"}:
        return "of [task], build() can give only the 'goal'. The rest stays in the world's file."
    if table in _OTHER_WORDS:
        return f"a world has no table '{table}'. Use '{_OTHER_WORDS[table]}'."
    if table not in (*ARRAYS, *SINGLES):
        return f"a world has no table '{table}'. {suggest(table, (*ARRAYS, *SINGLES))}"
    return ""


def read_files_for_build(referee: ScriptSource, world: World) -> None:
    """Reads the maps and pictures that `build` may name, so that they go into the run's archive. It runs no script."""
    if line_of_build(referee) is None:
        return
    nodes, folder = list(nodes_in(referee)), world.path.parent
    if not any(isinstance(node, ast.keyword) and node.arg in ("file", "image", None) for node in nodes):
        return
    # What it opens itself may be its own log, which changes in every run.
    calls = (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) in ("open", "Path"))
    own = {argument for call in calls for argument in call.args}
    names = [name for node in nodes if node not in own for name in _names_in(node, folder)]
    for name in list(dict.fromkeys([*names, *_texts_in(world.task.settings if world.task else {})]))[:10_000]:
        if PurePath(name).suffix.lower() not in ("", ".py", ".toml") and (file := find_file(name, folder)):
            with suppress(InputError):  # it is reported if build() does name it
                read_ros_map(file, False) if file.suffix.lower() in ROS_ENDINGS else read_bytes(file)


def _names_in(node: ast.AST, folder: Path) -> list[str]:
    """An f-string, such as f"maze{number}.txt", stands for every file that it could name."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    if not isinstance(node, ast.JoinedStr):
        return []
    pattern = "".join(glob.escape(str(part.value)) if isinstance(part, ast.Constant) else "*" for part in node.values)
    if "\0" in pattern or not PurePath(pattern).suffix[1:].isalnum():
        return []
    return sorted(Path(name).as_posix() for name in glob.glob(pattern, root_dir=folder))[:_MOST_FILES]


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item)
