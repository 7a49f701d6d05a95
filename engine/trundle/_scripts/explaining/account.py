"""Puts what a tracer saw into words."""

import time
from collections.abc import Callable, Iterator
from pathlib import PurePath
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any

from trundle._core.explanation import Explanation, Line, Visit, text_key_of
from trundle._core.inputs import ScriptSource
from trundle._scripts.explaining.short_text import OwnText, short_text
from trundle._scripts.explaining.tracer import Place, Tracer
from trundle._scripts.interface import ScriptInterface
from trundle._scripts.syntax import assigned_in, tree_of

REPR_TIME = 0.2  # seconds for one object's own `__repr__`
_ALL_REPRS_TIME = 1.0
_MOST_VARIABLES = 200
_NO_VALUES = (ModuleType, FunctionType, BuiltinFunctionType, MethodType, ScriptInterface)

# Calls a function as the script's own code, with a time limit. Returns its error, if any.
Attempt = Callable[[Callable[[], object]], BaseException | None]


class Account:
    def __init__(
        self, source: ScriptSource, tracer: Tracer, waits: Place | None, modules: dict[str, dict[str, Any]]
    ) -> None:
        """`modules` has the names of each file."""
        self._source, self._tracer, self._waits, self._modules = source, tracer, waits, modules

    def explanation(self, attempt: Attempt | None = None) -> Explanation:
        """With no `attempt`, none of the script's code is run, and an object with a `__repr__` shows only its type."""
        tracer, own_text = self._tracer, _guarded_repr(attempt)
        lines = tracer.lines + [self._waits] * bool(self._waits and tracer.lines[-1:] != [self._waits])
        assigned = {place: values for place, values in tracer.assigned.items() if all(map(_is_value, values))}
        return Explanation(
            lines=tuple(self._line(place) for place in lines if place),
            variables={name: short_text(value, own_text) for name, value in self._variables().items()},
            commands=tuple(tracer.commands),
            visits=tuple(
                Visit(
                    self._line(place),
                    tracer.last_line_of(place),
                    count,
                    ", ".join(short_text(v, own_text) for v in assigned.get(place, ())),
                )
                for place, count in tracer.counts.items()
            ),
            waits=self._waits and self._line(self._waits),
            text_key=text_key_of(self._source),
        )

    def _line(self, place: Place) -> Line:
        return Line(name_within(self._source, place[0]), place[1])

    def _variables(self) -> dict[str, object]:
        """A name that is taken already gets that of its function or its file before it."""
        found: dict[str, object] = {}
        for owner, names in self._scopes():
            for name, value in names.items():
                is_shown = name.isidentifier() and name != "_" and not name.startswith("__")
                if is_shown and (_is_value(value) or name == "memory") and len(found) < _MOST_VARIABLES:
                    found[name if found.get(name, value) is value else f"{owner}.{name}"] = value
        return found

    def _scopes(self) -> Iterator[tuple[str, dict[str, object]]]:
        scopes, ran = self._tracer.scopes, {file for file, _ in self._tracer.counts}
        for part in (self._source, *self._source.helpers.values()):
            if part is self._source or part.file in ran:
                own = assigned_in(tree) if (tree := tree_of(part.text)) else set()
                names = self._modules.get(part.file, {})
                yield PurePath(part.file).stem, {name: value for name, value in names.items() if name in own}
            yield from ((code.co_name, scopes[code]) for code in reversed(scopes) if code.co_filename == part.file)


def name_within(script: ScriptSource, file: str) -> str:
    folder = PurePath(script.file).parent
    return (
        PurePath(file).relative_to(folder).as_posix() if PurePath(file).is_relative_to(folder) else PurePath(file).name
    )


def _is_value(value: object) -> bool:
    return not issubclass(type(value), (*_NO_VALUES, type))


def _guarded_repr(attempt: Attempt | None) -> OwnText:
    deadline, failed = time.monotonic() + _ALL_REPRS_TIME, set[type]()

    def own_text(value: object) -> str | None:
        texts: list[str] = []
        if attempt is None or type(value) in failed or time.monotonic() > deadline:
            return None
        if attempt(lambda: texts.append(str.__str__(repr(value)))):
            failed.add(type(value))
        return texts[0] if texts else None

    return own_text
