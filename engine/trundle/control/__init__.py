"""Parts that controllers share."""

from trundle._geometry import wrap_angle
from trundle.control._line import line_darkness
from trundle.control._odometry import Odometry
from trundle.control._pid import PID, clamp
from trundle.control._states import StateMachine

__all__ = ["PID", "Odometry", "StateMachine", "clamp", "line_darkness", "wrap_angle"]
