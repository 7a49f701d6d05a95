"""How much of a small disc on the floor is dark, from 0 to 1."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trundle._formats.tracks.track import FloorPicture, Tape, Track

_BLOCK = 16  # cells along the side of a block, within which a cell's segments are looked for
_SQUARES = np.indices((_BLOCK, _BLOCK)).reshape(2, -1)
_PLAIN_TURN = 0.15  # radians at a joint; beyond it the tape is not taken as straight
_SAMPLES = 400
_STRIPS = 32

_Segment = tuple[int, float, float, float, float, float, bool]  # number, start, direction, length, is plain


# What a disc in one square of the floor can touch: a line, and how far from it the disc is clear of the tape; whether
# the tape there is one gentle curve; and its segments.
_Cell = tuple[float, float, float, float, float, bool, list[_Segment]]


@lru_cache(maxsize=8)
def coverage_of(track: Track | None, radius: float) -> Callable[[float, float], float]:
    if track is None or (isinstance(track, Tape) and track.road):
        return lambda x, y: 0.0
    return (_TapeCoverage(track, radius) if isinstance(track, Tape) else _PictureCoverage(track, radius)).at


def _share_below(edge: float) -> float:
    """Of a disc of radius one, the share on the near side of a straight edge this far past its centre."""
    if edge >= 1.0:
        return 1.0
    return 0.0 if edge <= -1.0 else 0.5 + (edge * math.sqrt(1.0 - edge * edge) + math.asin(edge)) / math.pi


class _TapeCoverage:
    """Works from the line's segments, so no course needs a bitmap."""

    def __init__(self, tape: Tape, radius: float) -> None:
        self._radius, self._half_width = radius, tape.width / 2
        self._reach = radius + self._half_width
        self._cell = max(self._reach, 0.015)
        rows = [np.empty((0, 6))]
        for stroke in tape.strokes:
            steps = np.diff(stroke, axis=0)
            lengths = np.maximum(np.hypot(*steps.T), 1e-12)
            directions = steps / lengths[:, None]
            gentle = [False, *((directions[1:] * directions[:-1]).sum(axis=1) > math.cos(_PLAIN_TURN)), False]
            rows.append(np.column_stack((stroke[:-1], directions, lengths, np.logical_and(gentle[1:], gentle[:-1]))))
        self._segments = np.vstack(rows)
        self._rows: list[Any] = [(number, *values) for number, values in enumerate(self._segments.tolist())]
        self._columns = self._segments.T.copy()
        self._cells: dict[tuple[float, float], _Cell | None] = {}
        turns, spread = np.arange(_SAMPLES) * math.pi * (3 - math.sqrt(5)), (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        self._sunflower = radius * np.sqrt(spread) * np.array([np.cos(turns), np.sin(turns)])

    def at(self, x: float, y: float) -> float:
        try:
            cell = self._cells[x // self._cell, y // self._cell]
        except KeyError:
            self._fill_block(x // self._cell, y // self._cell)
            return self.at(x, y)
        if cell is None:
            return 0.0
        start_x, start_y, along_x, along_y, margin, is_smooth, segments = cell
        if abs((x - start_x) * along_y - (y - start_y) * along_x) >= margin:
            return 0.0
        nearest = reach = self._reach
        if is_smooth:
            for _, start_x, start_y, along_x, along_y, length, _ in segments:
                east, north = x - start_x, y - start_y
                if -nearest < (along := east * along_x + north * along_y) < length + nearest:
                    distance = abs(east * along_y - north * along_x)
                    if along < 0.0 or along > length:
                        distance = math.hypot(distance, along if along < 0.0 else along - length)
                    if distance < nearest:
                        nearest = distance
            return self._across_strip(nearest) if nearest < reach else 0.0
        touched: list[int] = []
        is_strip = True
        for number, start_x, start_y, along_x, along_y, length, is_plain in segments:
            east, north = x - start_x, y - start_y
            along, distance = east * along_x + north * along_y, abs(east * along_y - north * along_x)
            if distance >= reach:
                continue
            if along < 0 or along > length:
                distance = math.hypot(distance, along if along < 0 else along - length)
            if distance < reach:
                touched.append(number)
                nearest = distance if distance < nearest else nearest
                is_strip = is_strip and (is_plain or self._radius < along < length - self._radius)
        if not touched:
            return 0.0
        if is_strip and touched[-1] - touched[0] < len(touched):
            return self._across_strip(nearest)
        # A crossing, a corner or an end has no simple formula, so the disc is sampled, with soft edges.
        distances = np.hypot(*self._offsets(x + self._sunflower[0], y + self._sunflower[1], np.array(touched)[:, None]))
        shares = 0.5 + (self._half_width - np.minimum.reduce(distances)) / (0.1 * self._radius)
        return float(np.add.reduce(np.minimum(np.maximum(shares, 0.0), 1.0))) / _SAMPLES

    def _across_strip(self, distance: float) -> float:
        half, radius = self._half_width, self._radius
        far_edge, near_edge = (distance + half) / radius, (distance - half) / radius
        return (1.0 if far_edge >= 1.0 else _share_below(far_edge)) - (
            0.0 if near_edge <= -1.0 else _share_below(near_edge)
        )

    def _fill_block(self, column: float, row: float) -> None:
        """Finds the segments that a disc can touch from each cell of the block round this one."""
        side = self._cell
        column, row = column - column % _BLOCK, row - row % _BLOCK
        east, north = self._offsets((column + _BLOCK / 2) * side, (row + _BLOCK / 2) * side, slice(None))
        numbers = (east * east + north * north < (self._reach + _BLOCK * side * 0.71) ** 2).nonzero()[0]
        columns, rows = column + _SQUARES[0], row + _SQUARES[1]
        east, north = self._offsets((columns[:, None] + 0.5) * side, (rows[:, None] + 0.5) * side, numbers)
        is_near = east * east + north * north < (self._reach + side * 0.71) ** 2
        keys = list(zip(columns.tolist(), rows.tolist(), strict=True))
        self._cells.update(dict.fromkeys(keys))
        for index in np.flatnonzero(is_near.any(axis=1)).tolist():
            self._cells[keys[index]] = self._cell_of(tuple(numbers[is_near[index]].tolist()), keys[index])

    def _cell_of(self, numbers: tuple[int, ...], key: tuple[float, float]) -> _Cell:
        segments = [self._rows[number] for number in numbers]
        _, x, y, along_x, along_y, length, _ = segments[len(segments) // 2]
        stray = 0.0
        for _, start_x, start_y, way_x, way_y, run, _ in segments:
            aside = (start_x - x) * along_y - (start_y - y) * along_x
            stray = max(stray, abs(aside), abs(aside + run * (way_x * along_y - way_y * along_x)))
        if len(segments) == 1:  # a straight is smooth away from its ends
            along = ((key[0] + 0.5) * self._cell - x) * along_x + ((key[1] + 0.5) * self._cell - y) * along_y
            is_smooth = self._radius + self._cell < along < length - self._radius - self._cell
        else:
            is_one_run = numbers[-1] - numbers[0] < len(numbers) and stray < self._radius
            is_smooth = is_one_run and all(segment[-1] for segment in segments)
        return (x, y, along_x, along_y, self._reach + stray + 1e-9, is_smooth, segments)

    def _offsets(self, x: Any, y: Any, numbers: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """How far east and north each point is of the nearest place on each of these segments."""
        start_x, start_y, along_x, along_y, length, _ = self._columns[:, numbers]
        east, north = x - start_x, y - start_y
        along = np.minimum(np.maximum(east * along_x + north * along_y, 0), length)
        return east - along * along_x, north - along * along_y


class _PictureCoverage:
    """Cuts the disc into strips, and takes each strip's sum from four corners, at any resolution."""

    def __init__(self, picture: FloorPicture, radius: float) -> None:
        self._picture = picture
        radius /= picture.scale
        edges = -np.cos(np.linspace(0, math.pi, _STRIPS + 1))
        half = np.diff([_share_below(edge) for edge in edges]) * math.pi / np.diff(edges) / 2
        self._across = radius * np.concatenate((half, -half, half, -half))
        self._down = radius * np.concatenate((edges[1:], edges[1:], edges[:-1], edges[:-1]))
        self._weights = np.repeat([1, -1, -1, 1], _STRIPS) / (255 * math.pi * radius**2)

    def at(self, x: float, y: float) -> float:
        sums, scale = self._picture.sums, self._picture.scale
        rows, columns = self._picture.darkness.shape
        across = (self._across + (columns / 2 + x / scale)).clip(0, columns - 1e-9)
        down = (self._down + (rows / 2 - y / scale)).clip(0, rows - 1e-9)
        column, row = across.astype(np.intp), down.astype(np.intp)
        right, below = across - column, down - row
        upper = sums[row, column] * (1 - right) + sums[row, column + 1] * right
        lower = sums[row + 1, column] * (1 - right) + sums[row + 1, column + 1] * right
        return min(max(round(float((upper + (lower - upper) * below) @ self._weights), 6), 0.0), 1.0)
