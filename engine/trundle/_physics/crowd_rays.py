"""Casts the fans of a whole crowd at once, with numpy.

1. A list pairs each robot with the solids near it. It is made again only when something has moved far.
2. Each pair's rays are tried against the solid's bounding circle, which drops most of them.
3. The rest are moved into the solid's frame, and tried against all of its edges.

The lists only leave out what cannot be met, so when they were made has no effect on any distance.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pymunk

from trundle._core.geometry import bounds_of
from trundle._physics.chassis import Chassis
from trundle._physics.fan_layout import FanLayout
from trundle._physics.ground import Ground
from trundle._physics.rays import local_outline
from trundle._physics.shapes import FIXED_ONLY

_SKIN = 0.05  # metres that anything may move before the pairs are listed again
_EDGES = 10  # in one solid; a polygon with more is cut into several
_NOWHERE = (1e7, 1e7, 0.0)  # where a thing is while it is carried


class _Solids(NamedTuple):
    """Each field has a value for each solid."""

    body: Any  # its place among the movers; after them comes the ground
    x: Any  # of the centre of its bounding circle, in its body's frame
    y: Any
    radius: Any
    is_circle: Any  # whether it is only that circle
    half_width: Any  # of its box
    half_depth: Any
    edges: Any  # as seen from that centre: the starts' x and y, and the runs' x and y

    @classmethod
    def of(cls, columns: Any) -> "_Solids":
        count = len(cls._fields) - 1
        return cls._make((*columns[:count], columns[count:].reshape(4, _EDGES, columns.shape[1])))


class CrowdRays:
    def __init__(self, ground: Ground, fans: Sequence[FanLayout]) -> None:
        self._space = ground.space
        self._chassis = [mover for mover in ground.movers if isinstance(mover, Chassis)]
        self._things = [mover for mover in ground.movers if not isinstance(mover, Chassis)]
        self._counts = [0] * len(self._chassis)
        self._width = width = max(len(fan.rays) for fan in fans)
        # After a robot's rays comes one from each anchor to its sensor. It finds a sensor that is pressed to something.
        rays = np.full((4, len(self._chassis), 2 * width), np.nan)
        self._limits = np.zeros((2, len(self._chassis), width))
        self._reaches = np.full(len(self._chassis), -np.inf)
        for fan in fans:
            robot = fan.chassis.index
            self._counts[robot], self._reaches[robot] = len(fan.rays), fan.reach
            for index, (ray, vector) in enumerate(zip(fan.rays, fan.vectors, strict=True)):
                rays[:, robot, index], self._limits[:, robot, index] = vector, (ray.least, ray.range)
                if ray.anchor and ray.anchor != vector[:2]:
                    rays[:, robot, width + index] = (*ray.anchor, *np.subtract(vector[:2], ray.anchor))
        self._rays = rays
        # The same with the robots last, which numpy runs through faster, and with one over each ray's length squared.
        fans_last = np.array((*rays, 1 / (rays[2] ** 2 + rays[3] ** 2))).transpose(0, 2, 1)
        self._fans = (fans_last[:, :width].copy(), fans_last[:, width:].copy())
        self._outermost = np.nan_to_num(np.hypot(rays[0], rays[1])).max(axis=1)
        self._cell = max(float(self._reaches.max()), 0.25)
        self._cells: dict[tuple[float, float], list[int]] = {}

        self._rows: list[list[float]] = []  # for each solid, the values of `_Solids` in a row
        self._solids_of: dict[pymunk.Shape, range] = {}
        movers = [mover.shapes for mover in (*self._chassis, *self._things)]
        self._ground = len(movers)
        for body, shapes in enumerate(movers):
            for shape in shapes:
                self._add(shape, body)
        self._tabulate()
        moving = _Solids.of(self._columns)
        self._moving_bodies = moving.body.astype(np.intp)
        self._spans = np.hypot(moving.x, moving.y) + moving.radius  # of each moving solid, from its body
        self._listed_at = np.full((2, len(movers) + 1), np.inf)

    def cast(self) -> list[list[float] | None]:
        """Each robot's distances. None for one that has a sensor pressed to something, and must be cast alone."""
        width = self._width
        poses = [*[each.pose for each in self._chassis], *[_NOWHERE if t.holder else t.pose for t in self._things]]
        flat = np.fromiter(itertools.chain(*poses, (0.0, 0.0, 0.0)), float, 3 * len(poses) + 3)
        x, y, heading = flat.reshape(-1, 3).T.copy()
        if not np.hypot(x - self._listed_at[0], y - self._listed_at[1]).max() < _SKIN:
            self._list_pairs(x, y)
        cos, sin = np.cos(heading), np.sin(heading)

        # Each solid's centre, in the frame of the robot that it is paired with.
        robots, bodies, (centre_x, centre_y, radii) = self._robots, self._bodies, self._circles
        body_cos, body_sin, robot_cos, robot_sin = cos[bodies], sin[bodies], cos[robots], sin[robots]
        east = x[bodies] - x[robots] + centre_x * body_cos - centre_y * body_sin
        north = y[bodies] - y[robots] + centre_x * body_sin + centre_y * body_cos
        gaps = np.sqrt(east * east + north * north) - radii
        # A wall's circle is far larger than the wall, so a fixed solid's box has a say too.
        gaps = np.maximum(gaps, np.maximum(np.abs(east) - self._halves[0], np.abs(north) - self._halves[1]))
        ahead, left = east * robot_cos + north * robot_sin, north * robot_cos - east * robot_sin
        turn = (robot_cos * body_cos + robot_sin * body_sin, robot_sin * body_cos - robot_cos * body_sin)

        sighted = self._near_circles(gaps < self._reaches[robots], 0, ahead, left)
        pressed = self._near_circles(gaps < self._outermost[robots], width, ahead, left)
        pairs, rays = np.concatenate((sighted, pressed), axis=1)
        shares = np.ones((len(self._counts), 2 * width))
        slots = robots[pairs] * (2 * width) + rays
        np.minimum.at(shares.ravel(), slots, self._meet(pairs, slots, ahead, left, *turn))

        least, most = self._limits
        rows: list[Any] = np.maximum(shares[:, :width] * most, least).tolist()
        if min(self._counts) < width:
            rows = [row[:count] for row, count in zip(rows, self._counts, strict=True)]
        for robot in np.flatnonzero(shares[:, width:].min(axis=1) < 1).tolist() if len(pressed[0]) else ():
            rows[robot] = None
        return rows

    def _near_circles(self, is_near: Any, first: int, ahead: Any, left: Any) -> Any:
        """The pair and the number of each ray whose line meets the pair's bounding circle, and is not behind it."""
        if not len(pairs := np.flatnonzero(is_near)):
            return np.empty((2, 0), np.intp)
        from_x, from_y, way_x, way_y, inverse = self._fans[first // self._width].take(self._robots[pairs], axis=2)
        to_x, to_y = ahead[pairs] - from_x, left[pairs] - from_y
        along = (to_x * way_x + to_y * way_y) * inverse
        np.minimum(np.maximum(along, 0.0, out=along), 1.0, out=along)
        to_x -= along * way_x
        to_y -= along * way_y
        rays, columns = (to_x * to_x + to_y * to_y <= (self._circles[2][pairs] + 1e-9) ** 2).nonzero()
        return pairs[columns], rays + first

    def _meet(self, pairs: Any, slots: Any, ahead: Any, left: Any, cos: Any, sin: Any) -> Any:
        """How much of each ray is free of its pair's solid, from 0 to 1."""
        from_x, from_y, way_x, way_y = self._rays.reshape(4, -1).take(slots, axis=1)
        from_x, from_y, cos, sin = from_x - ahead[pairs], from_y - left[pairs], cos[pairs], sin[pairs]
        from_x, from_y = from_x * cos - from_y * sin, from_x * sin + from_y * cos
        way_x, way_y = way_x * cos - way_y * sin, way_x * sin + way_y * cos
        solids = _Solids.of(self._columns.take(self._solids[pairs], axis=1))
        start_x, start_y, run_x, run_y = solids.edges
        start_x, start_y = start_x - from_x, start_y - from_y
        slant = way_y * run_x - way_x * run_y
        where = start_y * way_x - start_x * way_y
        # Of the edges that face a ray, one at most lies across its line, so few are left.
        edge, ray = ((slant > 0.0) & (where >= -1e-15) & (where <= slant + 1e-15)).nonzero()
        flat = edge * len(pairs) + ray
        share = (start_y.take(flat) * run_x.take(flat) - start_x.take(flat) * run_y.take(flat)) / slant.take(flat)
        shares = np.ones(len(pairs))
        np.minimum.at(shares, ray, np.where(share < 0.0, 1.0, share))
        if self._has_circles:
            squared, middle = way_x * way_x + way_y * way_y, -(from_x * way_x + from_y * way_y)
            depth = middle * middle - squared * (from_x * from_x + from_y * from_y - solids.radius**2)
            shares = np.where(
                solids.is_circle > 0, np.maximum((middle - np.sqrt(np.abs(depth))) / squared, 0.0), shares
            )
        return shares

    def _list_pairs(self, x: Any, y: Any) -> None:
        self._listed_at = np.array((x, y))
        robots, bodies = np.flatnonzero(self._counts), self._moving_bodies
        # Among the moving solids, sorted from west to east, those near a robot are in one run.
        order = np.argsort(x[bodies])
        window = self._reaches[robots] + self._spans.max() + 2 * _SKIN
        first, last = (np.searchsorted(x[bodies[order]], x[robots] + side * window) for side in (-1, 1))
        seers = np.repeat(robots, lengths := last - first)
        solids = order[np.arange(len(seers)) + np.repeat(last - np.cumsum(lengths), lengths)]
        east, north = x[bodies[solids]] - x[seers], y[bodies[solids]] - y[seers]
        is_near = east * east + north * north < (self._reaches[seers] + self._spans[solids] + 2 * _SKIN) ** 2
        is_near &= bodies[solids] != seers

        cells = zip((x[robots] // self._cell).tolist(), (y[robots] // self._cell).tolist(), strict=True)
        fixed = [self._cells[cell] if cell in self._cells else self._fixed_near(cell) for cell in cells]
        if self._columns.shape[1] < len(self._rows):
            self._tabulate()
        self._robots = np.concatenate((seers[is_near], np.repeat(robots, list(map(len, fixed)))))
        self._solids = np.concatenate((solids[is_near], np.fromiter(itertools.chain(*fixed), np.intp)))
        every, paired = _Solids.of(self._columns), self._solids
        self._circles = (every.x[paired], every.y[paired], every.radius[paired])
        self._halves = (every.half_width[paired], every.half_depth[paired])
        self._bodies = every.body[paired].astype(np.intp)

    def _tabulate(self) -> None:
        self._columns = np.array(self._rows).T.copy()
        self._has_circles = _Solids.of(self._columns).is_circle.any()

    def _fixed_near(self, cell: tuple[float, float]) -> list[int]:
        (west, south), margin = (place * self._cell for place in cell), self._reaches.max() + _SKIN
        box = pymunk.BB(west - margin, south - margin, west + self._cell + margin, south + self._cell + margin)
        shapes = self._space.bb_query(box, FIXED_ONLY)
        solids = (self._solids_of.get(shape) or self._add(shape, self._ground) for shape in shapes)
        return self._cells.setdefault(cell, list(itertools.chain(*solids)))

    def _add(self, shape: pymunk.Shape, body: int) -> range:
        """Its edges are kept as seen from the centre of their bounding circle."""
        first, (_, sides, circle) = len(self._rows), local_outline(shape)
        if circle:
            self._rows.append([body, *circle, 1, circle[2], circle[2], *[0.0] * 4 * _EDGES])
        for start in range(0, len(sides), _EDGES):
            part = sides[start : start + _EDGES]
            corners = [corner for side in part for corner in (side[:2], side[2:])]
            west, south, east, north = bounds_of(corners)
            x, y = (west + east) / 2, (south + north) / 2
            runs = [(a - x, b - y, c - a, d - b) for a, b, c, d in part] + [(0.0,) * 4] * (_EDGES - len(part))
            radius = max(math.dist(corner, (x, y)) for corner in corners)
            halves = ((east - west) / 2, (north - south) / 2) if body == self._ground else (radius, radius)
            self._rows.append([body, x, y, radius, 0, *halves, *itertools.chain(*zip(*runs, strict=True))])
        return self._solids_of.setdefault(shape, range(first, len(self._rows)))
