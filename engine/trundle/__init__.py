"""Trundle, a 2D robot simulator.

A script needs `Robot` and `param`, and `trundle.control` has parts to build it from. A referee needs `Game`.
`load` runs a world from Python.
"""

import atexit as _atexit
import sys as _sys
import types as _types
import typing as _typing

from trundle._core.shadowing import LibrariesFirst as _LibrariesFirst

with _LibrariesFirst(["random"]):
    from trundle._core.errors import InputError
    from trundle._core.geometry import Pose
    from trundle._core.result import Result
    from trundle._core.robot_info import Color, Fix, Sighting
    from trundle._scripts.game import Game, LapCounter
    from trundle._scripts.layout import Layout
    from trundle._scripts.params import param
    from trundle._scripts.pieces import Piece, Player
    from trundle._scripts.robot import Robot

if _typing.TYPE_CHECKING:
    from trundle._api import Run, load

__all__ = [
    "Color",
    "Fix",
    "Game",
    "InputError",
    "LapCounter",
    "Layout",
    "Piece",
    "Player",
    "Pose",
    "Result",
    "Robot",
    "Run",
    "Sighting",
    "load",
    "param",
]


def _launch(world: object) -> None:
    _atexit.unregister(_advise_if_started_by_python)
    with _LibrariesFirst(_sys.stdlib_module_names):
        from trundle._cli.launch import launch

        launch(world)


def _advise_if_started_by_python() -> None:
    """With `run` or `step`, `python mine.py` defines them and ends, in a silence that explains nothing."""
    names = vars(_sys.modules["__main__"])
    if not any(isinstance(names.get(hook), _types.FunctionType) for hook in ("run", "step")):
        return
    if names.keys() & {"trundle", "load"}:
        return
    if "Game" in names:
        print("Trundle runs this referee, not Python. Play the world that names it: trundle play", file=_sys.stderr)
    elif names.keys() & {"Robot", "param"}:
        print(f"Trundle runs this script, not Python. Try: trundle play obstacles -c {_sys.argv[0]}", file=_sys.stderr)


Robot._launch = _launch
_atexit.register(_advise_if_started_by_python)

# A pickle names the module that its classes were in, and these are where Trundle 0.1 had them.
_MOVED = {
    "_geometry": "geometry",
    "_knowledge": "robot_info",
    "_simulation.result": "result",
    "_spec.tile_map": "tile_map",
}
_sys.modules.update({f"trundle.{old}": _sys.modules[f"trundle._core.{new}"] for old, new in _MOVED.items()})

if not _typing.TYPE_CHECKING:

    def __getattr__(name):
        """The engine is imported only when it is asked for, so that the command line starts quickly."""
        if name not in ("Run", "load"):
            raise AttributeError(f"module 'trundle' has no attribute '{name}'")
        from trundle import _api

        return getattr(_api, name)
