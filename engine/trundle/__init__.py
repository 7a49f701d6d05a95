"""Trundle, a 2D robot simulator.

A script needs `Robot` and `param`, and `trundle.control` has parts to build it from. `load` runs a world from Python.
"""

from trundle._errors import InputError
from trundle._geometry import Pose
from trundle._knowledge import Fix, Sighting
from trundle._run import Run, load
from trundle._scripting.params import param
from trundle._scripting.robot import Robot
from trundle._simulation.result import Result

__all__ = ["Fix", "InputError", "Pose", "Result", "Robot", "Run", "Sighting", "load", "param"]
