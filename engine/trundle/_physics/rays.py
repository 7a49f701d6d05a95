"""What a ray from a robot meets."""

import math

import numpy as np
import pymunk

from trundle._geometry import Point, Pose, edges
from trundle._physics.chassis import Chassis
from trundle._physics.scan import Floats, scan


class RayCaster:
    def __init__(self, space: pymunk.Space) -> None:
        self._space = space
        self._fixed_edges: dict[pymunk.Shape, Floats] = {}
        self._crowded: dict[tuple[Chassis, float], bool] = {}

    def forget(self) -> None:
        """Called when things have moved."""
        self._crowded.clear()

    def anything_within(self, chassis: Chassis, reach: float) -> bool:
        """One query that spares a ring of sensors all of theirs, when the robot is in the open."""
        if (crowded := self._crowded.get((chassis, reach))) is None:
            nearest = self._space.point_query_nearest(chassis.pose.position, reach, chassis.filter)
            crowded = self._crowded[chassis, reach] = nearest is not None
        return crowded

    def cast(self, chassis: Chassis, start: Point, end: Point) -> float:
        """How much of the way from `start` to `end` is free, from 0 to 1."""
        hit = self._space.segment_query_first(start, end, 0, chassis.filter)
        return 1.0 if hit is None else hit.alpha

    def sweep(self, chassis: Chassis, first: Pose, step: float, count: int, reach: float) -> Floats:
        """Distances along `count` beams, the first at `first` and each `step` further counter-clockwise."""
        x, y, heading = first
        if self._space.point_query_nearest((x, y), 0, chassis.filter) is not None:
            return np.zeros(count)
        outlines, circles = [np.empty((0, 4))], []
        for shape in self._space.bb_query(pymunk.BB(x - reach, y - reach, x + reach, y + reach), chassis.filter):
            if (known := self._fixed_edges.get(shape)) is not None:
                outlines.append(known)
            elif isinstance(shape, pymunk.Poly):
                outlines.append(self._edges_of(shape))
            elif isinstance(shape, pymunk.Circle) and shape.body is not None:
                centre = shape.body.local_to_world(shape.offset)
                circles.append((centre.x - x, centre.y - y, shape.radius))
        nearby = np.concatenate(outlines) - (x, y, x, y)
        return scan(nearby, np.array(circles), heading, step or math.tau, count, reach)

    def _edges_of(self, shape: pymunk.Poly) -> Floats:
        body = shape.body
        assert body is not None
        rows = np.array([(*a, *b) for a, b in edges([body.local_to_world(corner) for corner in shape.get_vertices()])])
        if body is self._space.static_body:
            self._fixed_edges[shape] = rows
        return rows
