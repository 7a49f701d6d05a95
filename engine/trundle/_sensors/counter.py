"""A camera inside the robot that says only whether it is full."""

from collections.abc import Sequence

from trundle._sensors.base import Sensor
from trundle._sensors.camera import happens
from trundle._spec.base import Count, Fraction
from trundle._spec.model import SensorTable


class CounterTable(SensorTable, frozen=True, kw_only=True):
    count: Count = 3
    flicker: Fraction = 0.0  # how often it says the opposite


class Counter(Sensor[CounterTable, bool]):
    table_type = CounterTable
    flaws = ("flicker",)
    noise_width = 2

    def measure(self, noise: Sequence[float]) -> bool:
        intake = self.stage.intakes.get(self.chassis.index)
        seen = (len(intake.held) if intake else 0) + noise[0] * self.table.noise
        return (seen > self.table.count - 0.5) != happens(noise[1], self.table.flicker)

    def before_first(self, first: bool) -> bool:
        return False
