"""After a reload, moves what a script still holds over to its new classes and functions."""

import dataclasses
from collections import deque
from contextlib import suppress
from enum import Enum
from types import FunctionType, MethodType, SimpleNamespace
from typing import Any

from trundle._scripts.runtime.modules import Namespaces


class Migration:
    def __init__(self, namespaces: Namespaces) -> None:
        self._namespaces = namespaces
        self._seen: dict[int, object] = {}

    def memory_from(self, old: Any, fresh: Any) -> Any:
        if not isinstance(old, type) or not isinstance(fresh, type):
            return _merged(self.carry(old), fresh)
        # A bare `class memory:` keeps its values on the class itself.
        for name, value in vars(old).items():
            if not name.startswith("__") and "__get__" not in dir(type(value)):
                setattr(fresh, name, self.carry(value))
        return fresh

    def carry(self, value: Any) -> Any:
        """The value, updated in place where that is possible, or else its successor."""
        # A list of work, not recursion: a script's memory may be a chain of any length.
        unvisited: list[Any] = []
        value = self._successor(value, unvisited)
        while unvisited:
            self._update(unvisited.pop(), unvisited)
        return value

    def _is_own(self, definition: Any) -> bool:
        return definition.__module__ in self._namespaces

    def _counterpart(self, definition: Any) -> Any:
        first, *rest = definition.__qualname__.split(".")
        found = self._namespaces.get(definition.__module__, {}).get(first)
        for name in rest:
            found = getattr(found, name, None)  # the new text may have dropped it
        return found

    def _successor(self, value: Any, unvisited: list[Any]) -> Any:
        if value is None or type(value) in (str, int, float, bool):
            return value
        if isinstance(value, Enum):
            return getattr(self._counterpart(type(value)), value.name or "", value)  # it too may have been dropped
        if isinstance(value, FunctionType | type):
            return self._counterpart(value) or value
        if isinstance(value, MethodType):
            return MethodType(self._successor(value.__func__, unvisited), self._successor(value.__self__, unvisited))
        if type(value) is tuple:
            items = tuple(self._successor(item, unvisited) for item in value)
            return value if all(new is old for new, old in zip(items, value, strict=True)) else items
        if id(value) not in self._seen:
            self._seen[id(value)] = value
            unvisited.append(value)
        return value

    def _update(self, value: Any, unvisited: list[Any]) -> None:
        if isinstance(value, dict):
            pairs = [(self._successor(key, unvisited), self._successor(item, unvisited)) for key, item in value.items()]
            value.clear()
            for key, item in pairs:
                value[key] = item
        elif isinstance(value, list | deque | set):
            items = [self._successor(item, unvisited) for item in value]
            value.clear()
            value.update(items) if isinstance(value, set) else value.extend(items)
        cls = type(value)
        if isinstance(new := self._counterpart(cls), type) and new is not cls:
            with suppress(TypeError):  # one with other __slots__ keeps its class, whose methods are refreshed
                object.__setattr__(value, "__class__", new)
                _add_new_fields(value)
        may_hold_own = self._is_own(cls) or cls.__module__.startswith("trundle.control") or cls is SimpleNamespace
        if may_hold_own and _has_dict(value):
            self._successor(vars(value), unvisited)


def _has_dict(value: object) -> bool:
    return hasattr(value, "__dict__")  # the user's class may have slots


def _is_set(value: object, field: str) -> bool:
    return hasattr(value, field)  # an object of the earlier text lacks the new text's fields


def _add_new_fields(value: Any) -> None:
    for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
        if not _is_set(value, field.name) and field.default_factory is not dataclasses.MISSING:
            object.__setattr__(value, field.name, field.default_factory())


def _merged(old: Any, fresh: Any) -> Any:
    """Returns the old memory plus the new one's extra fields, or the new one if its type has changed."""
    if type(old).__qualname__ != type(fresh).__qualname__ and old is not None and fresh is not None:
        return old if isinstance(old, int | float) and isinstance(fresh, int | float) else fresh
    if isinstance(old, dict) and isinstance(fresh, dict):
        old.update({key: value for key, value in fresh.items() if key not in old})
    elif type(old) is not type(fresh) and dataclasses.is_dataclass(fresh) and dataclasses.is_dataclass(old):
        # Its slots changed, so it could not take the new class.
        for field in dataclasses.fields(fresh):
            if _is_set(old, field.name):
                object.__setattr__(fresh, field.name, getattr(old, field.name))
        return fresh
    elif _has_dict(old) and _has_dict(fresh) and not isinstance(old, type):
        _merged(vars(old), vars(fresh))
    return old
