import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trundle._core.geometry import Point
from trundle._core.grid_search import Cell, shortest_path

_FEW = 8  # points, for which numpy is no quicker


@lru_cache(maxsize=8)
def _steps(span: int, cell_size: float) -> NDArray[np.float64]:
    return np.arange(-span, span + 1, dtype=float) * cell_size


class OccupancyGrid:
    """A map that grows as hits are added. Each cell knows how far the nearest hit is, up to `reach`.

    What has not been seen counts as free, and a hit is never forgotten.
    """

    def __init__(self, cell_size: float = 0.03, reach: float = 0.2) -> None:
        self.cell_size = cell_size
        self.reach = reach
        self.occupied: dict[Cell, Point] = {}  # the centre of each cell that holds a hit
        self._seen: set[Cell] = set()
        self._span = math.ceil(reach / cell_size)
        self._corner: Cell = (0, 0)
        self._clearance: NDArray[np.float64] = np.empty((0, 0))

    def add(self, hits: ArrayLike) -> bool:
        """Adds places where a sensor met something. True if any is new."""
        is_plain = isinstance(hits, list) and all(type(hit) is tuple and len(hit) == 2 for hit in hits)
        points: Any = hits if is_plain else np.asarray(hits, dtype=float).reshape(-1, 2).tolist()
        spots = {(round(x * 2 / self.cell_size), round(y * 2 / self.cell_size)): (x, y) for x, y in points}
        if not (fresh := [point for spot, point in spots.items() if spot not in self._seen]):
            return False
        self._seen.update(spots)
        steps = _steps(self._span, self.cell_size)
        for x, y in fresh:
            column, row = self._cover((x, y))
            cell = self._cell((x, y))
            east, north = self.occupied[cell] = (cell[0] * self.cell_size, cell[1] * self.cell_size)
            patch = self._clearance[
                row - self._span : row + self._span + 1, column - self._span : column + self._span + 1
            ]
            np.minimum(
                patch, np.sqrt(np.square(steps + (east - x)) + np.square(steps + (north - y))[:, None]), out=patch
            )
        return True

    def clearance(self, points: ArrayLike) -> NDArray[np.float64]:
        """For each point, metres from its cell's centre to the nearest hit."""
        if not self._clearance.size:
            self._cover((0.0, 0.0))
        height, width = self._clearance.shape
        if isinstance(points, list) and points and type(points[0]) is tuple:  # numpy reads a list of pairs slowly
            if len(points) <= _FEW:
                return np.array(list(map(self._clearance_at, points)))
            points = np.fromiter(itertools.chain.from_iterable(points), float)
        cells = np.rint(np.asarray(points, dtype=float).reshape(-1, 2) / self.cell_size).astype(int) - self._corner
        np.maximum(cells, 0, out=cells)
        return np.asarray(self._clearance[np.minimum(cells[:, 1], height - 1), np.minimum(cells[:, 0], width - 1)])

    def plan(self, start: Sequence[float], goal: Sequence[float], least: float) -> list[Point] | None:
        """A path that keeps `least` metres from every hit, and more where that costs little. None if there is none."""
        self._cover(goal)
        (column, row), end = self._cover(start), self._cover(goal)
        clearance = self._clearance
        free = clearance >= least
        # A robot that finds itself too near something may leave by cells that are no nearer.
        around = (slice(row - 3, row + 4), slice(column - 3, column + 4))
        free[around] |= clearance[around] >= clearance[row, column]
        closeness = self.reach - clearance
        cost = np.square(closeness)
        cost *= closeness
        cost *= 5 / ((self.reach - least) ** 3 or 1.0)
        cost += 1
        path = shortest_path(free, (column, row), [end], diagonal=True, cost=cost)
        if path is None:
            return None
        west, south = self._corner
        return [
            *(((c + west) * self.cell_size, (r + south) * self.cell_size) for c, r in path[:-1]),
            (goal[0], goal[1]),
        ]

    def _clearance_at(self, point: Any) -> float:
        (height, width), (west, south) = self._clearance.shape, self._corner
        column, row = round(point[0] / self.cell_size) - west, round(point[1] / self.cell_size) - south
        return self._clearance.item(row, column) if 0 <= row < height and 0 <= column < width else self.reach

    def _cell(self, point: Sequence[float]) -> Cell:
        return (round(point[0] / self.cell_size), round(point[1] / self.cell_size))

    def _cover(self, point: Sequence[float]) -> Cell:
        """Grows the grid until there is room to pass all round a point, and returns the point's place in it."""
        if not self._clearance.size:
            self._corner, self._clearance = self._cell(point), np.full((1, 1), self.reach)
        margin = self._span + 4
        (column, row), (west, south) = self._cell(point), self._corner
        column, row = column - west, row - south
        height, width = self._clearance.shape
        lacking = (margin - row, row + margin + 1 - height, margin - column, column + margin + 1 - width)
        if max(lacking) <= 0:
            return column, row
        south, north, west, east = (cells + margin if cells > 0 else 0 for cells in lacking)
        self._clearance = np.pad(self._clearance, ((south, north), (west, east)), constant_values=self.reach)
        self._corner = (self._corner[0] - west, self._corner[1] - south)
        return column + west, row + south
