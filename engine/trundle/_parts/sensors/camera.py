"""A camera that reports the colour and the place of each ball and marker in view."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Annotated, Any

from msgspec import Meta

from trundle._core.colors import color_code
from trundle._core.frame import Drawing
from trundle._core.geometry import Pose
from trundle._core.robot_info import Briefing, Sighting
from trundle._formats.model import SensorTable, check_range
from trundle._formats.tables import Fraction, Length, NonNegative
from trundle._parts.sensors.base import Sensor
from trundle._things.ball import RollingBall
from trundle._things.basket import MARKER_RADIUS


class CameraTable(SensorTable, frozen=True, kw_only=True):
    fov_deg: Annotated[float, Meta(gt=0, le=360)] = 54.0
    min_range: NonNegative = 0.2
    range: Length = 5.0
    misread: Fraction = 0.0  # how often a ball is given another colour

    def __post_init__(self) -> None:
        check_range(self.min_range, self.range)


def happens(draw: float, chance: float) -> bool:
    """Turns a draw from the normal distribution into an event with this chance."""
    return NormalDist().cdf(draw) < chance


class Camera(Sensor[CameraTable, tuple[Sighting, ...]]):
    table_type = CameraTable
    flaws = ("misread",)

    def prepare(self) -> None:
        table = self.table
        self._markers = [marker for thing in self.stage.world.things for marker in thing.markers()]
        self._balls = [thing for thing in self.stage.things if isinstance(thing, RollingBall)]
        self.noise_width = 3 * (len(self._balls) + len(self._markers)) or 1
        palette = list(dict.fromkeys([*(ball.color for ball in self._balls), "red", "blue"]))
        self._mistaken = {color: next(other for other in palette if other != color) for color in palette}
        self._half_view = math.radians(table.fov_deg) / 2
        arc = [Pose(*table.at, self.mount.heading + self._half_view * step / 6) for step in range(-6, 7)]
        far, near = ([ray.to_world((reach, 0.0)) for ray in arc] for reach in (table.range, table.min_range))
        self._view = Drawing("view", (*far, *near[::-1]), "#7fb0d8", local=True)

    def measure(self, noise: Sequence[float]) -> tuple[Sighting, ...]:
        table, chassis, eye = self.table, self.chassis, self.eye
        balls = [(None if ball.holder else ball.pose.position, ball.radius, ball.color) for ball in self._balls]
        seen = []
        for index, (place, radius, color) in enumerate((*balls, *self._markers)):
            if place is None or not table.min_range <= (distance := eye.distance_to(place)) <= table.range:
                continue
            if abs(eye.bearing_to(place)) > self._half_view:
                continue
            # What the line of sight meets first must be the thing itself, or a marker's own post.
            if (1 - self.stage.rays.cast(chassis, eye.position, place)) * distance > radius + MARKER_RADIUS:
                continue
            x, y = chassis.pose.to_local(place)
            ahead, aside, chance = noise[3 * index : 3 * index + 3]
            if table.misread and index < len(balls) and happens(chance, table.misread):
                color = self._mistaken[color]
            seen.append(Sighting(color, x + ahead * table.noise, y + aside * table.noise))
        return tuple(sorted(seen, key=lambda sighting: math.hypot(sighting.x, sighting.y)))

    def before_first(self, first: tuple[Sighting, ...]) -> tuple[Sighting, ...]:
        return ()

    def numbers(self, reading: tuple[Sighting, ...], briefing: Briefing) -> Sequence[Sequence[float]]:
        """The six nearest, each as 1 for seen, 1 if it is wanted or -1 if it is to be avoided, x and y."""
        wanted, avoided = (getattr(briefing, name, None) for name in ("color", "avoid"))
        rows = [(1.0, (color == wanted) - (color == avoided), x, y) for color, x, y in reading]
        return [*rows, *[(0.0, 0.0, 0.0, 0.0)] * 6][:6]

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "min_range": self.table.min_range, "fov": 2 * self._half_view}

    @property
    def label(self) -> str:
        return self.table.name or "camera"

    def describe(self, reading: tuple[Sighting, ...]) -> str:
        return ", ".join(f"{color} {math.hypot(x, y):.1f}" for color, x, y in reading[:6]) or "nothing"

    def drawings(self, reading: tuple[Sighting, ...]) -> Sequence[Drawing]:
        rings = (Drawing("circle", ((x, y),), color_code(color) or "", 0.07, local=True) for color, x, y in reading)
        return (self._view, *rings)
