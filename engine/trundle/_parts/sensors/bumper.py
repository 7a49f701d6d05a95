"""A contact switch round the body, or round a part of it."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar

from msgspec import Meta

from trundle._core.geometry import Point, Pose
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class BumperTable(SensorTable, frozen=True, kw_only=True):
    can_turn: ClassVar[bool] = False
    arc_deg: Annotated[float, Meta(gt=0, le=360)] | None = None  # all round, or a quarter of that if it has an `at`

    @property
    def arc(self) -> tuple[Pose, float]:
        """Its middle, as seen from the robot's origin, and the radians that it reaches to each side."""
        heading = self.pose.heading or math.atan2(self.at[1], self.at[0])
        return Pose(heading=heading), math.radians(self.arc_deg or (90 if any(self.at) else 360)) / 2

    def note(self) -> str:
        middle, half = self.arc
        if any(self.at) and abs(middle.bearing_to(self.at)) > half:
            return "this bumper's 'heading_deg' points away from its 'at', which is then ignored. Remove one of them."
        return ""


class Bumper(Sensor[BumperTable, bool]):
    table_type = BumperTable
    has_pin = True

    def prepare(self) -> None:
        self.chassis.has_bumper = True
        self._middle, self._half_arc = self.table.arc

    def measure(self, noise: Sequence[float]) -> bool:
        pressed = any(self._covers(*ends) for ends in self.chassis.contacts)
        return pressed + noise[0] * self.table.noise > 0.5

    def _covers(self, start: Point, end: Point) -> bool:
        """A flat side touches along its whole length, so the bumper may lie between the two ends."""
        first, last = sorted((self._middle.bearing_to(start), self._middle.bearing_to(end)))
        return min(abs(first), abs(last)) <= self._half_arc or (first < 0 < last and last - first < math.pi)
