"""An infrared proximity sensor: one short ray."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Self

from trundle._core.frame import Rays
from trundle._formats.reading.tables import Length, NonNegative
from trundle._formats.robots.model import SensorTable, check_range
from trundle._parts.sensors.base import ECHO_TIME, NO_ECHO, Sensor
from trundle._physics.fan_layout import Ray

_NEAREST = 3960  # its own reading at its least range
_FALL = 5.4  # over the whole range, which for the Khepera III is 30 per metre


class InfraredTable(SensorTable, frozen=True, kw_only=True):
    range: Length = 0.2
    min_range: NonNegative = 0.02

    def __post_init__(self) -> None:
        check_range(self.min_range, self.range)


class Infrared(Sensor[InfraredTable, float]):
    table_type = InfraredTable
    reader = "read_distances()[{number}]"
    has_pin = True

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.01 * table.range}

    def prepare(self) -> None:
        if (table := self.table).on is not None:
            return  # the rays of a fan never turn
        self._fan = self.stage.fans.of(self.chassis)
        # Noise is added to the true distance, so a noisy one is held to its least range only afterwards.
        self._index = self._fan.add(Ray(self.mount, self._anchor, 0.0 if table.noise else table.min_range, table.range))

    def measure(self, noise: Sequence[float]) -> float:
        if (table := self.table).on is None:
            gap = self._fan.distances()[self._index]
        else:
            x, y, heading = self.eye
            gap, _ = self.stage.rays.strike(self.chassis, (x, y), heading, table.range)
        return gap if gap == table.range else min(max(gap + noise[0] * table.noise, table.min_range), table.range)

    @classmethod
    def together(cls, sensors: Sequence[Self]) -> Callable[[Sequence[float]], list[float]] | None:
        if any(sensor.table.on is not None for sensor in sensors):
            return None
        distances = sensors[0]._fan.distances
        limits = [(sensor.table.min_range, sensor.table.range, sensor.table.noise) for sensor in sensors]
        if not any(size for _, _, size in limits):
            return lambda _: distances().copy()
        return lambda noises: [
            most if true == most or (gap := true + noise * size) > most else gap if gap > least else least
            for true, (least, most, size), noise in zip(distances(), limits, noises, strict=True)
        ]

    def native(self, distance: float) -> int:
        """A distance in the sensor's own units."""
        table = self.table
        return math.ceil(_NEAREST * math.exp(-_FALL * (distance - table.min_range) / (table.range - table.min_range)))

    def pin_signal(self, reading: float, is_inverted: bool) -> tuple[int, int]:
        return self.native(reading) // 4, round(reading * ECHO_TIME) if reading < self.table.range else NO_ECHO

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "min_range": self.table.min_range}

    def rays(self, reading: float) -> Rays:
        pose = self.chassis.pose
        end = pose.to_world(self.mount.to_world((reading, 0.0)))
        return Rays(self.table.kind, pose.to_world(self.mount), (end,), (reading < self.table.range,))
