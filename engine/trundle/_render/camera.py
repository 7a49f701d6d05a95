"""Which part of the world a picture shows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trundle._core.geometry import Bounds, Point, bounds_of

Size = tuple[int, int]
Pixels = NDArray[np.float64]  # one row of (right, down) for each point

MIN_SCALE, MAX_SCALE = 0.01, 20_000.0
FAR = 1e7  # metres; nothing is drawn farther out, so that no arithmetic overflows


@dataclass(frozen=True)
class Camera:
    size: Size
    centre: Point
    scale: float  # pixels per metre

    @classmethod
    def fitting(cls, bounds: Bounds, size: Size) -> Self:
        west, south, east, north = bounds
        scale = 0.94 * min(size[0] / max(east - west, 1e-3), size[1] / max(north - south, 1e-3))
        return cls(size, ((west + east) / 2, (south + north) / 2), min(max(scale, MIN_SCALE), MAX_SCALE))

    @property
    def origin(self) -> tuple[int, int]:
        """The pixel of the world's origin. It is rounded, so that cached scenery lines up with moving things."""
        return (
            round(self.size[0] / 2 - self.centre[0] * self.scale),
            round(self.size[1] / 2 + self.centre[1] * self.scale),
        )

    def visible(self, margin: float = 0.0) -> Bounds:
        """The world in view, and `margin` pixels round it."""
        west, north = self.to_world((-margin, -margin))
        east, south = self.to_world((self.size[0] + margin, self.size[1] + margin))
        return (west, south, east, north)

    def shows(self, point: Point, margin: float = 0.0) -> bool:
        x, y = self.to_pixel(point)
        return -margin <= x <= self.size[0] + margin and -margin <= y <= self.size[1] + margin

    def to_pixel(self, point: Point) -> Point:
        x, y = self.origin
        return (x + point[0] * self.scale, y - point[1] * self.scale)

    def to_pixels(self, points: ArrayLike) -> Pixels:
        pixels: Pixels = drawable(points) * (self.scale, -self.scale) + self.origin
        return pixels

    def to_world(self, pixel: Point) -> Point:
        x, y = self.origin
        return ((pixel[0] - x) / self.scale, (y - pixel[1]) / self.scale)

    def widened(self, bounds: Bounds, points: Iterable[Point]) -> Bounds:
        """Returns bounds that also hold `points`, with a margin so that they need not grow again soon."""
        ahead = bounds_of(points, margin=min(self.size) / self.scale / 3)
        return bounds_of([bounds[:2], bounds[2:], ahead[:2], ahead[2:]])

    def panned(self, right: float, down: float) -> Self:
        """Returns the camera after the floor is dragged by this many pixels."""
        return replace(self, centre=(self.centre[0] - right / self.scale, self.centre[1] + down / self.scale))

    def zoomed(self, factor: float, pixel: Point) -> Self:
        """Returns the camera zoomed in by `factor`, with the same point of the world under `pixel`."""
        scale = min(max(self.scale * factor, MIN_SCALE), MAX_SCALE)
        x, y = self.to_world(pixel)
        centre = (x - (pixel[0] - self.size[0] / 2) / scale, y + (pixel[1] - self.size[1] / 2) / scale)
        return replace(self, centre=centre, scale=scale)


def drawable(points: ArrayLike) -> NDArray[np.float64]:
    """Points as an array, without NaN or infinity, and with distant ones pulled in along their own direction."""
    array = np.asarray(points, dtype=np.float64).reshape(-1, 2)
    if array.size and not np.abs(array).max() <= FAR:
        array = array[np.isfinite(array).all(axis=1)]
        array = array * (FAR / np.maximum(np.abs(array).max(axis=1, keepdims=True), FAR))
    return array


def round_length(at_least: float) -> float:
    """Rounds a length up to 1, 2 or 5 times a power of ten."""
    decade = math.pow(10, math.floor(math.log10(at_least)))
    return next(step * decade for step in (1, 2, 5, 10, 20) if step * decade >= at_least)
