"""An infrared proximity sensor: one short ray."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Self

from trundle._core.frame import Rays
from trundle._formats.model import SensorTable, check_range
from trundle._formats.tables import Length, NonNegative
from trundle._parts.sensors.base import ECHO_TIME, NO_ECHO, Noises, Sensor

_NEAREST = 3960  # its own reading at its least range
_FALL = 5.4  # over the whole range, which for the Khepera III is 30 per metre


class InfraredTable(SensorTable, frozen=True, kw_only=True):
    range: Length = 0.2
    min_range: NonNegative = 0.02

    def __post_init__(self) -> None:
        check_range(self.min_range, self.range)


class Infrared(Sensor[InfraredTable, float]):
    table_type = InfraredTable
    has_pin = True

    def prepare(self) -> None:
        table, heading = self.table, self.mount.heading
        self._ray = (*table.at, table.range * math.cos(heading), table.range * math.sin(heading))
        self._reach = math.hypot(*table.at) + table.range

    def measure(self, noise: Sequence[float]) -> float:
        return self.together([self])([noise])[0]

    @classmethod
    def together(cls, sensors: Sequence[Self]) -> Callable[[Noises], list[float]]:
        rays, reach = [sensor._ray for sensor in sensors], max(sensor._reach for sensor in sensors)
        outermost = max(math.hypot(*sensor.table.at) for sensor in sensors)
        limits = [(sensor.table.min_range, sensor.table.range, sensor.table.noise) for sensor in sensors]
        caster, chassis = sensors[0].stage.rays, sensors[0].chassis

        def measure_all(noises: Noises) -> list[float]:
            shares = caster.fan(chassis, rays, reach)
            if caster.is_anything_within(chassis, outermost):
                for index, sensor in enumerate(sensors):
                    if (eye := sensor.eye) != sensor.pose:
                        shares[index] = caster.cast(chassis, eye.position, eye.to_world((sensor.table.range, 0.0)))
            return [
                most if free == 1.0 else min(max(free * most + noise[0] * size, least), most)
                for free, (least, most, size), noise in zip(shares, limits, noises, strict=True)
            ]

        return measure_all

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
        return Rays(self.table.kind, pose.to_world(self.table.at), (end,), (reading < self.table.range,))
