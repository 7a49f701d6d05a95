"""What rays from a robot meet."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pymunk

from trundle._core.geometry import Point, Pose, edges
from trundle._physics import native
from trundle._physics.beams import Floats, scan
from trundle._physics.chassis import Chassis
from trundle._physics.mover import Mover
from trundle._physics.shapes import FIXED_ONLY

_Edge = tuple[float, float, float, float]  # from one corner to the next, counter-clockwise

_Outline = tuple[Any, list[_Edge], tuple[float, float, float] | None]  # a body, and a shape's edges or circle on it
_FEW_MOVERS = 12
_ROAMING = 0.25  # metres that a robot may move before the fixed things near it are looked up again
_CLEARANCE = 1e-6


class RayCaster:
    def __init__(self, space: pymunk.Space, movers: Sequence[Mover]) -> None:
        self._space = space
        self._movers, self._has_company = movers, len(movers) > 1
        self._handle = native.handle(space)
        self._hit, self._nearest = native.new("cpSegmentQueryInfo"), native.new("cpPointQueryInfo")
        self._outlines: dict[pymunk.Shape, _Outline] = {}
        self._fixed: dict[pymunk.Shape, tuple[Floats, list[tuple[float, float, float]]]] = {}
        self._nearby: dict[tuple[Chassis, float], Surroundings] = {}

    def cast(self, chassis: Chassis, start: Point, end: Point) -> float:
        """How much of the way from `start` to `end` is free, from 0 to 1."""
        if native.first_on_segment(self._handle, start, end, 0, chassis.native_filter, self._hit):
            return float(self._hit.alpha)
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
        fixed = self.surroundings(chassis, reach + math.ceil(chassis.pose.distance_to(place) + 0.5))
        outlines, circles = fixed.edges, fixed.circles
        if self._has_company:
            moving = self._others(chassis, pymunk.BB(x - reach, y - reach, x + reach, y + reach))
            more_edges, more_circles = self.outlines_of(moving)
            outlines = np.concatenate((outlines, more_edges)) if more_edges else outlines
            circles = circles + more_circles
        return outlines - (x, y, x, y), np.array(circles).reshape(-1, 3) - (x, y, 0)

    def _others(self, chassis: Chassis, box: pymunk.BB) -> list[pymunk.Shape]:
        """The moving shapes that may be in a box. With few of them, to take them all is quicker than to ask."""
        if len(self._movers) > _FEW_MOVERS:
            return self._space.bb_query(box, chassis.moving_filter)
        present = (mover for mover in self._movers if mover is not chassis and not mover.holder)
        return [shape for mover in present for shape in mover.shapes]

    def surroundings(self, chassis: Chassis, reach: float) -> "Surroundings":
        x, y, _ = chassis.pose
        known = self._nearby.get((chassis, reach))
        if known is None or abs(x - known.x) > _ROAMING or abs(y - known.y) > _ROAMING:
            half = reach + _ROAMING
            shapes = self._space.bb_query(pymunk.BB(x - half, y - half, x + half, y + half), FIXED_ONLY)
            parts = [self._fixed.get(shape) or self._fixed_outline(shape) for shape in shapes]
            sides = np.concatenate([np.empty((0, 4)), *(sides for sides, _ in parts)])
            circles = [circle for _, circles in parts for circle in circles]
            known = self._nearby[chassis, reach] = Surroundings(x, y, sides, circles)
        return known

    def _fixed_outline(self, shape: pymunk.Shape) -> tuple[Floats, list[tuple[float, float, float]]]:
        """It is kept, because a fast robot looks up hundreds of walls several times a second."""
        sides, circles = self.outlines_of([shape])
        return self._fixed.setdefault(shape, (np.array(sides).reshape(-1, 4), circles))

    def outlines_of(self, shapes: Iterable[pymunk.Shape]) -> tuple[list[_Edge], list[tuple[float, float, float]]]:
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

    def __init__(self, x: float, y: float, edges: Floats, circles: list[tuple[float, float, float]]) -> None:
        self.x, self.y = x, y
        self.circles = circles
        self.edges = edges

    @cached_property
    def sides(self) -> list[list[float]]:
        """Each edge's start, direction and length."""
        runs = self.edges[:, 2:] - self.edges[:, :2]
        lengths = np.hypot(*runs.T)[:, None]
        return list(np.hstack((self.edges[:, :2], runs / lengths, lengths)).tolist())
