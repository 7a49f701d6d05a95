"""A line on the floor: what `[track]` may say, and the tape or the picture that results."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._core.geometry import Bounds, Pose
from trundle._files.pictures import read_picture
from trundle._formats import curves
from trundle._formats.curves import Points
from trundle._formats.document import Document
from trundle._formats.tables import Length, NonNegative, Place, Positive, RuleError, Table, check_order
from trundle._formats.track_table import read_track_table

_SUMMABLE_PIXELS = 2**32 // 255
_SCALE_ADVICE = "If its numbers are not metres, add a scale: 0.001 for millimetres, 0.01 for centimetres."


class RandomTrack(Table, frozen=True, kw_only=True):
    points: Annotated[int, Meta(ge=3, le=1000)] = 12
    radius: tuple[Length, Length] = (0.55, 1.2)
    min_bend_radius: NonNegative = 0.15

    def __post_init__(self) -> None:
        check_order(self, "radius")

    def pick_points(self, smooth: bool, seed: int) -> Points:
        """Picks points at equal angles and random radii, and evens them out until no bend is too tight."""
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
    """A line defined by points. Its ends and corners are round."""

    points: Points  # a closed line's end repeats its start
    width: float
    closed: bool
    gaps: tuple[Place, ...]  # from and to, in metres along the line

    @cached_property
    def length(self) -> float:
        return float(curves.distances_along(self.points)[-1])

    @cached_property
    def strokes(self) -> list[Points]:
        """The pieces of tape between the gaps."""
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


def read_track(table: TrackTable, document: Document, seed: int) -> Track:
    if table.image is not None:
        return _picture(table, document.named_file(table.image, ("track", "image")))
    if table.file is not None:
        points = _from_table(table, document.named_file(table.file, ("track", "file")))
    elif table.random is not None:
        points = table.random.pick_points(table.smooth, seed) * (table.scale or 1.0)
    else:
        points = np.array(table.points) * (table.scale or 1.0)

    if np.abs(points).max() > limits.COORDINATE or curves.distances_along(points)[-1] > limits.TRACK_LENGTH:
        raise RuleError(f"is over the limit of {limits.TRACK_LENGTH:g} m. {_SCALE_ADVICE}")
    points = curves.without_repeats(points, table.closed)
    if len(points) < (3 if table.closed else 2):
        raise RuleError("needs three different points, or two with closed = false.")
    if table.closed and table.file is not None:
        points = curves.without_overshoot(points, table.width)
    if table.smooth:
        points = curves.smoothed(points, table.closed)
    elif table.corner_radius:
        points = curves.rounded(points, table.closed, table.corner_radius)
    tape = Tape(curves.looped(points, table.closed), table.width, table.closed, tuple(sorted(table.gaps)))
    marks = [0.0, *itertools.chain.from_iterable(tape.gaps), tape.length]
    if marks != sorted(marks):
        raise RuleError(
            f"needs each gap as [from, to], in metres from 0 to {tape.length:.2f}, none overlapping.", "gaps"
        )
    return tape


def _from_table(table: TrackTable, path: Path) -> Points:
    data = read_track_table(path, table.columns)
    first, second = (table.scale or unit for unit in data.units)
    first, second = first or second or 1.0, second or first or 1.0
    if not data.is_arcs:
        return np.array([(x * first, y * second) for x, y in data.rows])
    arcs = [(length * first, curvature / second) for length, curvature in data.rows]
    if (shortest := min(data.rows)[0]) < 0:
        raise InputError(f"has the length {shortest:g}. Lengths are positive; a negative curvature turns right.", path)
    if sum(length for length, _ in arcs) > limits.TRACK_LENGTH or any(abs(a * b) > 1e3 for a, b in arcs):
        raise InputError(f"is too long or too tightly wound. Curvature is 1 / radius. {_SCALE_ADVICE}", path)
    return curves.from_arcs(arcs, Pose())


def _picture(table: TrackTable, path: Path) -> FloorPicture:
    picture = read_picture(path)
    factor = math.ceil(math.sqrt(picture.width * picture.height / (0.99 * _SUMMABLE_PIXELS)))
    grey, alpha = np.moveaxis(np.asarray(picture.convert("LA").reduce(factor), dtype=np.uint16), 2, 0)
    darkness = ((grey if table.invert else 255 - grey) * alpha // 255).astype(np.uint8)
    return FloorPicture(darkness, (table.scale or 1.0) * factor, table.width, table.closed)
