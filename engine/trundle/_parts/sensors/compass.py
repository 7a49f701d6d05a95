"""A compass, which reads the direction that it faces."""

import math
from collections.abc import Sequence
from typing import Any

from trundle._core.geometry import wrap_angle
from trundle._formats.reading.tables import NonNegative
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class CompassTable(SensorTable, frozen=True, kw_only=True):
    bias_deg: NonNegative = 0.0  # the spread of the fixed error that a run starts with


class Compass(Sensor[CompassTable, float]):
    table_type = CompassTable
    flaws = ("bias_deg",)

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": math.radians(0.5), "bias_deg": 1.5}

    def prepare(self) -> None:
        self._bias = self.random.gauss(0.0, math.radians(self.table.bias_deg))

    def measure(self, noise: Sequence[float]) -> float:
        return wrap_angle(self.pose.heading + self._bias + noise[0] * self.table.noise)
