"""A position sent from outside, such as by an overhead camera."""

import math
from collections.abc import Sequence
from typing import Any

from trundle._core.frame import Drawing
from trundle._core.geometry import wrap_angle
from trundle._core.robot_info import Briefing, Fix
from trundle._formats.reading.tables import NonNegative
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class PositionFixTable(SensorTable, frozen=True, kw_only=True):
    heading_noise_deg: NonNegative = 0.0


class PositionFix(Sensor[PositionFixTable, Fix | None]):
    table_type = PositionFixTable
    reader = "read_position_fix()"
    flaws = ("heading_noise_deg",)
    noise_width = 3

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.002, "heading_noise_deg": 0.5, "delay": 0.05}

    def measure(self, noise: Sequence[float]) -> Fix:
        table, (x, y, heading) = self.table, self.pose
        heading += noise[2] * math.radians(table.heading_noise_deg)
        return Fix(x + noise[0] * table.noise, y + noise[1] * table.noise, wrap_angle(heading), self.stage.time)

    def before_first(self, first: Fix | None) -> None:
        return None

    def on_arrival(self, reading: Fix | None) -> Fix | None:
        return reading._replace(time=self.stage.time) if reading else None

    def numbers(self, reading: Fix | None, briefing: Briefing) -> Fix:
        return reading or Fix(0.0, 0.0, 0.0, -1.0)

    def drawings(self, reading: Fix | None) -> Sequence[Drawing]:
        return () if reading is None else (Drawing("circle", ((reading.x, reading.y),), "#ee5253", 0.02),)
