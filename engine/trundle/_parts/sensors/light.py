"""A light sensor, which adds up the lamps that it can see."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from msgspec import Meta

from trundle._core.frame import Drawing
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import FULL_LEVEL, Sensor
from trundle._things.light import Lamp

_NEAREST = 0.01  # metres; a nearer lamp is no brighter


class LightTable(SensorTable, frozen=True, kw_only=True):
    fov_deg: Annotated[float, Meta(gt=0, le=180)] = 180.0


class LightSensor(Sensor[LightTable, float]):
    table_type = LightTable
    has_pin = True

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.005}

    def prepare(self) -> None:
        self._lamps = [thing for thing in self.stage.things if isinstance(thing, Lamp)]
        self._half_view = math.radians(self.table.fov_deg) / 2

    def measure(self, noise: Sequence[float]) -> float:
        eye, total = self.eye, 0.0
        for lamp in self._lamps:
            off_axis, place = eye.bearing_to(lamp.pose), lamp.pose.position
            if lamp.holder or abs(off_axis) > self._half_view:
                continue
            if self.stage.rays.cast(self.chassis, eye.position, place) == 1.0:
                total += lamp.power * math.cos(off_axis) / max(eye.distance_to(place), _NEAREST) ** 2
        return max(total + noise[0] * self.table.noise, 0.0)

    def pin_signal(self, reading: float, is_inverted: bool) -> tuple[int, int]:
        """A photoresistor in a divider that is at half for a reading of 1."""
        return round(FULL_LEVEL * reading / (reading + 1)), 0

    def nominal(self) -> dict[str, Any]:
        return {"fov": 2 * self._half_view}

    @property
    def label(self) -> str:
        return self.table.name or "light"

    def on_body(self, reading: float) -> Sequence[Drawing]:
        """An eye that glows with its reading."""
        glow = reading / (reading + 1)
        code = "#" + bytes(round(dark + glow * (lit - dark)) for dark, lit in ((60, 255), (56, 220), (48, 80))).hex()
        return (Drawing("disc", (self.mount.position,), code, self.chassis.model.radius / 6),)
