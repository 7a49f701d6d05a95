"""A patch: a piece of floor with its own friction and colour; and what a floor sensor sees of patches."""

import itertools
import math
from typing import ClassVar, NamedTuple

import numpy as np

from trundle._core import frame
from trundle._core.colors import COLORS, color_code
from trundle._core.geometry import Bounds, Point, Polygon, bounds_of, contains, distance_to_segment, edges
from trundle._formats.reading.tables import Friction
from trundle._formats.tracks import road
from trundle._formats.world import Region, World

Rgb = tuple[float, float, float]  # each from 0 to 1
_CELL = 0.1  # metres; the patches near each square of floor are looked up once
_WHITE = (1.0, 1.0, 1.0)
_TURNS = np.arange(600) * math.pi * (3 - math.sqrt(5))
_DISC = np.sqrt((np.arange(600) + 0.5) / 600) * np.array([np.cos(_TURNS), np.sin(_TURNS)])  # evenly spread samples


class Patch(Region, frozen=True, kw_only=True):
    kind: ClassVar[str] = "patch"
    friction: Friction | None = None

    def friction_areas(self) -> list[tuple[Polygon, float]]:
        return [] if self.friction is None else [(part, self.friction) for part in self.placed_parts]

    def floor_look(self) -> frame.Patch:
        return frame.Patch(self.shape, self.friction, self.code, self.label)


def rgb_of(color: str) -> Rgb:
    red, green, blue = bytes.fromhex((color_code(color) or "")[1:])
    return (red / 255, green / 255, blue / 255)


def darkness_of(color: Rgb) -> float:
    """From 0 for white to 1 for black, which is as dark as tape."""
    return min((1 - _brightness(color)) / _BLACK, 1.0)


def _brightness(color: Rgb) -> float:
    return (299 * color[0] + 587 * color[1] + 114 * color[2]) / 1000


_BLACK = 1 - _brightness(rgb_of(COLORS["black"]))


class Paint:
    """The colours of the floor: its own, its mat's, its road's, and those of the patches over them."""

    def __init__(self, world: World) -> None:
        patches, self._size = world.things_of(Patch), world.arena.size or (0.0, 0.0)
        self._floor, self._mat = rgb_of(world.arena.color or "white"), world.mat
        self._layers = [layer for patch in patches[::-1] for layer in _layers_of(patch)]
        self._bounds = np.array([layer.bounds for layer in self._layers]).reshape(-1, 4)
        self._are_few = len(self._layers) <= 4
        self._cells: dict[tuple[float, float, float], list[_Layer]] = {}
        self._road, self._asphalt = world.road, rgb_of(road.COLOR)
        self.is_blank = not self._layers and self._floor == _WHITE and self._mat is None and self._road is None

    def color_at(self, x: float, y: float, radius: float) -> Rgb:
        base, partial = None, []
        for layer in self._layers if self._are_few else self._near(x // _CELL, y // _CELL, radius):
            west, south, east, north = layer.bounds
            if not (west - radius <= x <= east + radius and south - radius <= y <= north + radius):
                continue
            if (depth := layer.depth_at((x, y))) >= radius:
                base = layer.color
                break
            if depth > -radius:
                partial.append(layer)
        if base is None and self._road and self._road.depth_at(np.array([complex(x, y)]))[0] >= radius:
            base = self._asphalt
        if not partial and (base or (self._mat is None and self._road is None)):
            return base or self._floor
        xs, ys = x + radius * _DISC[0], y + radius * _DISC[1]
        colors = np.tile(base or self._floor, (len(xs), 1))
        if base is None and self._mat is not None:
            self._lay_mat(self._mat, colors, xs, ys)
        if base is None and self._road:
            colors[self._road.depth_at(xs + 1j * ys) >= 0] = self._asphalt
        for layer in reversed(partial):
            colors[layer.holds(xs, ys)] = layer.color
        red, green, blue = colors.mean(axis=0).tolist()
        return (red, green, blue)

    def _near(self, column: float, row: float, radius: float) -> list["_Layer"]:
        if (near := self._cells.get((column, row, radius))) is None:
            corner, margin = np.array((column, row)) * _CELL, radius + 1e-6
            meets = (self._bounds[:, :2] <= corner + _CELL + margin) & (self._bounds[:, 2:] >= corner - margin)
            near = self._cells[column, row, radius] = [self._layers[n] for n in np.flatnonzero(meets.all(axis=1))]
        return near

    def _lay_mat(self, mat: np.ndarray, colors: np.ndarray, xs: np.ndarray, ys: np.ndarray) -> None:
        across, down = xs / self._size[0] + 0.5, 0.5 - ys / self._size[1]
        on = (across >= 0) & (across < 1) & (down >= 0) & (down < 1)
        colors[on] = mat[(down[on] * mat.shape[0]).astype(int), (across[on] * mat.shape[1]).astype(int)] / 255


class _Layer(NamedTuple):
    """A polygon, or with a radius, all that is so near to a point or to a straight piece of line."""

    color: Rgb
    corners: Polygon
    bounds: Bounds
    radius: float = 0.0

    def depth_at(self, point: Point) -> float:
        """How far a point is inside; negative outside."""
        if len(self.corners) == 1:
            return self.radius - math.dist(point, self.corners[0])
        if self.radius:
            return self.radius - distance_to_segment(point, self.corners[0], self.corners[-1])
        distance = min(distance_to_segment(point, a, b) for a, b in edges(self.corners))
        return distance if contains(self.corners, point) else -distance

    def holds(self, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
        if len(self.corners) == 1:
            return np.asarray(np.hypot(xs - self.corners[0][0], ys - self.corners[0][1]) < self.radius)
        if self.radius:
            (ax, ay), (bx, by) = self.corners[0], self.corners[-1]
            east, north, dx, dy = xs - ax, ys - ay, bx - ax, by - ay
            along = np.minimum(np.maximum((east * dx + north * dy) / (dx * dx + dy * dy or 1.0), 0.0), 1.0)
            return np.asarray((east - along * dx) ** 2 + (north - along * dy) ** 2 < self.radius**2)
        inside = np.zeros(len(xs), bool)
        for (ax, ay), (bx, by) in edges(self.corners):
            if ay != by:
                inside ^= ((ay > ys) != (by > ys)) & (xs < ax + (ys - ay) * (bx - ax) / (by - ay))
        return inside


def _layers_of(patch: Patch) -> list[_Layer]:
    if not patch.color:
        return []
    shape, color = patch.shape, rgb_of(patch.color)
    spines: list[Polygon] = [*itertools.pairwise(shape.line)] or [shape.polygon or (shape.centre,)]
    return [_Layer(color, spine, bounds_of(spine, shape.radius), shape.radius) for spine in spines]
