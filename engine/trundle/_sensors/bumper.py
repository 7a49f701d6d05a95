"""A contact switch round the body, or round a part of it."""

import math
from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta

from trundle._sensors.base import Sensor
from trundle._spec.model import SensorTable


class BumperTable(SensorTable, frozen=True, kw_only=True):
    arc_deg: Annotated[float, Meta(gt=0, le=360)] = 360.0


class Bumper(Sensor[BumperTable, bool]):
    table_type = BumperTable

    def measure(self, noise: Sequence[float]) -> bool:
        half_arc = math.radians(self.table.arc_deg) / 2
        facing = self.mount._replace(x=0.0, y=0.0)
        pressed = any(abs(facing.bearing_to(point)) <= half_arc for point in self.chassis.contact_points())
        return pressed + noise[0] * self.table.noise > 0.5
