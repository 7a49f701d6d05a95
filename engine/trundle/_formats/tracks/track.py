"""What `[track]` may say, and the tape, the road or the picture that results."""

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
from trundle._files.pictures import PICTURE_ENDINGS, darkness_in, pixel_size, read_picture
from trundle._formats.reading.document import Document
from trundle._formats.reading.tables import Length, NonNegative, Place, Positive, RuleError, Size, Table, check_order
from trundle._formats.tracks import curves
from trundle._formats.tracks.circuit_layout import pick_corners
from trundle._formats.tracks.curves import Points
from trundle._formats.tracks.road import Road, Stations
from trundle._formats.tracks.road_check import check_walls_apart
from trundle._formats.tracks.track_table import Widths, read_track_table

_TAPE_WIDTH, _WIDEST_TAPE = 0.017, 5.0
_MOST_CORNERS = 100  # of a random circuit
_SUMMABLE_PIXELS = 2**32 // 255
_SCALE_ADVICE = "If its numbers are not metres, add a scale: 0.001 for millimetres, 0.01 for centimetres."


class RandomTrack(Table, frozen=True, kw_only=True):
    points: Annotated[int, Meta(ge=3, le=1000)] = 12
    radius: tuple[Length, Length] = (0.55, 1.2)
    min_bend_radius: NonNegative = 0.15
    size: Size | None = None  # of the area that a race circuit fills; it replaces `radius`
    spacing: Length | None = None  # the least distance between two of that circuit's straights

    def __post_init__(self) -> None:
        check_order(self, "radius")
        if self.size is None and self.spacing is not None:
            raise RuleError("has a 'spacing' but no 'size'. Add one, such as size = [22, 13].", "spacing")
        if self.size is not None and self.points > _MOST_CORNERS:
            raise RuleError(f"may have at most {_MOST_CORNERS} 'points' with a 'size'. Use fewer.", "points")

    def pick_points(self, smooth: bool, seed: int) -> Points:
        """Without a `size`, picks points at equal angles and random radii, and evens out bends that are too tight."""
        random = Random(f"{seed}:track")
        if self.size is not None:
            spacing = self.spacing or min(self.size) / 5
            return pick_corners(self.points, self.size, spacing, self.min_bend_radius, random)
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
    width: Annotated[float, Meta(ge=0.001, le=limits.ROAD_WIDTH[1])] | None = None
    walls: bool = False
    closed: bool = True
    smooth: bool = False
    corner_radius: Length | None = None
    gaps: tuple[tuple[NonNegative, NonNegative], ...] = ()
    invert: bool = False

    def __post_init__(self) -> None:
        self.one_of("points", "file", "image", "random")
        if self.file is not None and self.file.lower().endswith(PICTURE_ENDINGS):
            raise RuleError("has a picture as its 'file', which is for a table. Write image =, with a scale.", "file")
        if self.smooth and self.corner_radius:
            raise RuleError("has both 'smooth' and 'corner_radius'. Keep one of them.", "corner_radius")
        if self.image is not None and self.scale is None:
            raise RuleError("needs a 'scale' for its image: the metres in a pixel, such as scale = 0.001.", "image")
        if self.walls and self.image is not None:
            raise RuleError("cannot put walls along an image. Give its line as 'points' or a 'file'.", "walls")
        if self.walls and self.width is None and self.file is None:
            raise RuleError("has walls but no 'width'. Add the metres between them, such as width = 2.2.", "walls")
        if self.walls and (self.width or 1.0) < limits.ROAD_WIDTH[0]:
            raise RuleError(f"needs its walls at least {limits.ROAD_WIDTH[0]:g} m apart. Raise 'width'.", "width")
        if not self.walls and (self.width or 0.0) > _WIDEST_TAPE:
            advice = "Lengths are in metres: 17 mm is 0.017. For a road, add walls = true."
            raise RuleError(f"has a 'width' of {self.width:g}, and tape is at most {_WIDEST_TAPE:g}. {advice}", "width")
        if self.image is None:
            unused = ["invert"] + ["columns"] * (not self.file) + ["gaps"] * self.walls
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
    road: Road | None = None  # with walls, the line is the course of a road, and no tape is laid

    @cached_property
    def along(self) -> Points:
        """The metres from the start to each point."""
        return curves.distances_along(self.points)

    @cached_property
    def length(self) -> float:
        return float(self.along[-1])

    @cached_property
    def strokes(self) -> list[Points]:
        """The pieces of tape between the gaps."""
        if self.road:
            return []
        along = self.along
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
    stations = None
    if table.file is not None:
        points, stations = _from_table(table, document.named_file(table.file, ("track", "file")))
    elif table.random is not None:
        points = table.random.pick_points(table.smooth, seed) * (table.scale or 1.0)
    else:
        points = np.array(table.points) * (table.scale or 1.0)

    if np.abs(points).max() > limits.COORDINATE or curves.distances_along(points)[-1] > limits.TRACK_LENGTH:
        raise RuleError(f"is over the limit of {limits.TRACK_LENGTH:g} m. {_SCALE_ADVICE}")
    points = curves.without_repeats(points, table.closed)
    if len(points) < (3 if table.closed else 2):
        raise RuleError("needs three different points, or two with closed = false.")
    width = (table.width or _TAPE_WIDTH) if stations is None else float(stations.sides.sum(axis=1).min())
    if table.closed and table.file is not None:
        points = curves.without_overshoot(points, width / 4 if table.walls else width)
    if table.smooth:
        points = curves.smoothed(points, table.closed)
    elif table.corner_radius:
        points = curves.rounded(points, table.closed, table.corner_radius)
    points = curves.looped(points, table.closed)
    if table.walls:
        sides = np.full(points.shape, width / 2) if stations is None else _sides_along(points, stations, table.closed)
        road = Road(points, sides, table.closed, stations)
        check_walls_apart(road, _crossing_advice(table))
        return Tape(points, road.width, table.closed, (), road)
    tape = Tape(points, width, table.closed, tuple(sorted(table.gaps)))
    marks = [0.0, *itertools.chain.from_iterable(tape.gaps), tape.length]
    if marks != sorted(marks):
        raise RuleError(
            f"needs each gap as [from, to], in metres from 0 to {tape.length:.2f}, none overlapping.", "gaps"
        )
    return tape


