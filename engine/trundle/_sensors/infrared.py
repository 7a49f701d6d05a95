"""An infrared proximity sensor: one short ray."""

import math
from collections.abc import Sequence
from typing import Any

from trundle._frame import Rays
from trundle._sensors.base import Sensor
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
        self._tip = self.mount.to_world((self.table.range, 0.0))
        self._reach = max(self.chassis.model.radius, math.hypot(*self.table.at)) + self.table.range

    def measure(self, noise: Sequence[float]) -> float:
        table, chassis, rays = self.table, self.chassis, self.stage.rays
        if not rays.anything_within(chassis, self._reach):
            return table.range
        free = rays.cast(chassis, chassis.pose.to_world(table.at), chassis.pose.to_world(self._tip))
        if free == 1.0:
            return table.range
        return min(max(free * table.range + noise[0] * table.noise, table.min_range), table.range)

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "min_range": self.table.min_range}

    def rays(self, reading: float) -> Rays:
        pose = self.chassis.pose
        end = pose.to_world(self.mount.to_world((reading, 0.0)))
        return Rays(self.table.kind, pose.to_world(self.table.at), (end,), (reading < self.table.range,))
