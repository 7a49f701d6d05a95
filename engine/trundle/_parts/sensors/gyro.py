"""A rate gyro, with a bias that wanders."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from trundle._formats.reading.tables import NonNegative
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class GyroTable(SensorTable, frozen=True, kw_only=True):
    can_turn: ClassVar[bool] = False
    bias_deg: NonNegative = 0.0  # per second; the spread of the bias that a run starts with
    drift_deg: NonNegative = 0.0  # per second; the spread of how far the bias wanders in one second
    scale_error: Annotated[float, Meta(ge=0, le=0.5)] = 0.0  # it reads up to this share too high or too low


class Gyro(Sensor[GyroTable, float]):
    table_type = GyroTable
    reader = "read_gyro()"
    flaws = ("bias_deg", "drift_deg", "scale_error")
    remembers = True
    noise_width = 2

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": math.radians(0.05), "bias_deg": 0.05, "drift_deg": 0.005, "scale_error": 0.03}

    def prepare(self) -> None:
        self._bias = self.random.gauss(0.0, math.radians(self.table.bias_deg))
        self._scale = 1 + self.random.uniform(-1, 1) * self.table.scale_error
        self._drift = math.radians(self.table.drift_deg)
        self._time = self._turned = 0.0

    def measure(self, noise: Sequence[float]) -> float:
        # The mean rate since the last sample, as a real gyro's filter gives: summing it loses no turning.
        now, turned = self.stage.time, self.chassis.turned
        elapsed = now - self._time
        rate = (turned - self._turned) / elapsed if elapsed else 0.0
        self._time, self._turned = now, turned
        self._bias += noise[1] * self._drift * math.sqrt(elapsed)
        return rate * self._scale + self._bias + noise[0] * self.table.noise
