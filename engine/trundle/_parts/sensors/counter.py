"""A camera inside the robot that says only whether it is full."""

from collections.abc import Sequence
from typing import ClassVar

from trundle._formats.reading.tables import Count, Fraction
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor
from trundle._parts.sensors.camera import happens


class CounterTable(SensorTable, frozen=True, kw_only=True):
    can_turn: ClassVar[bool] = False
    count: Count = 3
    flicker: Fraction = 0.0  # how often it says the opposite


class Counter(Sensor[CounterTable, bool]):
    table_type = CounterTable
    reader = "read_counter()"
    has_pin = True
    flaws = ("flicker",)
    noise_width = 2

    def measure(self, noise: Sequence[float]) -> bool:
        seen = sum(thing.holder is self.chassis for thing in self.stage.things) + noise[0] * self.table.noise
        return (seen > self.table.count - 0.5) != happens(noise[1], self.table.flicker)

    def before_first(self, first: bool) -> bool:
        return False
