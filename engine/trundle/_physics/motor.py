"""The motor's law. `advance` and `ground_speed` take numbers for one wheel, or arrays for a crowd.

Vectors are complex numbers.
"""

import math
from typing import Any

from trundle._formats.robots.model import Model


def response(model: Model, dt: float) -> float:
    """The share of the way to its target speed that a wheel covers in one step."""
    lag = model.motor.lag
    return 1 - math.exp(-dt / lag) if lag and not model.motor.stall_torque else 1.0


def advance(wheel: Any, dt: float, share: Any, facing: Any, drift: Any) -> Any:
    """Moves `wheel.travel` and `wheel.speed` on by a step, and returns the velocity at which its tread carries it.

    The solver moves bodies first and then finds velocities, so `facing` is the chassis's heading after the step.
    What it finds lasts for a step in which the robot turns further, so `drift` points it at the middle of that step.
    """
    speed = wheel.speed
    wheel.travel += speed * dt
    wheel.speed = speed = speed + (wheel.target - speed) * share
    return wheel.along * facing * speed + drift


def target_speed(power: float, dead_band: float, top_speed: float) -> float:
    """The speed that a power gives in the end, for one wheel."""
    if power > dead_band:
        return (power - dead_band) / (1 - dead_band) * top_speed
    return (power + dead_band) / (1 - dead_band) * top_speed if power < -dead_band else 0.0


def ground_speed(wheel: Any, forward: Any, left: Any, turn_rate: Any) -> tuple[Any, Any]:
    """How fast the floor turns a wheel, and slides across it, given the velocity of the robot's origin."""
    ahead, aside = forward - turn_rate * wheel.y, left + turn_rate * wheel.x
    cos, sin = wheel.along.real, wheel.along.imag
    across = aside * cos - ahead * sin
    return ahead * cos + aside * sin + across * wheel.slope, across


class DcMotor:
    """Its force is in proportion to how far its wheel is from the speed that its power would give with no load."""

    def __init__(self, model: Model, radius: float) -> None:
        assert model.motor.stall_torque is not None
        self.damping = model.motor.stall_torque / radius / model.motor.max_speed  # newtons for each m/s
        self._lag = model.motor_lag
        self._speed = self._force = 0.0  # in the last step

    def stop(self) -> None:
        self._speed = self._force = 0.0

    def force(self, target: float, speed: float, dt: float, most: float) -> float:
        """The mean force towards `target` over the next step. It can pass no more than `most` to the floor.

        The speed changes within a step, by as much as the load lets it. The load is taken to be that of the last step,
        which makes the sum exact both for a robot that runs free and for one that pushes a wall.
        """
        load = self._force - self.damping * self._lag * (speed - self._speed) / dt
        unloaded = -math.expm1(-dt / self._lag) * self._lag / dt
        sign = math.copysign(1.0, target - speed)
        force = max(sign * (unloaded * self.damping * (target - speed) + (1 - unloaded) * load), 0.0)
        self._speed, self._force = speed, sign * min(force, most)
        return force
