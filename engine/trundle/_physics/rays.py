"""What rays from a robot meet."""

import math
from collections.abc import Sequence

import numpy as np
import pymunk

from trundle._core.geometry import Point, Pose, edges
from trundle._physics.beams import Floats, scan
from trundle._physics.chassis import Chassis
from trundle._physics.shapes import FIXED

Ray = tuple[float, float, float, float]  # in the robot's frame: where it starts, and the way from there to its end
_Edge = tuple[float, float, float, float]  # from one corner to the next, counter-clockwise

_ROAMING = 0.25  # metres that a robot may move before the fixed things near it are looked up again
_CLEARANCE = 1e-6
_FIXED_ONLY = pymunk.ShapeFilter(mask=FIXED)


class RayCaster:
    def __init__(self, space: pymunk.Space, has_company: bool) -> None:
        """Without `has_company`, one robot is the only thing that moves."""
        self._space = space
        self._has_company = has_company
        self._outlines: dict[pymunk.Shape, list[_Edge]] = {}
        self._nearby: dict[tuple[Chassis, float], _Surroundings] = {}

    def cast(self, chassis: Chassis, start: Point, end: Point) -> float:
        """How much of the way from `start` to `end` is free, from 0 to 1."""
        hit = self._space.segment_query_first(start, end, 0, chassis.filter)
        return 1.0 if hit is None else hit.alpha

    def meets_wall(self, start: Point, end: Point) -> bool:
        return self._space.segment_query_first(start, end, 0, _FIXED_ONLY) is not None

    def clear_of_walls(self, chassis: Chassis, anchor: Point | None, place: Point) -> Point:
        """Where a sensor at `place` looks from. It cannot enter what it is pressed against, so it stops just short."""
        if anchor is None or (free := self.cast(chassis, start := chassis.pose.to_world(anchor), place)) == 1.0:
            return place
        free = max(free - _CLEARANCE / (math.dist(start, place) or 1.0), 0.0)
        return (start[0] + free * (place[0] - start[0]), start[1] + free * (place[1] - start[1]))

    def is_anything_within(self, chassis: Chassis, reach: float, of: Point | None = None) -> bool:
        return self._space.point_query_nearest(of or chassis.pose.position, reach, chassis.filter) is not None

    def fan(self, chassis: Chassis, rays: Sequence[Ray], reach: float) -> list[float]:
        """As `cast`, for a few short rays that all end within `reach` of the robot's origin."""
        x, y, heading = pose = chassis.pose
        fixed = self._surroundings(chassis, reach)
        if (
            chassis.touching
            or any(math.hypot(cx - x, cy - y) < reach + radius for cx, cy, radius in fixed.circles)
            or (self._has_company and self._space.point_query_nearest((x, y), reach, chassis.moving_filter))
        ):
            return [
                self.cast(chassis, pose.to_world(ray), pose.to_world((ray[0] + ray[2], ray[1] + ray[3])))
                for ray in rays
            ]
        # Among fixed polygons alone, trying the one or two edges that face the robot is quicker than asking pymunk.
        free = [1.0] * len(rays)
        for start_x, start_y, along_x, along_y, length in fixed.sides:
            east, north = start_x - x, start_y - y
            if (
                not -reach < north * along_x - east * along_y < reach
                or not -reach - length < east * along_x + north * along_y < reach
            ):
                continue
            cos, sin = math.cos(heading), math.sin(heading)
            ahead, left = east * cos + north * sin, north * cos - east * sin
            run_x, run_y = along_x * cos + along_y * sin, along_y * cos - along_x * sin
            for index, (from_x, from_y, way_x, way_y) in enumerate(rays):
                if (slant := way_y * run_x - way_x * run_y) > 0:
                    share = ((left - from_y) * run_x - (ahead - from_x) * run_y) / slant
                    if 0 <= share < free[index]:
                        where = (from_x + share * way_x - ahead) * run_x + (from_y + share * way_y - left) * run_y
                        if -1e-12 <= where <= length + 1e-12:
                            free[index] = share
        return free

    def sweep(self, chassis: Chassis, first: Pose, step: float, count: int, reach: float) -> Floats:
        """Distances along `count` beams, the first at `first` and each `step` further counter-clockwise."""
        x, y, heading = first
        if self._space.point_query_nearest((x, y), 0, chassis.filter) is not None:
            return np.zeros(count)
        fixed = self._surroundings(chassis, reach + math.ceil(chassis.pose.distance_to(first) + 0.5))
        outlines, circles = fixed.edges, fixed.circles
        if self._has_company:
            moving = self._space.bb_query(pymunk.BB(x - reach, y - reach, x + reach, y + reach), chassis.moving_filter)
            more_edges, more_circles = self._parts(moving)
            outlines, circles = np.vstack((outlines, np.reshape(more_edges, (-1, 4)))), circles + more_circles
        discs = np.reshape(circles, (-1, 3)) - (x, y, 0)
        return scan(outlines - (x, y, x, y), discs, heading, step or math.tau, count, reach)

    def _surroundings(self, chassis: Chassis, reach: float) -> "_Surroundings":
        x, y, _ = chassis.pose
        known = self._nearby.get((chassis, reach))
        if known is None or abs(x - known.x) > _ROAMING or abs(y - known.y) > _ROAMING:
            half = reach + _ROAMING
            shapes = self._space.bb_query(pymunk.BB(x - half, y - half, x + half, y + half), _FIXED_ONLY)
            known = self._nearby[chassis, reach] = _Surroundings(x, y, *self._parts(shapes))
        return known

    def _parts(self, shapes: list[pymunk.Shape]) -> tuple[list[_Edge], list[tuple[float, float, float]]]:
        """The edges of the polygons, and the centre and radius of each circle."""
        sides: list[_Edge] = []
        circles = []
        placed: pymunk.Body | None = None
        for shape in shapes:
            body = shape.body
            assert body is not None
            if isinstance(shape, pymunk.Circle):
                centre = body.local_to_world(shape.offset)
                circles.append((centre.x, centre.y, shape.radius))
            elif isinstance(shape, pymunk.Poly):
                if shape not in self._outlines:
                    self._outlines[shape] = [(a[0], a[1], b[0], b[1]) for a, b in edges(shape.get_vertices())]
                if body is not placed:
                    placed, (x, y), cos, sin = body, body.position, math.cos(body.angle), math.sin(body.angle)
                sides += [
                    (x + a * cos - b * sin, y + a * sin + b * cos, x + c * cos - d * sin, y + c * sin + d * cos)
                    for a, b, c, d in self._outlines[shape]
                ]
        return sides, circles


class _Surroundings:
    """The fixed things near a place."""

    def __init__(self, x: float, y: float, outlines: list[_Edge], circles: list[tuple[float, float, float]]) -> None:
        self.x, self.y = x, y
        self.circles = circles
        self.edges = np.array(outlines).reshape(-1, 4)
        runs = self.edges[:, 2:] - self.edges[:, :2]
        lengths = np.hypot(*runs.T)[:, None]
        self.sides: list[list[float]] = np.hstack((self.edges[:, :2], runs / lengths, lengths)).tolist()
