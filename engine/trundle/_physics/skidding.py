"""Wheels on several axles that do not steer. Their tyres must skid in every turn, and friction must oppose that slip.

The solver's friction circle leans away from the slip, towards the direction in which the body is hardest to move.
That hardly matters to a tyre that only skids by accident, and so two-wheeled robots and cars are spared this work.
"""

import math

import pymunk

from trundle._formats.robots.model import Model, Wheel
from trundle._physics import native
from trundle._physics.floor import Floor
from trundle._physics.wheel import FAR, DrivenWheel, is_weak

_STICKING = 1e-4  # m/s
_USUAL_SLIP = 0.1  # m/s
_NEWTON_STEPS = 12


def wheel_type(model: Model, wheel: Wheel, floor: Floor) -> type[DrivenWheel]:
    tyres = [each for each in model.wheels if each.slant is None]
    must_skid = len(tyres) > 2 and len({each.at[0] for each in tyres}) > 1 and not model.linkage
    if not must_skid or wheel.slant is not None or not wheel.driven:
        return DrivenWheel
    return StallingWheel if is_weak(model, wheel, floor) else SpinningWheel


class SpinningWheel(DrivenWheel):
    """While it is on, its motor is stronger than its grip. Its carrier has a bias that cancels the circle's lean."""

    def __init__(
        self, space: pymunk.Space, chassis: pymunk.Body, wheel: Wheel, model: Model, gain: float, floor: Floor
    ) -> None:
        super().__init__(space, chassis, wheel, model, gain, floor)
        self.has_varying_force = True
        # A push along its arm from the centre of mass cannot turn the body, which makes that the hard direction.
        self._arm = complex(*wheel.at) - complex(*chassis.center_of_gravity)
        self._lean = chassis.mass / (chassis.moment + chassis.mass * abs(self._arm) ** 2)

    def vary_force(self, ground: float, across: float, speed: float, dt: float) -> float:
        if self._coasting_force is not None:
            speed = super().vary_force(ground, across, speed, dt)
        slip = 0j if self.may_stall else complex(speed - ground, -across) * self.along
        self.bias = -self._lean * (slip * self._arm.conjugate()).real * self._arm
        return speed


class StallingWheel(DrivenWheel):
    """Its motor may be the weaker. It has a joint for each direction, and shares its grip between them on each step."""

    def __init__(
        self, space: pymunk.Space, chassis: pymunk.Body, wheel: Wheel, model: Model, gain: float, floor: Floor
    ) -> None:
        super().__init__(space, chassis, wheel, model, gain, floor)
        self.has_varying_force = True
        self._chassis = native.state_of(chassis)
        self._spin = len(model.wheels) * (self.x**2 + self.y**2) / chassis.moment  # m/s² of slip for each newton

    def _driving_joint(self, chassis: pymunk.Body) -> pymunk.Constraint:
        far_ahead = FAR * self.along * (1 - 1j)  # from the carrier, which stands far to the wheel's left
        return pymunk.PinJoint(self.carrier, chassis, (far_ahead.real, far_ahead.imag), (self.x, self.y))

    def vary_force(self, ground: float, across: float, speed: float, dt: float) -> float:
        assert self._circle is not None and self._line is not None
        native.set_angle(self.handle, self._chassis[native.ANGLE] + self._chassis[native.TURN_RATE] * dt)
        grip, across, target = self._friction * self._load, max(abs(across) - _STICKING, 0.0), self.target
        # The forces lag a step behind the slip, so a body that turns very easily would shake if they changed at once.
        ease, sideways = 1 / (1 + self._spin * grip * dt / _USUAL_SLIP), self._line.max_force
        if not across:
            speed = super().vary_force(ground, across, speed, dt)
        else:
            # A tyre that skids sideways can pull only by slipping forwards too.
            is_coasting = self._coasting_force is not None and target == 0.0
            most = (self._coasting_force or 0.0) if is_coasting else self._limit
            slip = min(abs(target - ground), across * most / math.sqrt(grip**2 - most**2) if most < grip else math.inf)
            if self._dc is None or is_coasting:
                slip = slip if most < grip else abs(speed - ground)
                force = grip * slip / math.hypot(slip, across)
            else:
                slip = min(slip, _slip_of_dc_motor(abs(target - ground), across, grip / self._dc.damping))
                most = min(most, grip)
                force = min(self._dc.force(target - math.copysign(slip, target - ground), ground, dt, most), most)
            self.may_stall = most < grip
            if self.may_stall or self._dc is not None:
                speed = ground + math.copysign(slip, target - ground)
            self._circle.max_force += (force - self._circle.max_force) * ease
        driving = min(self._circle.impulse / dt, self._circle.max_force, grip)
        self._line.max_force = sideways + (math.sqrt(grip**2 - driving**2) - sideways) * ease
        return speed


def _slip_of_dc_motor(shortfall: float, across: float, sag: float) -> float:
    """The forward slip at which a tyre passes on just what its motor gives.

    `shortfall` is how far the floor is from the motor's free speed, and `sag` the speed that its whole grip would cost.
    """
    slip = 0.0
    for _ in range(_NEWTON_STEPS):
        whole = math.hypot(slip, across)
        slip += (change := (shortfall - slip - sag * slip / whole) / (1 + sag * across**2 / whole**3))
        if change < slip / 1000:
            break
    return slip
