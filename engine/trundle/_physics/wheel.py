"""A driven wheel: a motor, and a tyre whose grip the solver works out together with every contact."""

import cmath
import math

import pymunk

from trundle._formats.robots.model import Model, Wheel
from trundle._physics import native
from trundle._physics.floor import Floor
from trundle._physics.motor import DcMotor
from trundle._physics.shapes import GRAVITY, as_friction

# A pin joint acts along the line between its ends. From this far, that line is the direction of the far end alone.
FAR = 1e9
COASTING_FRICTION = 0.05  # of its weight, from the gears and the tyres


def is_weak(model: Model, wheel: Wheel, floor: Floor) -> bool:
    """Whether its motor, while it is on, can ever be weaker than its tyre."""
    motor, grip = model.motor, model.body.mass * GRAVITY / len(model.wheels) * wheel.grip * floor.best_friction
    return bool(motor.stall_torque) or (motor.max_torque is not None and motor.max_torque / wheel.radius < grip)


class DrivenWheel:
    """The chassis is tied, with limited force, to a weightless carrier that moves as the tread would carry it.

    Where the motor is stronger than the grip, that force is a friction circle and the wheel spins when it is used up.
    Where the motor is weaker, the circle shrinks to the motor's force, a second joint supplies the rest of the grip
    sideways, and the wheel stalls instead. A mecanum or omni wheel has only that second joint, along its slant.
    A wheel that is not driven has a motor of no force, so it rolls freely and grips sideways.
    """

    __slots__ = (
        "_circle", "_coasting_force", "_dc", "_friction", "_heading", "_limit", "_line", "_load", "_motor_force",
        "_per_force", "_slant", "along", "axis", "bias", "carrier", "clearance", "grips_sideways", "handle",
        "has_varying_force", "looked_at", "may_stall", "radius", "share", "slope", "speed", "state", "target",
        "top_speed", "travel", "x", "y",
    )  # fmt: skip

    def __init__(
        self,
        space: pymunk.Space,
        chassis: pymunk.Body,
        wheel: Wheel,
        model: Model,
        gain: float,
        floor: Floor,
    ) -> None:
        motor, load = model.motor, model.body.mass * GRAVITY / len(model.wheels)
        self.x, self.y, heading = wheel.pose
        self.along = cmath.rect(1.0, heading)
        self.radius = wheel.radius
        self.target = 0.0  # m/s at the tread, as are `speed` and `slip`
        self.speed = 0.0
        self.travel = 0.0  # metres of tread that have gone by
        self.may_stall = False
        self.bias = 0j  # added to its carrier's velocity, in the robot's frame
        self.top_speed = motor.max_speed * wheel.gain * gain
        self._load = load * wheel.grip
        self._motor_force = math.inf if motor.max_torque is None else motor.max_torque / wheel.radius
        if not wheel.driven:
            self._motor_force = 0.0
        self._limit = self._motor_force
        self._dc = DcMotor(model, wheel.radius) if motor.stall_torque and wheel.driven else None
        self._coasting_force = COASTING_FRICTION * load if motor.when_off == "coast" and wheel.driven else None
        self.has_varying_force = self._dc is not None or self._coasting_force is not None
        self._per_force = 1 / math.cos(wheel.slant or 0.0)  # a slanted joint needs more than the tread gives
        self.share = 1.0  # of the motor's speed, which a car's differential gives it
        self._heading = heading
        self._friction = math.nan
        self.carrier = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
        space.add(self.carrier)
        self.handle, self.state = native.handle(self.carrier), native.state_of(self.carrier)
        self.slope = math.tan(wheel.slant or 0.0)
        self._slant = math.pi / 2 if wheel.slant is None else wheel.slant
        self.axis = 0j  # of the second joint, if it has one
        self._circle: pymunk.Constraint | None = None
        self._line: pymunk.Constraint | None = None
        if wheel.slant is None:
            self._circle = as_friction(self._driving_joint(chassis), 0)
            space.add(self._circle)
        else:
            self._motor_force /= math.cos(self._slant)
        if self._circle is None or self.has_varying_force or not wheel.driven or is_weak(model, wheel, floor):
            self.carrier.position = (0, FAR)
            self._line = as_friction(pymunk.PinJoint(self.carrier, chassis, (0, 0), wheel.at), 0)
            space.add(self._line)
            self.axis = cmath.rect(1.0, heading + self._slant)
        self.grips_sideways = wheel.slant is None
        self.looked_at, self.clearance = 0j, 0.0  # where its friction was last looked up, and how far that holds
        self.set_friction(floor.friction)

    def _driving_joint(self, chassis: pymunk.Body) -> pymunk.Constraint:
        return pymunk.PivotJoint(self.carrier, chassis, (0, 0), (self.x, self.y))

    def stop(self) -> None:
        self.speed = 0.0
        if self._dc is not None:
            self._dc.stop()

    def steer(self, angle: float, share: float) -> None:
        self.share, self.along = share, cmath.rect(1.0, self._heading + angle)
        if self.axis:
            self.axis = cmath.rect(1.0, self._heading + angle + self._slant)

    def feel_floor(self, floor: Floor, place: complex) -> None:
        self.looked_at, self.clearance = place, floor.clearance_at(place)
        self.set_friction(floor.friction_at(place.real, place.imag))

    def vary_force(self, ground: float, across: float, speed: float, dt: float) -> float:
        """Sets the motor's force for one step, and returns the wheel's speed. See `ground_speed` for the first two."""
        force = self._limit
        if is_coasting := self._coasting_force is not None and self.target == 0.0:
            force = self._coasting_force or 0.0
        if self._dc is not None:
            grip = self._friction * self._load / self._per_force
            wanted = self._dc.force(self.target, ground, dt, min(force, grip))
            force = force if is_coasting else min(force, wanted)
            speed = self.target - math.copysign(grip / self._dc.damping, self.target - ground)  # if it spins
        self._motor_force = force * self._per_force
        self._share_grip()
        return ground if self.may_stall else speed

    def set_friction(self, friction: float) -> None:
        if friction != self._friction:
            self._friction = friction
            self._share_grip()

    def _share_grip(self) -> None:
        grip = self._friction * self._load
        self.may_stall = self._motor_force < grip or not self._motor_force
        driving = min(grip, self._motor_force)
        if self._circle is not None:
            self._circle.max_force = driving
        if self._line is not None:
            self._line.max_force = driving if self._circle is None else grip - driving
