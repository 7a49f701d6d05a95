"""A camera that reports the colour and the place of each ball and marker in view."""

import math
from collections.abc import Sequence
from functools import cache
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
    return draw < _threshold(chance)


@cache
def _threshold(chance: float) -> float:
    return NormalDist().inv_cdf(chance) if 0 < chance < 1 else math.copysign(math.inf, chance - 0.5)


class Camera(Sensor[CameraTable, tuple[Sighting, ...]]):
    table_type = CameraTable
    flaws = ("misread",)

    def prepare(self) -> None:
        table = self.table
        markers = [marker for thing in self.stage.world.things for marker in thing.markers()]
        balls = [thing for thing in self.stage.things if isinstance(thing, RollingBall)]
        targets: list[Any] = [(ball, ball.pose.position, ball.radius, ball.color) for ball in balls]
        targets += [(None, *marker) for marker in markers]
        self._targets: list[Any] = [
            (3 * number, *target) for number, target in enumerate(targets)
        ]  # each with its place in the noise
        self.noise_width = 3 * len(targets) or 1
        palette = list(dict.fromkeys([*(ball.color for ball in balls), "red", "blue"]))
        self._mistaken = {color: next(other for other in palette if other != color) for color in palette}
        self._half_view = math.radians(table.fov_deg) / 2
        arc = [Pose(*table.at, self.mount.heading + self._half_view * step / 6) for step in range(-6, 7)]
        far, near = ([ray.to_world((reach, 0.0)) for ray in arc] for reach in (table.range, table.min_range))
        self._view = Drawing("view", (*far, *near[::-1]), "#7fb0d8", local=True)

    def measure(self, noise: Sequence[float]) -> tuple[Sighting, ...]:
        table, chassis, (eye_x, eye_y, heading) = self.table, self.chassis, self.eye
        nearest, furthest, cast = table.min_range, table.range, self.stage.rays.cast
        origin_x, origin_y, facing = chassis.pose
        cos, sin, seen = math.cos(facing), math.sin(facing), []
        for index, ball, (x, y), radius, color in self._targets:
            if ball is not None:
                if ball.holder:
                    continue
                x, y, _ = ball.pose
            east, north = x - eye_x, y - eye_y
            if not nearest <= (distance := math.hypot(east, north)) <= furthest:
                continue
            if abs((math.atan2(north, east) - heading + math.pi) % math.tau - math.pi) > self._half_view:
                continue
            # What the line of sight meets first must be the thing itself, or a marker's own post.
            if (1.0 - cast(chassis, (eye_x, eye_y), (x, y))) * distance > radius + MARKER_RADIUS:
                continue
            east, north = x - origin_x, y - origin_y
            ahead = east * cos + north * sin + noise[index] * table.noise
            left = north * cos - east * sin + noise[index + 1] * table.noise
            if ball is not None and happens(noise[index + 2], table.misread):
                color = self._mistaken[color]
            seen.append(Sighting(color, ahead, left))
        if len(seen) > 1:
            seen.sort(key=lambda sighting: math.hypot(sighting.x, sighting.y))
        return tuple(seen)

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
