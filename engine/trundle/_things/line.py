"""How much of a small disc on the floor is dark, from 0 to 1."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from trundle._formats.track import FloorPicture, Tape, Track

_BLOCK = 8  # cells along the side of a block, within which a cell's segments are looked for
_PLAIN_TURN = 0.15  # radians at a joint; beyond it the tape is not taken as straight
_SAMPLES = 400
_STRIPS = 32

_Segment = tuple[int, float, float, float, float, float, bool]  # number, start, direction, length, is plain


@lru_cache(maxsize=8)
def coverage_of(track: Track | None, radius: float) -> Callable[[float, float], float]:
    if track is None:
        return lambda x, y: 0.0
    return (_TapeCoverage(track, radius) if isinstance(track, Tape) else _PictureCoverage(track, radius)).at


def _share_below(edge: float) -> float:
    """Of a disc of radius one, the share on the near side of a straight edge this far past its centre."""
    if edge >= 1:
        return 1.0
    return 0.0 if edge <= -1 else 0.5 + (edge * math.sqrt(1 - edge * edge) + math.asin(edge)) / math.pi


class _TapeCoverage:
    """Works from the line's segments, so no course needs a bitmap."""

    def __init__(self, tape: Tape, radius: float) -> None:
        self._radius, self._half_width = radius, tape.width / 2
        self._reach = radius + self._half_width
        self._cell = max(self._reach, 0.025)
        rows = [np.empty((0, 6))]
        for stroke in tape.strokes:
            steps = np.diff(stroke, axis=0)
            lengths = np.maximum(np.hypot(*steps.T), 1e-12)
            directions = steps / lengths[:, None]
            gentle = [False, *((directions[1:] * directions[:-1]).sum(axis=1) > math.cos(_PLAIN_TURN)), False]
            rows.append(np.column_stack((stroke[:-1], directions, lengths, np.logical_and(gentle[1:], gentle[:-1]))))
        self._segments = np.vstack(rows)
        self._blocks: dict[tuple[int, int], NDArray[np.intp]] = {}
        self._cells: dict[tuple[int, int], list[_Segment]] = {}
        turns, spread = np.arange(_SAMPLES) * math.pi * (3 - math.sqrt(5)), (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        self._sunflower = radius * np.sqrt(spread) * np.array([np.cos(turns), np.sin(turns)])

    def at(self, x: float, y: float) -> float:
        cell = (int(x // self._cell), int(y // self._cell))
        if (segments := self._cells.get(cell)) is None:
            segments = self._cells[cell] = self._segments_near(*cell)
        if not segments:
            return 0.0
        nearest = reach = self._reach
        if len(segments) == 1:  # on a straight, which is most of most courses
            _, start_x, start_y, along_x, along_y, length, _ = segments[0]
            east, north = x - start_x, y - start_y
            if (distance := abs(east * along_y - north * along_x)) >= reach:
                return 0.0
            if self._radius < east * along_x + north * along_y < length - self._radius:
                return self._across_strip(distance)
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
        distances = self._distances(x + self._sunflower[0, :, None], y + self._sunflower[1, :, None], touched)
        return float(np.clip(0.5 + (self._half_width - distances.min(axis=1)) / (0.1 * self._radius), 0, 1).mean())

    def _across_strip(self, distance: float) -> float:
        half, radius = self._half_width, self._radius
        return _share_below((distance + half) / radius) - _share_below((distance - half) / radius)

    def _segments_near(self, column: int, row: int) -> list[_Segment]:
        block = (column // _BLOCK, row // _BLOCK)
        if block not in self._blocks:
            self._blocks[block] = self._within(block, self._cell * _BLOCK, np.arange(len(self._segments)))
        numbers = self._within((column, row), self._cell, self._blocks[block])
        return [
            (number, *values) for number, values in zip(numbers.tolist(), self._segments[numbers].tolist(), strict=True)
        ]

    def _within(self, square: tuple[int, int], side: float, numbers: NDArray[np.intp]) -> NDArray[np.intp]:
        distances = self._distances((square[0] + 0.5) * side, (square[1] + 0.5) * side, numbers)
        return numbers[distances < self._reach + side * 0.71]

    def _distances(
        self, x: float | NDArray[np.float64], y: float | NDArray[np.float64], numbers: NDArray[np.intp] | list[int]
    ) -> NDArray[np.float64]:
        start_x, start_y, along_x, along_y, length, _ = self._segments[numbers].T
        east, north = x - start_x, y - start_y
        along = np.minimum(np.maximum(east * along_x + north * along_y, 0), length)
        distances: NDArray[np.float64] = np.hypot(east - along * along_x, north - along * along_y)
        return distances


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
