"""Trundle, a 2D robot simulator. A script needs `Robot` and `param`; `trundle.control` has parts to build it from."""

from trundle._geometry import Pose
from trundle._knowledge import Fix, Sighting
from trundle._scripting.params import param
from trundle._scripting.robot import Robot

__all__ = ["Fix", "Pose", "Robot", "Sighting", "param"]
