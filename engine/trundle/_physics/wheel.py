"""A driven wheel: a motor, and a tyre whose grip the solver works out together with every contact."""

import cmath
import math

import pymunk

from trundle._formats.model import Motor, Wheel
from trundle._physics.floor import Floor
from trundle._physics.shapes import as_friction

# A pin joint acts along the line between its ends. From this far, that line is the direction of the far end alone.
_FAR = 1e9
# The property's own setter, which skips the Python __setattr__ that pymunk puts before it.
_set_velocity = vars(pymunk.Body)["velocity"].fset


class DrivenWheel:
    """The chassis is tied, with limited force, to a weightless carrier that moves as the tread would carry it.

    Where the motor is stronger than the grip, that force is a friction circle and the wheel spins when it is used up.
    Where the motor is weaker, the circle shrinks to the motor's force, a second joint supplies the rest of the grip
    sideways, and the wheel stalls instead. A mecanum or omni wheel has only that second joint, along its slant.
    """

    def __init__(
        self,
        space: pymunk.Space,
        chassis: pymunk.Body,
        wheel: Wheel,
        motor: Motor,
        load: float,
        gain: float,
        floor: Floor,
    ) -> None:
        self.x, self.y, heading = wheel.pose
        self.along = cmath.rect(1.0, heading)
        self.radius = wheel.radius
        self.target = 0.0  # m/s at the tread, as are `speed` and `slip`
        self.speed = 0.0
        self.travel = 0.0  # metres of tread that have gone by
        self.may_stall = False
        self._motor = motor
        self._top_speed = motor.max_speed * wheel.gain * gain
        self._load = load * wheel.grip
        self._motor_force = math.inf if motor.max_torque is None else motor.max_torque / wheel.radius
        self._friction = math.nan

        self.carrier = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
        space.add(self.carrier)
        self._slant = math.pi / 2 if wheel.slant is None else wheel.slant
        self._axis = cmath.rect(1.0, heading + self._slant)
        self._circle: pymunk.Constraint | None = None
        self._line: pymunk.Constraint | None = None
        if wheel.slant is None:
            self._circle = as_friction(pymunk.PivotJoint(self.carrier, chassis, (0, 0), wheel.at), 0)
            space.add(self._circle)
        else:
            self._motor_force /= math.cos(self._slant)
        if self._circle is None or self._motor_force < self._load * floor.best_friction:
            self.carrier.position = (0, _FAR)
            self._line = as_friction(pymunk.PinJoint(self.carrier, chassis, (0, 0), wheel.at), 0)
            space.add(self._line)
        self.is_plain = self._line is None
        self.set_friction(floor.friction)

    def set_power(self, power: float) -> None:
        dead_band = self._motor.dead_band
        self.target = math.copysign(max(abs(power) - dead_band, 0.0) / (1 - dead_band), power) * self._top_speed

    def set_friction(self, friction: float) -> None:
        if friction == self._friction:
            return
        self._friction = friction
        grip = friction * self._load
        self.may_stall = self._motor_force < grip
        driving = min(grip, self._motor_force)
        if self._circle is not None:
            self._circle.max_force = driving
        if self._line is not None:
            self._line.max_force = driving if self._circle is None else grip - driving

    def aim(self, velocity: complex, facing: complex) -> None:
        """Sets the carrier moving, for a chassis that faces this way."""
        _set_velocity(self.carrier, (velocity.real, velocity.imag))
        if self._line is not None:
            axis = self._axis * facing
            self.carrier.position = (axis.real * _FAR, axis.imag * _FAR)

    def ground_velocity(self, forward: float, left: float, turn_rate: float) -> tuple[float, float]:
        """Along and across the wheel, given the velocity of the robot's origin in its own frame."""
        ahead, aside = forward - turn_rate * self.y, left + turn_rate * self.x
        cos, sin = self.along.real, self.along.imag
        along, across = ahead * cos + aside * sin, aside * cos - ahead * sin
        return (along, across) if self._circle is not None else (along + across * math.tan(self._slant), 0.0)
