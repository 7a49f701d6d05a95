"""A line on the floor: what `[track]` may say, and the tape or the picture that results."""

import math
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from trundle._geometry import Bounds
from trundle._spec import curves
from trundle._spec.base import Length, NonNegative, Place, Positive, RuleError, Table, check_order
from trundle._spec.curves import Points


class RandomTrack(Table, frozen=True, kw_only=True):
    points: Annotated[int, Meta(ge=3, le=1000)] = 12
    radius: tuple[Length, Length] = (0.55, 1.2)
    min_bend_radius: NonNegative = 0.15

    def __post_init__(self) -> None:
        check_order(self, "radius")

    def pick_points(self, smooth: bool, seed: int) -> Points:
        """At equal angles and random radii, either way round, evened out until no bend is too tight."""
        random = Random(f"{seed}:track")
        radii = np.array([random.uniform(*self.radius) for _ in range(self.points)])
        angles = random.choice((-1, 1)) * np.arange(self.points) * math.tau / self.points
        for _ in range(300):
            points = np.column_stack((radii * np.cos(angles), radii * np.sin(angles)))
            if not smooth or curves.tightest_bend(curves.smoothed(points, closed=True)) >= self.min_bend_radius:
                return points
            radii += 0.02 * (np.roll(radii, 1) + np.roll(radii, -1) - 2 * radii)
        raise RuleError("cannot keep its bends that wide. Lower 'min_bend_radius', or raise 'radius'.", "random")


class TrackTable(Table, frozen=True, kw_only=True):
    points: Annotated[tuple[tuple[float, float], ...], Meta(min_length=2)] | None = None
    file: str | None = None
    image: str | None = None
    random: RandomTrack | None = None
    columns: tuple[str, ...] | None = None
    scale: Positive | None = None
    width: Annotated[float, Meta(ge=0.001, le=5)] = 0.017
    closed: bool = True
    smooth: bool = False
    corner_radius: Length | None = None
    gaps: tuple[tuple[NonNegative, NonNegative], ...] = ()
    invert: bool = False

    def __post_init__(self) -> None:
        self.one_of("points", "file", "image", "random")
        if self.smooth and self.corner_radius:
            raise RuleError("has both 'smooth' and 'corner_radius'. Keep one of them.", "corner_radius")
        if self.image is not None and self.scale is None:
            raise RuleError("needs a 'scale' for its image: the metres in a pixel, such as scale = 0.001.", "image")
        if self.image is None:
            unused = ["invert"] if self.file else ["invert", "columns"]
        else:
            unused = ["columns", "smooth", "corner_radius", "gaps"]
        for key in unused:
            if getattr(self, key):
                raise RuleError(f"has no use for '{key}' with this kind of track. Remove it.", key)


@dataclass(frozen=True, eq=False)
class Tape:
    """A line of known course. Its ends and corners are round."""

    points: Points  # a closed line's end repeats its start
    width: float
    closed: bool
    gaps: tuple[Place, ...]  # from and to, in metres along the line

    @cached_property
    def length(self) -> float:
        return float(curves.distances_along(self.points)[-1])

    @cached_property
    def strokes(self) -> list[Points]:
        """The stretches between the gaps."""
        along = curves.distances_along(self.points)
        starts = [0.0, *(end + self.width / 2 for _, end in self.gaps)]
        ends = [*(start - self.width / 2 for start, _ in self.gaps), self.length]
        return [
            curves.points_at(self.points, np.array([start, *along[(along > start) & (along < end)], end]))
            for start, end in zip(starts, ends, strict=True)
            if start < end
        ]

    @property
    def bounds(self) -> Bounds:
        (west, south), (east, north) = self.points.min(axis=0).tolist(), self.points.max(axis=0).tolist()
        return (west, south, east, north)


@dataclass(frozen=True, eq=False)
class FloorPicture:
    """Centred on the origin, with its first row to the north."""

    darkness: NDArray[np.uint8]
    scale: float  # metres in a pixel
    width: float  # of the line, as the world states it
    closed: bool

    @property
    def bounds(self) -> Bounds:
        north, east = (pixels * self.scale / 2 for pixels in self.darkness.shape)
        return (-east, -north, east, north)

    @cached_property
    def sums(self) -> NDArray[np.uint32]:
        """The total darkness above and to the left of each pixel's corner."""
        padded = np.pad(self.darkness, ((1, 0), (1, 0)))
        return padded.cumsum(axis=0, dtype=np.uint32).cumsum(axis=1, dtype=np.uint32)


Track = Tape | FloorPicture
