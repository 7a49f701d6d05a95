"""A car's steering as it moves."""

import math
from collections.abc import Sequence
from random import Random

from trundle._formats.robots.model import Model
from trundle._physics.wheel import DrivenWheel


class Steering:
    def __init__(self, model: Model, wheels: Sequence[DrivenWheel], random: Random) -> None:
        assert model.linkage is not None
        self.wanted = 0.0  # radians of the imagined middle wheel, as is `angle`
        self.angle = 0.0
        self._model, self._wheels, self._speed = model, wheels, model.linkage.speed
        self._trim = math.radians(random.uniform(-1, 1) * model.tolerance.steer_deg)
        self._set_wheels()

    def advance(self, dt: float) -> bool:
        """Turns towards the wanted angle for one tick. Returns whether it moved."""
        if (gap := self.wanted - self.angle) == 0.0:
            return False
        self.angle = self.wanted if abs(gap) <= self._speed * dt else self.angle + math.copysign(self._speed * dt, gap)
        self._set_wheels()
        return True

    def _set_wheels(self) -> None:
        self.angles, shares, _ = self._model.ackermann(self.angle + self._trim)
        for wheel, angle, share in zip(self._wheels, self.angles, shares, strict=True):
            wheel.steer(angle, share)
