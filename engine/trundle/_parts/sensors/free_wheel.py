"""An encoder on a wheel that no motor drives. It never slips, so it measures the true travel along its heading."""

import math
from collections.abc import Sequence
from typing import Any

from trundle._formats.reading.tables import Length
from trundle._parts.sensors.base import Sensor
from trundle._parts.sensors.encoders import EncodersTable


class FreeWheelTable(EncodersTable, frozen=True, kw_only=True):
    radius: Length = 0.02


class FreeWheel(Sensor[FreeWheelTable, int]):
    table_type = FreeWheelTable

    def prepare(self) -> None:
        self.chassis.counts_travel = True

    def measure(self, noise: Sequence[float]) -> int:
        (x, y, heading), chassis, table = self.mount, self.chassis, self.table
        ahead, aside = chassis.ahead - chassis.turned * y, chassis.aside + chassis.turned * x
        turns = (ahead * math.cos(heading) + aside * math.sin(heading)) / (math.tau * table.radius)
        return round(turns * table.ticks_per_turn + noise[0] * table.noise)

    def nominal(self) -> dict[str, Any]:
        return {"ticks_per_turn": self.table.count, "wheel_radius": self.table.radius}
