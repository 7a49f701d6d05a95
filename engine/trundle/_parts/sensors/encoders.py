"""Wheel encoders. They count the wheels' turning, so slip fools them."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class EncodersTable(SensorTable, frozen=True, kw_only=True):
    can_turn: ClassVar[bool] = False
    ticks_per_turn: Annotated[float, Meta(ge=1, le=1e9)] = 360.0  # a gearbox seldom gives a whole number

    @property
    def count(self) -> float:
        """The ticks in a turn, as an int if that is whole."""
        return int(self.ticks_per_turn) if self.ticks_per_turn % 1 == 0 else self.ticks_per_turn


class Encoders(Sensor[EncodersTable, tuple[int, ...]]):
    table_type = EncodersTable
    reader = "read_wheel_encoders()"

    def prepare(self) -> None:
        self.noise_width = len(self.chassis.wheels)

        self._per_radian = self.table.ticks_per_turn / math.tau

    def measure(self, noise: Sequence[float]) -> tuple[int, ...]:
        ticks, size = [], self.table.noise
        for index, wheel in enumerate(self.chassis.wheels):
            ticks.append(round(wheel.travel / wheel.radius * self._per_radian + noise[index] * size))
        return tuple(ticks)

    def nominal(self) -> dict[str, Any]:
        return {"ticks_per_turn": self.table.count}
