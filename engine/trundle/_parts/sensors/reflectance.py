"""A reflectance sensor, which looks down at a disc of the floor."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Self

from msgspec import Meta

from trundle._core.frame import Drawing
from trundle._formats.reading.tables import Length, RuleError
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import FULL_LEVEL, Sensor
from trundle._things.line import coverage_of
from trundle._things.patch import Paint, darkness_of

_DECAY = 2500 / FULL_LEVEL  # microseconds that an RC sensor holds its charge, for each unit of its reading


class ReflectanceTable(SensorTable, frozen=True, kw_only=True):
    height: Annotated[float, Meta(ge=0.0005, le=0.5)] = 0.02
    fov_deg: Annotated[float, Meta(ge=1, le=160)] = 60.0
    rated_height: Length = 0.02  # above it, the contrast falls with the square of the height
    floor_reading: float = 300.0
    line_reading: float = 800.0

    def __post_init__(self) -> None:
        if self.floor_reading == self.line_reading:
            raise RuleError("reads the same on the floor and on the line. Change one of them.", "line_reading")


class Reflectance(Sensor[ReflectanceTable, float]):
    table_type = ReflectanceTable
    reader = "read_floor_sensors()[{number}]"
    has_pin = True

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.01 * abs(table.line_reading - table.floor_reading)}

    def prepare(self) -> None:
        table = self.table
        self._radius = table.height * math.tan(math.radians(table.fov_deg) / 2)
        self._span = (table.line_reading - table.floor_reading) * min((table.rated_height / table.height) ** 2, 1.0)
        line, paint = coverage_of(self.stage.world.track, self._radius), Paint(self.stage.world)

        def line_over_paint(x: float, y: float) -> float:
            return (covered := line(x, y)) + (1 - covered) * darkness_of(paint.color_at(x, y, self._radius))

        self._coverage = line if paint.is_blank else line_over_paint

    def measure(self, noise: Sequence[float]) -> float:
        table = self.table
        dark = self._coverage(*self.chassis.pose.to_world(self.mount))
        return table.floor_reading + self._span * dark + noise[0] * table.noise

    @classmethod
    def together(cls, sensors: Sequence[Self]) -> Callable[[Sequence[float]], list[float]] | None:
        if any(sensor.table.on is not None for sensor in sensors):
            return None
        chassis = sensors[0].chassis
        row = [
            (*s.table.at, s._coverage, s.table.floor_reading, s._span, s.table.noise, n) for n, s in enumerate(sensors)
        ]

        def measure_row(noises: Sequence[float]) -> list[float]:
            x, y, heading = chassis.pose
            cos, sin = math.cos(heading), math.sin(heading)
            return [
                floor + span * coverage(x + ahead * cos - left * sin, y + ahead * sin + left * cos) + noises[n] * size
                for ahead, left, coverage, floor, span, size, n in row
            ]

        return measure_row

    def pin_signal(self, reading: float, is_inverted: bool) -> tuple[int, int]:
        level = min(max(round(reading), 0), FULL_LEVEL)
        return level, max(round((FULL_LEVEL - level if is_inverted else level) * _DECAY), 1)

    def nominal(self) -> dict[str, Any]:
        floor = self.table.floor_reading
        return {"floor_reading": floor, "line_reading": floor + self._span, "spot_radius": self._radius}

    def drawings(self, reading: float) -> Sequence[Drawing]:
        sees_line = (reading - self.table.floor_reading) / self._span > 0.25
        return (
            Drawing("points", (self.mount.position,), "#ee5253" if sees_line else "#a8c8d6", self._radius, local=True),
        )
