"""A colour sensor, which looks down at a disc of the floor, or forward at the thing before it."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from msgspec import Meta

from trundle._core.colors import everyday_name
from trundle._core.frame import Drawing
from trundle._core.geometry import Pose
from trundle._core.robot_info import Briefing, Color
from trundle._formats.reading.tables import Length
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor
from trundle._things.line import coverage_of
from trundle._things.patch import Paint, Rgb, rgb_of

_TAPE = rgb_of("black")
_RAYS = 9  # across the view of one that faces forward


class ColorTable(SensorTable, frozen=True, kw_only=True):
    height: Annotated[float, Meta(ge=0.0005, le=0.5)] = 0.02
    fov_deg: Annotated[float, Meta(ge=1, le=160)] | None = None  # 60 down, or 20 forward
    rated_height: Length = 0.02  # above it, the light falls with the square of the height
    range: Length | None = None  # with this, it faces forward


class ColorSensor(Sensor[ColorTable, Color]):
    table_type = ColorTable
    noise_width = 3

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.01}

    def prepare(self) -> None:
        table = self.table
        self._half_view = math.radians(table.fov_deg or (20 if table.range else 60)) / 2
        self._radius = table.height * math.tan(self._half_view)
        if table.range is None:
            self._line, self._paint = coverage_of(self.stage.world.track, self._radius), Paint(self.stage.world)

    def measure(self, noise: Sequence[float]) -> Color:
        true = self._below() if self.table.range is None else self._ahead(self.table.range)
        red, green, blue = (min(max(true[n] + noise[n] * self.table.noise, 0.0), 1.0) for n in range(3))
        return Color(red, green, blue, everyday_name(red, green, blue))

    def _below(self) -> list[float]:
        x, y, _ = self.pose
        taped, light = self._line(x, y), min((self.table.rated_height / self.table.height) ** 2, 1.0)
        floor = self._paint.color_at(x, y, self._radius)
        return [light * (paint + taped * (tape - paint)) for paint, tape in zip(floor, _TAPE, strict=True)]

    def _ahead(self, reach: float) -> list[float]:
        """The mean of all that is in its view. With nothing there, no light comes back."""
        x, y, heading = self.eye
        seen: list[Rgb] = []
        for ray in range(_RAYS):
            way = Pose(x, y, heading + self._half_view * (2 * ray / (_RAYS - 1) - 1))
            if color := self.stage.color_met(self.chassis, (x, y), way.to_world((reach, 0.0))):
                seen.append(rgb_of(color))
        return [sum(color[n] for color in seen) / (len(seen) or 1) for n in range(3)]

    def numbers(self, reading: Color, briefing: Briefing) -> Sequence[float]:
        return reading[:3]

    def nominal(self) -> dict[str, Any]:
        if self.table.range is None:
            return {"spot_radius": self._radius}
        return {"range": self.table.range, "fov": 2 * self._half_view}

    @property
    def label(self) -> str:
        return self.table.name or "color"

    def describe(self, reading: Color) -> str:
        return f"{reading.name} {reading.red:.2f} {reading.green:.2f} {reading.blue:.2f}"

    def drawings(self, reading: Color) -> Sequence[Drawing]:
        if self.table.range is None:
            return ()
        return (
            Drawing("path", (self.mount.position, self.mount.to_world((self.table.range, 0))), "#7fb0d8", local=True),
        )

    def on_body(self, reading: Color) -> Sequence[Drawing]:
        """A lamp in the colour that it reads."""
        code = "#" + bytes(round(255 * share) for share in reading[:3]).hex()
        return (Drawing("disc", (self.mount.position,), code, self.chassis.model.radius / 8),)
