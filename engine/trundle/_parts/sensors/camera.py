"""A camera that reports the colour and the place of each thing in view."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from statistics import NormalDist
from typing import Annotated, Any, Literal

from msgspec import Meta

from trundle._core.colors import color_code, color_name
from trundle._core.frame import Drawing
from trundle._core.geometry import Point, Pose, make_tuple
from trundle._core.robot_info import Briefing, Sighting
from trundle._formats.reading.tables import Fraction, Length, NonNegative, plain_color
from trundle._formats.robots.model import SensorTable, check_range
from trundle._formats.world import Region
from trundle._parts.sensors.base import Sensor
from trundle._physics.mover import Mover
from trundle._things.ball import Ball
from trundle._things.basket import MARKER_RADIUS

_ORIGIN = (0.0, 0.0)
_SIGHTING = itemgetter(2)


class CameraTable(SensorTable, frozen=True, kw_only=True):
    fov_deg: Annotated[float, Meta(gt=0, le=360)] = 54.0
    min_range: NonNegative = 0.2
    range: Length = 5.0
    misread: Fraction = 0.0  # how often a thing that can move is given another colour
    sees: tuple[Literal["ball", "marker", "obstacle", "patch", "robot"], ...] = ("ball", "marker")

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

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.01, "rate": 30.0}

    def prepare(self) -> None:
        table = self.table
        targets = list(self._find_targets())
        # Each goes with its place in the noise.
        self._targets = [(3 * number, *target) for number, target in enumerate(targets)]
        self.noise_width = 3 * len(targets) or 1
        palette = list(dict.fromkeys([*(color for mover, _, _, color in targets if mover), "red", "blue"]))
        self._mistaken = {color: next(other for other in palette if other != color) for color in palette}
        self._half_view = math.radians(table.fov_deg) / 2

    def _find_targets(self) -> Iterator[tuple[Mover | None, Point, float, str]]:
        """Each is what moves, if it can; and its place on that or else in the world, its radius and its colour."""
        world, sees = self.stage.world, self.table.sees
        for thing, own in zip(self.stage.things, world.movables, strict=True):
            if thing.kind in sees and thing.color:
                for at, radius in own.sights if isinstance(own, Region | Ball) else ():
                    yield thing, at, radius, plain_color(thing.color)
        for table in world.things:
            if "marker" in sees:
                yield from ((None, at, radius, color) for at, radius, color in table.markers())
            if isinstance(table, Region) and table.color and not table.look() and table.kind in sees:
                yield from (
                    (None, table.pose.to_world(at), size, plain_color(table.color)) for at, size in table.sights
                )
        for chassis, entry in zip(self.stage.robots, world.robots, strict=True):
            if "robot" in sees and chassis is not self.chassis:
                yield chassis, _ORIGIN, entry.model.radius, color_name(entry.color)

    def measure(self, noise: Sequence[float]) -> tuple[Sighting, ...]:
        table, chassis, (eye_x, eye_y, heading) = self.table, self.chassis, self.eye
        nearest, furthest, cast, eye = table.min_range, table.range, self.stage.rays.cast, (eye_x, eye_y)
        origin_x, origin_y, facing = chassis.pose
        cos, sin, seen = math.cos(facing), math.sin(facing), []
        half_view, size, misreading = self._half_view, table.noise, _threshold(table.misread)
        for index, mover, place, radius, color in self._targets:
            if mover is not None:
                if mover.holder:
                    continue
                place = mover.pose[:2] if place == _ORIGIN else mover.pose.to_world(place)
            if not nearest <= (distance := math.dist(place, eye)) <= furthest:
                continue
            x, y = place
            if half_view < math.pi:
                bearing = math.atan2(y - eye_y, x - eye_x) - heading
                if abs((bearing + math.pi) % math.tau - math.pi) > half_view:
                    continue
            # What the line of sight meets first must be the thing itself, or a marker's own post.
            if (1.0 - cast(chassis, eye, place)) * distance > radius + MARKER_RADIUS:
                continue
            east, north = x - origin_x, y - origin_y
            ahead = east * cos + north * sin + noise[index] * size
            left = north * cos - east * sin + noise[index + 1] * size
            if mover is not None and noise[index + 2] < misreading:
                color = self._mistaken[color]
            seen.append((math.hypot(ahead, left), index, make_tuple(Sighting, (color, ahead, left))))
        seen.sort()
        return tuple(map(_SIGHTING, seen))

    def before_first(self, first: tuple[Sighting, ...]) -> tuple[Sighting, ...]:
        return ()

    def numbers(self, reading: tuple[Sighting, ...], briefing: Briefing) -> Sequence[Sequence[float]]:
        """The six nearest, each as 1 for seen, 1 if it is wanted or -1 if it is to be avoided, x and y."""
        wanted, avoided = (vars(briefing).get(name) for name in ("color", "avoid"))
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
        if self.table.fov_deg == 360:  # its view has no sides to draw
            return tuple(rings)
        return (_view_of(self.mount, self._half_view, self.table.min_range, self.table.range), *rings)


@lru_cache(maxsize=64)
def _view_of(mount: Pose, half_view: float, nearest: float, furthest: float) -> Drawing:
    arc = [Pose(mount.x, mount.y, mount.heading + half_view * step / 6) for step in range(-6, 7)]
    far, near = ([ray.to_world((reach, 0.0)) for ray in arc] for reach in (furthest, nearest))
    return Drawing("view", (*far, *near[::-1]), "#7fb0d8", local=True)
