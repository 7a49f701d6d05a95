import math
from dataclasses import dataclass


def clamp(value: float, low: float, high: float) -> float:
    """The value, held between `low` and `high`."""
    return low if value < low else high if value > high else value


@dataclass
class PID:
    """Turns an error into a correction. The gains come with each update, so that an edit to them acts at once."""

    integral: float = 0.0
    last_error: float | None = None

    def update(
        self, error: float, dt: float, kp: float, ki: float = 0.0, kd: float = 0.0, limit: float = math.inf
    ) -> float:
        """The correction, at most `limit` either way. The integral rests at the limit, so it cannot wind up."""
        change = 0.0 if self.last_error is None else (error - self.last_error) / dt
        self.last_error = error
        integral = self.integral + ki * error * dt
        correction = kp * error + integral + kd * change
        if abs(correction) <= limit or correction * error < 0:
            self.integral = integral
        return clamp(correction, -limit, limit)

    def reset(self) -> None:
        self.integral, self.last_error = 0.0, None
