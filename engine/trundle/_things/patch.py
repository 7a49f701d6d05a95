"""A patch: a piece of floor with its own friction and colour; and what a floor sensor sees of patches."""

import math
from typing import ClassVar

import numpy as np

from trundle._core import frame
from trundle._core.colors import COLORS, color_code
from trundle._core.geometry import Point, Polygon, bounds_of, contains, distance_to_segment, edges
from trundle._formats.reading.tables import Friction
from trundle._formats.tracks import road
from trundle._formats.world import Region, World

Rgb = tuple[float, float, float]  # each from 0 to 1
_WHITE = (1.0, 1.0, 1.0)
_TURNS = np.arange(600) * math.pi * (3 - math.sqrt(5))
_DISC = np.sqrt((np.arange(600) + 0.5) / 600) * np.array([np.cos(_TURNS), np.sin(_TURNS)])  # evenly spread samples


class Patch(Region, frozen=True, kw_only=True):
    kind: ClassVar[str] = "patch"
    friction: Friction | None = None

    def friction_area(self) -> tuple[Polygon, float] | None:
        return None if self.friction is None else (self.corners, self.friction)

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
        self._layers = [(bounds_of(p.corners), p, p.corners, rgb_of(p.color)) for p in patches[::-1] if p.color]
        self._road, self._asphalt = world.road, rgb_of(road.COLOR)
        self.is_blank = not self._layers and self._floor == _WHITE and self._mat is None and self._road is None

    def color_at(self, x: float, y: float, radius: float) -> Rgb:
        base, partial = None, []
        for (west, south, east, north), patch, corners, color in self._layers:
            if not (west - radius <= x <= east + radius and south - radius <= y <= north + radius):
                continue
            if (depth := _depth(patch, corners, (x, y))) >= radius:
                base = color
                break
            if depth > -radius:
                partial.append((patch, corners, color))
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
        for patch, corners, color in reversed(partial):
            colors[_are_inside(patch, corners, xs, ys)] = color
        red, green, blue = colors.mean(axis=0).tolist()
        return (red, green, blue)

    def _lay_mat(self, mat: np.ndarray, colors: np.ndarray, xs: np.ndarray, ys: np.ndarray) -> None:
        across, down = xs / self._size[0] + 0.5, 0.5 - ys / self._size[1]
        on = (across >= 0) & (across < 1) & (down >= 0) & (down < 1)
        colors[on] = mat[(down[on] * mat.shape[0]).astype(int), (across[on] * mat.shape[1]).astype(int)] / 255


def _depth(patch: Patch, corners: Polygon, point: Point) -> float:
    """How far a point is inside a patch; negative outside."""
    if patch.circle:
        return patch.circle - math.dist(patch.at, point)
    distance = min(distance_to_segment(point, a, b) for a, b in edges(corners))
    return distance if contains(corners, point) else -distance


def _are_inside(patch: Patch, corners: Polygon, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
    if patch.circle:
        return np.asarray(np.hypot(xs - patch.at[0], ys - patch.at[1]) < patch.circle)
    inside = np.zeros(len(xs), bool)
    for (ax, ay), (bx, by) in edges(corners):
        if ay != by:
            inside ^= ((ay > ys) != (by > ys)) & (xs < ax + (ys - ay) * (bx - ax) / (by - ay))
    return inside
