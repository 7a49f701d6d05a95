"""The motor's law. `advance` and `ground_speed` take numbers for one wheel, or arrays for a crowd.

Vectors are complex numbers.
"""

import math
from typing import Any


def response(lag: float, dt: float) -> float:
    """The share of the way to its target speed that a wheel covers in one step."""
    return 1 - math.exp(-dt / lag) if lag else 1.0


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
