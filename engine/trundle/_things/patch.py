"""A patch: a piece of floor with its own friction and colour; and what a floor sensor sees of patches."""

import math
from collections.abc import Sequence

import numpy as np

from trundle._core import frame
from trundle._core.colors import COLORS, color_code
from trundle._core.geometry import Point, Polygon, bounds_of, contains, distance_to_segment, edges
from trundle._formats.tables import Friction
from trundle._formats.world import Region

Rgb = tuple[float, float, float]  # each from 0 to 1
_WHITE = (1.0, 1.0, 1.0)
_TURNS = np.arange(600) * math.pi * (3 - math.sqrt(5))
_DISC = np.sqrt((np.arange(600) + 0.5) / 600) * np.array([np.cos(_TURNS), np.sin(_TURNS)])  # evenly spread samples


class Patch(Region, frozen=True, kw_only=True):
    friction: Friction

    def friction_area(self) -> tuple[Polygon, float]:
        return self.corners, self.friction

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
    def __init__(self, patches: Sequence[Patch]) -> None:
        self._layers = [(bounds_of(p.corners), p, p.corners, rgb_of(p.color)) for p in patches[::-1] if p.color]
        self.is_blank = not self._layers

    def color_at(self, x: float, y: float, radius: float) -> Rgb:
        base, partial = _WHITE, []
        for (west, south, east, north), patch, corners, color in self._layers:
            if not (west - radius <= x <= east + radius and south - radius <= y <= north + radius):
                continue
            if (depth := _depth(patch, corners, (x, y))) >= radius:
                base = color
                break
            if depth > -radius:
                partial.append((patch, corners, color))
        if not partial:
            return base
        xs, ys = x + radius * _DISC[0], y + radius * _DISC[1]
        colors = np.tile(base, (len(xs), 1))
        for patch, corners, color in reversed(partial):
            colors[_are_inside(patch, corners, xs, ys)] = color
        red, green, blue = colors.mean(axis=0).tolist()
        return (red, green, blue)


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