def _crossing_advice(table: TrackTable) -> str:
    if table.width is None:
        return "Lower the table's widths, name each column's unit as in 'width [cm]', or give [track] a 'width'."
    spread = "raise 'spacing' in 'random'" if table.random and table.random.size else "enlarge the line with 'scale'"
    return f"Lower 'width', which is in metres, or {spread}."


def _from_table(table: TrackTable, path: Path) -> tuple[Points, Stations | None]:
    """The line, and its widths if the walls need them."""
    needs_widths = table.walls and table.width is None
    data = read_track_table(path, table.columns, needs_widths)
    if needs_widths and data.widths is None:
        advice = "Add the metres between them, such as width = 2.2, or name a column 'width'."
        raise RuleError(f"has walls but no 'width', and {path.name} has no column of widths. {advice}", "walls")
    first, second = (table.scale or unit for unit in data.units)
    first, second = first or second or 1.0, second or first or 1.0

    def stations_at(places: Points) -> Stations | None:
        if (widths := data.widths) is None:
            return None
        return Stations(places, _in_metres(widths, table.scale, first, path), path.name, widths.lines)

    if not data.is_arcs:
        points = np.array([(x * first, y * second) for x, y in data.rows])
        return points, stations_at(points)
    arcs = [(length * first, curvature / second) for length, curvature in data.rows]
    if (shortest := min(data.rows)[0]) < 0:
        raise InputError(f"has the length {shortest:g}. Lengths are positive; a negative curvature turns right.", path)
    if sum(length for length, _ in arcs) > limits.TRACK_LENGTH or any(abs(a * b) > 1e3 for a, b in arcs):
        raise InputError(f"is too long or too tightly wound. Curvature is 1 / radius. {_SCALE_ADVICE}", path)
    points = curves.from_arcs(arcs, Pose())
    # A row's width holds at the start of its arc, as it does at a row's point.
    starts = np.cumsum([0.0, *(length for length, _ in arcs[:-1])])
    return points, stations_at(curves.points_at(points, starts))


def _in_metres(widths: Widths, scale: float | None, line_unit: float, path: Path) -> Points:
    sides: Points = np.array(widths.rows) * [scale or unit or line_unit for unit in widths.units]
    least, most = limits.ROAD_WIDTH
    for line, width in zip(widths.lines, sides.sum(axis=1).tolist(), strict=True):
        if not least <= width <= most:
            advice = "Mend it, name the column's unit as in 'width [mm]', or give [track] a 'scale' or a 'width'."
            message = f"the road is {width:g} m wide here, and must be from {least:g} to {most:g} m. {advice}"
            raise InputError(message, path, line)
    return sides


def _sides_along(line: Points, stations: Stations, closed: bool) -> Points:
    """The metres to each wall at every point of the line, which smoothing may have moved away from the stations."""
    along, known = curves.distances_along(line), curves.distances_of(curves.looped(stations.points, closed), line)
    return np.column_stack([np.interp(along, known, side) for side in curves.looped(stations.sides, closed).T])


def _picture(table: TrackTable, path: Path) -> FloorPicture:
    picture = read_picture(path)
    factor = math.ceil(math.sqrt(picture.width * picture.height / (0.99 * _SUMMABLE_PIXELS)))
    scale = (table.scale or 1.0) * factor * pixel_size(picture)
    darkness = darkness_in(picture.convert("LA").reduce(factor), table.invert)
    return FloorPicture(darkness, scale, table.width or _TAPE_WIDTH, table.closed)
