"""What rays from a robot meet."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pymunk

from trundle._core.geometry import Point, Pose, edges
from trundle._physics import native
from trundle._physics.beams import Floats, scan
from trundle._physics.chassis import Chassis
from trundle._physics.mover import Mover

_Edge = tuple[float, float, float, float]  # from one corner to the next, counter-clockwise
Circle = tuple[float, float, float]  # its centre and its radius
Side = tuple[float, float, float, float, float]  # an edge's start, direction and length
_Outline = tuple[Any, list[_Edge], Circle | None]  # a body, and a shape's edges or circle on it
_FEW_MOVERS = 12
_ROAMING = 0.25  # metres that a robot may move before the fixed things near it are looked up again
_ROAMING_SHARE = 0.1  # or this share of the reach, if that is more
_NO_CIRCLES = np.empty((0, 3))
_CLEARANCE = 1e-6


class _Fixed(NamedTuple):
    """Every fixed solid."""

    edges: Floats
    wests: Floats  # of the box round each edge
    souths: Floats
    easts: Floats
    norths: Floats
    circles: Floats


class RayCaster:
    def __init__(self, space: pymunk.Space, movers: Sequence[Mover]) -> None:
        self._space = space
        self._movers, self._has_company = movers, len(movers) > 1
        self._handle = native.handle(space)
        self._hit, self._nearest = native.new("cpSegmentQueryInfo"), native.new("cpPointQueryInfo")
        self._outlines: dict[pymunk.Shape, _Outline] = {}
        self._fixed: _Fixed | None = None
        self._nearby: dict[tuple[Chassis, float], Surroundings] = {}

    def cast(self, chassis: Chassis, start: Point, end: Point) -> float:
        """How much of the way from `start` to `end` is free, from 0 to 1."""
        if native.first_on_segment(self._handle, start, end, 0, chassis.native_filter, self._hit):
            return self._hit.alpha  # type: ignore[no-any-return]
        return 1.0

    def strike(self, chassis: Chassis, start: Point, heading: float, reach: float) -> tuple[float, float]:
        """The distance to what a ray meets, and the cosine of its angle from square. With no hit, `reach` and 0."""
        east, north = math.cos(heading), math.sin(heading)
        if (free := self.cast(chassis, start, (start[0] + reach * east, start[1] + reach * north))) == 1.0:
            return reach, 0.0
        return free * reach, -(self._hit.normal.x * east + self._hit.normal.y * north)

    def clear_of_walls(self, chassis: Chassis, anchor: Point | None, place: Point) -> Point:
        """Where a sensor at `place` looks from. It cannot enter what it is pressed against, so it stops just short."""
        if anchor is None or (free := self.cast(chassis, start := chassis.pose.to_world(anchor), place)) == 1.0:
            return place
        free = max(free - _CLEARANCE / (math.dist(start, place) or 1.0), 0.0)
        return (start[0] + free * (place[0] - start[0]), start[1] + free * (place[1] - start[1]))

    def is_anything_within(self, chassis: Chassis, reach: float, of: Point | None = None) -> bool:
        place = of or chassis.pose[:2]
        return bool(native.nearest_to_point(self._handle, place, reach, chassis.native_filter, self._nearest))

    def is_anything_moving_within(self, chassis: Chassis, reach: float) -> bool:
        place, only = chassis.pose[:2], chassis.moving_filter
        return self._has_company and bool(native.nearest_to_point(self._handle, place, reach, only, self._nearest))

    def sweep(self, chassis: Chassis, first: Pose, step: float, count: int, reach: float) -> Floats:
        """Distances along `count` beams, the first at `first` and each `step` further counter-clockwise."""
        x, y, heading = first
        if self.is_anything_within(chassis, 0, (x, y)):
            return np.zeros(count)
        return scan(*self.outlines_round(chassis, first, reach), heading, step or math.tau, count, reach)

    def outlines_round(self, chassis: Chassis, place: Pose, reach: float) -> tuple[Floats, Floats]:
        """The edges and the circles that may be within reach of a place on a robot, measured from that place."""
        x, y, _ = place
        fixed = self._surroundings_of(chassis, place, reach)
        moving, circles = self.outlines_of(self._others(chassis, place, reach))
        outlines = np.concatenate((fixed.edges, moving)) if moving else fixed.edges
        circles += fixed.circles
        return outlines - (x, y, x, y), np.array(circles) - (x, y, 0) if circles else _NO_CIRCLES

    def sides_round(self, chassis: Chassis, place: Pose, reach: float) -> tuple[list[Side], list[Circle]]:
        """As `outlines_round`, but as plain numbers, and measured from the world's origin."""
        fixed = self._surroundings_of(chassis, place, reach)
        moving, circles = self.outlines_of(self._others(chassis, place, reach))
        sides = [
            (x, y, (end_x - x) / length, (end_y - y) / length, length)
            for x, y, end_x, end_y in moving
            if (length := math.hypot(end_x - x, end_y - y))
        ]
        return fixed.sides + sides if sides else fixed.sides, circles + fixed.circles

    def _surroundings_of(self, chassis: Chassis, place: Pose, reach: float) -> "Surroundings":
        return self.surroundings(chassis, reach + math.ceil(chassis.pose.distance_to(place) + 0.5))

    def _others(self, chassis: Chassis, place: Pose, reach: float) -> list[pymunk.Shape]:
        """The moving shapes that may be within reach. With few of them, to try them all is quicker than to ask."""
        x, y, _ = place
        if len(self._movers) > _FEW_MOVERS:
            return self._space.bb_query(pymunk.BB(x - reach, y - reach, x + reach, y + reach), chassis.moving_filter)
        shapes = []
        for mover in self._movers:
            if mover is not chassis and not mover.holder and mover.pose.distance_to(place) < reach + mover.reach:
                shapes += mover.shapes
        return shapes

    def surroundings(self, chassis: Chassis, reach: float) -> "Surroundings":
        x, y, _ = chassis.pose
        known = self._nearby.get((chassis, reach))
        if known is None or abs(x - known.x) > known.roaming or abs(y - known.y) > known.roaming:
            roaming = max(_ROAMING, reach * _ROAMING_SHARE)
            half = reach + roaming
            sides, circles = self._fixed_in(x - half, y - half, x + half, y + half)
            known = self._nearby[chassis, reach] = Surroundings(x, y, roaming, sides, circles)
        return known

    def _fixed_in(self, west: float, south: float, east: float, north: float) -> tuple[Floats, list[Circle]]:
        """The edges and the circles of the fixed solids that may be in a box."""
        if self._fixed is None:
            sides, circles = self.outlines_of(self._space.static_body.shapes)
            edges = np.array(sides).reshape(-1, 4)
            lows, highs = np.minimum(edges[:, :2], edges[:, 2:]), np.maximum(edges[:, :2], edges[:, 2:])
            wests, souths, easts, norths = np.hstack((lows, highs)).T.copy()
            self._fixed = _Fixed(edges, wests, souths, easts, norths, np.array(circles).reshape(-1, 3))
        fixed, (x, y, radius) = self._fixed, self._fixed.circles.T
        has_edge = (fixed.wests <= east) & (fixed.easts >= west) & (fixed.souths <= north) & (fixed.norths >= south)
        has_circle = (x - radius <= east) & (x + radius >= west) & (y - radius <= north) & (y + radius >= south)
        return fixed.edges[has_edge], list(map(tuple, fixed.circles[has_circle].tolist()))

    def outlines_of(self, shapes: Iterable[pymunk.Shape]) -> tuple[list[_Edge], list[Circle]]:
        """The edges of the polygons, and the centre and radius of each circle."""
        sides: list[_Edge] = []
        circles = []
        for shape in shapes:
            body, outline, circle = self._outlines.get(shape) or self._outlines.setdefault(shape, local_outline(shape))
            if circle:
                centre = native.to_world(body, circle[:2])
                circles.append((centre.x, centre.y, circle[2]))
                continue
            at, angle = native.position(body), native.angle(body)
            x, y, cos, sin = at.x, at.y, math.cos(angle), math.sin(angle)
            sides += [
                (x + a * cos - b * sin, y + a * sin + b * cos, x + c * cos - d * sin, y + c * sin + d * cos)
                for a, b, c, d in outline
            ]
        return sides, circles


def local_outline(shape: pymunk.Shape) -> _Outline:
    assert shape.body is not None
    if isinstance(shape, pymunk.Circle):
        return native.handle(shape.body), [], (*shape.offset, shape.radius)
    assert isinstance(shape, pymunk.Poly)
    return native.handle(shape.body), [(a[0], a[1], b[0], b[1]) for a, b in edges(shape.get_vertices())], None


class Surroundings:
    """The fixed things near a place."""

    def __init__(self, x: float, y: float, roaming: float, edges: Floats, circles: list[Circle]) -> None:
        self.x, self.y, self.roaming = x, y, roaming
        self.circles = circles
        self.edges = edges

    @cached_property
    def sides(self) -> list[Side]:
        runs = self.edges[:, 2:] - self.edges[:, :2]
        lengths = np.hypot(*runs.T)[:, None]
        return list(map(tuple, np.hstack((self.edges[:, :2], runs / lengths, lengths)).tolist()))
