"""An infrared proximity sensor: one short ray."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Self

from trundle._frame import Rays
from trundle._sensors.base import Noises, Sensor
from trundle._spec.base import Length, NonNegative
from trundle._spec.model import SensorTable, check_range


class InfraredTable(SensorTable, frozen=True, kw_only=True):
    range: Length = 0.2
    min_range: NonNegative = 0.02

    def __post_init__(self) -> None:
        check_range(self.min_range, self.range)


class Infrared(Sensor[InfraredTable, float]):
    table_type = InfraredTable

    def prepare(self) -> None:
        table, heading = self.table, self.mount.heading
        self._ray = (*table.at, table.range * math.cos(heading), table.range * math.sin(heading))
        self._reach = math.hypot(*table.at) + table.range

    def measure(self, noise: Sequence[float]) -> float:
        table = self.table
        (free,) = self.stage.rays.fan(self.chassis, (self._ray,), self._reach)
        if free == 1.0:
            return table.range
        return min(max(free * table.range + noise[0] * table.noise, table.min_range), table.range)

    @classmethod
    def together(cls, sensors: Sequence[Self]) -> Callable[[Noises], list[float]]:
        if any(sensor.table.noise for sensor in sensors):
            return super().together(sensors)
        rays, reach = [sensor._ray for sensor in sensors], max(sensor._reach for sensor in sensors)
        limits = [(sensor.table.min_range, sensor.table.range) for sensor in sensors]
        fan, chassis = sensors[0].stage.rays.fan, sensors[0].chassis
        return lambda _: [
            gap if (gap := free * most) > least else least
            for free, (least, most) in zip(fan(chassis, rays, reach), limits, strict=True)
        ]

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "min_range": self.table.min_range}

    def rays(self, reading: float) -> Rays:
        pose = self.chassis.pose
        end = pose.to_world(self.mount.to_world((reading, 0.0)))
        return Rays(self.table.kind, pose.to_world(self.table.at), (end,), (reading < self.table.range,))
