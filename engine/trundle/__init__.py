"""Trundle, a 2D robot simulator.

A script needs `Robot` and `param`, and `trundle.control` has parts to build it from. `load` runs a world from Python.
"""

import atexit as _atexit
import typing as _typing

from trundle._errors import InputError
from trundle._geometry import Pose
from trundle._knowledge import Fix, Sighting
from trundle._scripting import hooks as _hooks
from trundle._scripting.params import param
from trundle._scripting.robot import Robot
from trundle._simulation.result import Result

if _typing.TYPE_CHECKING:
    from trundle._run import Run, load

__all__ = ["Fix", "InputError", "Pose", "Result", "Robot", "Run", "Sighting", "load", "param"]

_atexit.register(_hooks.advise_if_started_by_python)

if not _typing.TYPE_CHECKING:

    def __getattr__(name):
        """The engine is imported only when it is asked for, so that the command line starts quickly."""
        if name not in ("Run", "load"):
            raise AttributeError(f"module 'trundle' has no attribute '{name}'")
        from trundle import _run

        return getattr(_run, name)
