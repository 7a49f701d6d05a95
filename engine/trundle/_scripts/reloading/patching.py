"""After a reload, gives a script's earlier functions the new code, for whoever still holds one."""

from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType
from weakref import WeakSet

from trundle._scripts.runtime.modules import Namespaces

_Place = tuple[str, ...]  # the names that lead from a module to a function


class Patcher:
    """It remembers every generation, because `run` may hold one function through any number of saves."""

    def __init__(self) -> None:
        self._versions: dict[_Place, WeakSet[FunctionType]] = {}

    def update(self, namespaces: Namespaces) -> None:
        for place, new in _functions_in(namespaces):
            versions = self._versions.setdefault(place, WeakSet())
            for old in versions:
                if old.__code__.co_freevars == new.__code__.co_freevars:
                    old.__code__ = new.__code__
                    old.__defaults__, old.__kwdefaults__ = new.__defaults__, new.__kwdefaults__
            versions.add(new)


def _functions_in(namespaces: Namespaces) -> Iterator[tuple[_Place, FunctionType]]:
    """Finds the script's own functions: in modules, in classes, and behind decorators."""
    unvisited: list[tuple[_Place, object, tuple[int, ...]]] = [
        ((module, name), value, ()) for module, names in namespaces.items() for name, value in names.items()
    ]
    while unvisited:
        place, value, outer = unvisited.pop()
        if id(value) in outer:
            continue
        if isinstance(value, FunctionType) and value.__globals__.get("__name__") in namespaces:
            # With its own name, so that pointing an alias at another function rewrites neither.
            yield (*place, value.__code__.co_qualname), value
        unvisited += [((*place, name), part, (*outer, id(value))) for name, part in _parts(value, namespaces)]


def _parts(value: object, namespaces: Namespaces) -> Iterator[tuple[str, object]]:
    if isinstance(value, type) and value.__module__ in namespaces:
        yield from vars(value).items()
    elif isinstance(value, staticmethod | classmethod):
        yield "function", value.__func__
    elif isinstance(value, property):
        yield from (("getter", value.fget), ("setter", value.fset))
    elif isinstance(value, FunctionType):
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
            with suppress(ValueError):  # a variable that has no value yet
                if isinstance(cell.cell_contents, FunctionType):
                    yield name, cell.cell_contents
