"""Keeps what one script changes in shared libraries from reaching the engine, other robots and later runs."""

import contextvars
import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

_ABSENT = object()
# Settings of the whole process, by the call that changes each.
_SETTINGS: dict[str, tuple[Callable[[], Any], Callable[[Any], None]]] = {
    "chdir": (os.getcwd, os.chdir),
    "setrecursionlimit": (sys.getrecursionlimit, sys.setrecursionlimit),
}


class Isolation:
    """Swaps the script's own values in while it runs, and the process's back in afterwards.

    The `own_...` methods are called while the script runs. Each notes the present value as the one to come back to.
    """

    def __init__(self) -> None:
        self.usual_stdout: object = None  # once the script may have redirected it
        self.log_handlers: list[Any] = []  # those that the script gives the root logger
        self.context = contextvars.Context()  # numpy's error handling and decimal's precision live here
        self._entries: dict[int, tuple[dict[str, Any], dict[str, Any]]] = {}  # a dictionary, and what is swapped out
        self._settings: dict[object, list[Any]] = {}  # how to read one, how to write it, and what is swapped out

        self._replaced: list[tuple[dict[str, Any], dict[str, Any], dict[str, Any]]] = []  # the script's, and the usual
        self._has_folder = False
        self.is_in = False
        self.is_needed = False  # for a tick; until then only its modules' names are swapped, which only libraries see

    def enter(self) -> None:
        if not self.is_in:
            self.is_in = True
            for names, own, _ in self._replaced:
                names.update(own)
            self._swap()

    def leave(self) -> None:
        self.is_in = False
        self._swap()
        for names, _, usual in self._replaced:
            names.update(usual)

    def own_entry(self, names: dict[str, Any], name: str) -> None:
        self.enter()
        self.is_needed |= names is not sys.modules
        _, outside = self._entries.setdefault(id(names), (names, {}))
        outside.setdefault(name, names.get(name, _ABSENT))

    def replace_functions(self, names: dict[str, Any], changes: dict[str, Any]) -> None:
        """As `replace`, but much quicker to swap, for names whose usual values never change."""
        self.enter()
        self.is_needed = True
        if changes := {name: value for name, value in changes.items() if names[name] is not value}:
            self._replaced.append((names, changes, {name: names[name] for name in changes}))
            names.update(changes)

    def replace(self, names: dict[str, Any], changes: dict[str, Any]) -> None:
        for name in changes:
            self.own_entry(names, name)
        names.update(changes)

    def own_class_attribute(self, cls: type, name: str) -> None:
        self._own_setting((cls, name), lambda: vars(cls).get(name, _ABSENT), partial(_set_attribute, cls, name))

    def own_settings_in(self, file: str, names: frozenset[str]) -> None:
        """Swapping a setting on every tick takes time, so only those among a script's `names` are swapped."""
        for call in sorted(_SETTINGS.keys() & names):
            self._own_setting(call, *_SETTINGS[call])
        if "warnings" in names:
            self.replace(vars(warnings), {"filters": list(warnings.filters)})
        if not names.isdisjoint(("stdout", "redirect_stdout")):
            self.own_entry(vars(sys), "stdout")
            self.usual_stdout = self.usual_stdout or sys.stdout
        if "argparse" in names:
            self.replace(vars(sys), {"argv": [file]})
        if "logging" in names:
            self.replace(vars(import_module("logging").root), {"handlers": self.log_handlers})

    def own_folder(self, path: str) -> None:
        """Makes it the current one while the script runs, until the script itself picks another."""
        if not self._has_folder:
            self._has_folder = True
            self._own_setting("chdir", *_SETTINGS["chdir"])
            os.chdir(path)

    def leave_folder(self) -> None:
        """Called outside the script, before its folder is removed."""
        if self._has_folder:
            self._settings.pop("chdir", None)

    def own_numpy_random(self, seed: int) -> None:
        import numpy.random

        names, generator = vars(numpy.random), numpy.random.RandomState(seed)
        methods = {name: getattr(generator, name) for name in {*numpy.random.__all__} & {*dir(generator)}}
        self.replace_functions(names, methods | dict.fromkeys(("ranf", "sample"), generator.random_sample))
        self.replace_functions(vars(names["mtrand"]), {"_rand": generator})  # where SciPy and scikit-learn look for it

    def _own_setting(self, key: object, read: Callable[[], Any], write: Callable[[Any], None]) -> None:
        self.enter()
        self.is_needed = True
        self._settings.setdefault(key, [read, write, read()])

    def _swap(self) -> None:
        for names, other in self._entries.values():
            for name, value in other.items():
                other[name] = names.get(name, _ABSENT)
                if value is _ABSENT:
                    names.pop(name, None)
                else:
                    names[name] = value
        for setting in self._settings.values():
            read, write, value = setting
            if (present := read()) is not value:
                setting[2] = present
                write(value)


def _set_attribute(cls: type, name: str, value: object) -> None:
    if value is _ABSENT:
        delattr(cls, name)
    else:
        setattr(cls, name, value)
