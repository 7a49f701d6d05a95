"""A parsed TOML file that can find the line of any key, for error messages."""

import bisect
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import tomli

from trundle._core.errors import InputError, suggest
from trundle._files.paths import find_file, missing_file_advice
from trundle._files.text import encoding_advice, read_text
from trundle._formats.reading.explain import (
    KeyPath,
    explain_other_file,
    explain_syntax,
    explain_validation,
    name_of,
    table_name,
)
from trundle._formats.reading.tables import FORMAT

T = TypeVar("T")

_ARRAY_HEADING = re.compile(r"""\s*\[\[\s*["']?(\w+)["']?\s*\]\]""")
_STATEMENT = re.compile(r"""\s*(\[\[?\s*[A-Za-z_"']|[\w"'. -]+=)""")


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            text = read_text(path)
        except InputError:
            if path.is_file() and (advice := explain_other_file(path, "")):
                raise InputError(advice, path) from None
            raise
        self._lines = text.split("\n")
        try:
            self.data = tomli.loads(text)
        except tomli.TOMLDecodeError as error:
            line = min(error.lineno, len(text.rstrip().split("\n")))
            if advice := explain_other_file(path, text):
                raise InputError(advice, path) from None
            if advice := encoding_advice(self._lines[line - 1]):
                raise InputError(advice, path, line) from None
            raise InputError(explain_syntax(error.msg, self._lines[line - 1]), path, line) from None
        except (RecursionError, ValueError):
            raise InputError("has a value that is nested too deeply or is too long. Simplify it.", path) from None
        if not self.data and text.strip() and (advice := explain_other_file(path, text)):
            raise InputError(advice, path)  # a tile map's rows are all comments to TOML
        self.encoding_advice = encoding_advice(text)
        version = self.data.get("format", FORMAT)
        if isinstance(version, int) and version > FORMAT:
            raise self.error(("format",), f"is format {version}, and this Trundle reads {FORMAT}. Update Trundle.")
        for keys, value in _values(self.data, ()):
            if isinstance(value, float) and not math.isfinite(value):
                raise self.error(keys, f"{name_of(keys)} is {value}. Write an ordinary number.")

    def convert(self, data: object, table: type[T], keys: KeyPath = ()) -> T:
        """Validates `data`, which stands at `keys` in this file, as a `table`."""
        try:
            return msgspec.convert(data, table)
        except msgspec.ValidationError as error:
            raise self.error(*explain_validation(error, data, table, keys)) from None

    def convert_kind(self, data: dict[str, Any], kinds: Mapping[str, Any], keys: KeyPath) -> Any:
        """As `convert`, for a table whose other keys depend on its `kind`: a sensor or a task."""
        if (kind := data.get("kind")) is None:
            raise self.error(keys, f"{table_name(keys)} needs the key 'kind': one of {', '.join(kinds)}.")
        if not isinstance(kind, str) or kind not in kinds:
            raise self.error((*keys, "kind"), f"{table_name(keys)} has no kind '{kind}'. {suggest(str(kind), kinds)}")
        return self.convert(data, kinds[kind].table_type, keys)

    def named_file(self, name: str, keys: KeyPath) -> Path:
        """The file that the value at `keys` names."""
        if path := find_file(name, self.path.parent):
            return path
        raise self.error(keys, f"there is no file '{name}'. {missing_file_advice(name, self.path.parent)}")

    def value_at(self, keys: KeyPath) -> Any:
        data: Any = self.data
        for key in keys:
            data = data[key]
        return data

    def error(self, keys: KeyPath, message: str) -> InputError:
        return InputError(message, self.path, self.line_of(keys))

    def words_for(self, array: str, index: int) -> str:
        return f"{array} number {index + 1}"

    def opens_block(self, line: int) -> bool:
        """Whether a text of several lines begins after this line."""
        return re.search(r"=\s*([\"'])\1\1$", self._lines[line - 1]) is not None

    def order_of(self, *names: str) -> list[str]:
        """The array name of each of these tables, in file order. The parser loses the order between arrays."""
        headed = [match[1] for line in self._lines if (match := _ARRAY_HEADING.match(line)) and match[1] in names]
        grouped = [name for name in self.data if name in names for _ in self.data[name]]
        inline = [name for name in grouped if name not in headed]  # these stand before any heading
        return inline + headed if sorted(inline + headed) == sorted(grouped) else grouped

    def line_of(self, keys: KeyPath) -> int | None:
        """Returns a key's line number. It parses prefixes of the file, so it handles every form of TOML."""
        while keys and not _has(self.data, keys):
            keys = keys[:-1]
        if not keys:
            return None
        starts = [number for number, line in enumerate(self._lines) if _STATEMENT.match(line)]
        ends = [*starts[1:], len(self._lines)]

        def defined_by(statement: int) -> bool:
            for end in ends[statement:]:
                try:
                    return _has(tomli.loads("\n".join(self._lines[:end])), keys)
                except tomli.TOMLDecodeError:
                    continue  # the cut fell inside a value of several lines
            return True

        found = bisect.bisect_left(range(len(starts)), True, key=defined_by)
        return starts[found] + 1 if found < len(starts) else None


def _has(data: Any, keys: KeyPath) -> bool:
    try:
        for key in keys:
            data = data[key]
    except (KeyError, IndexError, TypeError):
        return False
    return True


def _values(data: object, keys: KeyPath) -> Iterator[tuple[KeyPath, object]]:
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _values(value, (*keys, key))
    else:
        yield keys, data
