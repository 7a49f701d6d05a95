"""The motor's law. Each function takes numbers for one wheel, or arrays for a crowd. Vectors are complex numbers."""

import math
from typing import Any


def response(lag: float, dt: float) -> float:
    """The share of the way to its target speed that a wheel covers in one step."""
    return 1 - math.exp(-dt / lag) if lag else 1.0


def advance(wheel: Any, dt: float, share: float, facing: Any, velocity: Any, turn: Any) -> Any:
    """Moves `wheel.travel` and `wheel.speed` on by a step, and returns the velocity at which its tread carries it.

    The solver moves bodies first and then finds velocities, so `facing` is the chassis's heading after the step.
    What it finds lasts for a step with a further `turn`, so it is pointed at the middle of that step.
    """
    wheel.travel += wheel.speed * dt
    wheel.speed += (wheel.target - wheel.speed) * share
    return wheel.speed * (wheel.along * facing) + velocity * (0.5j * turn)
