"""Shortest paths on a grid."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Cell = tuple[int, int]  # column, row
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

_BATCH = 4.0  # cells whose estimate is within this of the best are expanded together, which suits numpy
# For each of the eight moves, the two moves that must be open too, so that it cuts no corner.
_ONE_SIDE, _OTHER_SIDE = np.array([0, 1, 2, 3, 0, 0, 1, 1]), np.array([0, 1, 2, 3, 2, 3, 2, 3])
_BEYOND = np.array([2**62])  # after every cell, so that the last one differs from its successor too


def shortest_path(
    free: ArrayLike, start: Cell, goals: Iterable[Cell], *, diagonal: bool = False, cost: ArrayLike | None = None
) -> list[Cell] | None:
    """The cells from `start` to the nearest of `goals`, both included, or None if there is no way. It is A*.

    A cell is (column, row), and `free[row][column]` says whether it can be entered. With `diagonal`, a diagonal step
    counts √2 and may cut no corner. `cost[row][column]`, at least 1, multiplies the steps into that cell.
    """
    is_free = _bordered(np.asarray(free, dtype=bool))
    height, width = is_free.shape
    ends = [(column + 1, row + 1) for column, row in goals if 0 <= column < width - 2 and 0 <= row < height - 2]
    if not ends or not (0 <= start[0] < width - 2 and 0 <= start[1] < height - 2):
        return None
    weight = None if cost is None else _bordered(np.asarray(cost, dtype=float))
    first = start[0] + 1 + (start[1] + 1) * width
    is_end = np.zeros_like(is_free)
    if diagonal and len(ends) == 1:
        # The search can stop as soon as there is nothing but open floor between it and the goal.
        is_end = _in_the_open(is_free if weight is None else is_free & (weight == 1), ends[0])
    for column, row in ends:
        is_end[row, column] = is_free[row, column] or column + row * width == first
    found = _search(is_free, weight, first, is_end.ravel(), _estimates(tuple(ends), width, height, diagonal), diagonal)
    if found is None:
        return None
    path = [(cell % width - 1, cell // width - 1) for cell in found]
    return path + _straight(path[-1], (ends[0][0] - 1, ends[0][1] - 1)) if len(ends) == 1 else path


def _search(
    is_free: Flags, weight: Floats | None, first: int, is_end: Flags, estimate: Floats, diagonal: bool
) -> list[int] | None:
    """Cells are numbered row by row. The estimate is exact for those that are ends."""
    is_open, weights = is_free.ravel(), None if weight is None else weight.ravel()
    steps = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    if diagonal:
        steps += [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    right, down = np.array(steps).T
    offsets, lengths = right + down * is_free.shape[1], np.hypot(right, down)
    spent = np.where(is_open, np.inf, -np.inf)  # so that no way into a blocked cell is ever better
    came_from = np.empty(len(spent), np.intp)
    edge, last, shortest = np.array([first]), -1, math.inf
    spent[first], came_from[first] = 0.0, -1
    while len(edge):
        promise = spent[edge] + estimate[edge]
        if len(arrived := is_end[edge].nonzero()[0]) and promise[best := arrived[promise[arrived].argmin()]] < shortest:
            last, shortest = edge.item(best), promise.item(best)
        if (least := promise.item(promise.argmin())) >= shortest - 1e-9:
            break
        is_due = promise <= least + _BATCH
        cells = edge[is_due]
        onward = cells[:, None] + offsets  # a column for each move
        total = spent[cells][:, None] + (lengths if weights is None else lengths * weights[onward])
        is_better = total < spent[onward] - 1e-9
        if diagonal:
            sides = is_open[onward]
            is_better &= sides.take(_ONE_SIDE, axis=1) & sides.take(_OTHER_SIDE, axis=1)
        better = is_better.ravel().nonzero()[0]
        onward, total = onward.take(better), total.take(better)
        np.minimum.at(spent, onward, total)
        has_won = total == spent[onward]
        onward = onward[has_won]
        came_from[onward] = cells[better[has_won] // len(steps)]
        edge = np.concatenate((edge[~is_due], onward, _BEYOND))
        edge.sort()
        edge = edge[:-1][edge[:-1] != edge[1:]]
    path = []
    while last >= 0:
        path.append(last)
        last = came_from.item(last)
    return path[::-1] or None


def _bordered(values: NDArray[Any]) -> NDArray[Any]:
    """With zeros all round, so that no step leaves the grid."""
    larger = np.zeros((values.shape[0] + 2, values.shape[1] + 2), values.dtype)
    larger[1:-1, 1:-1] = values
    return larger


@lru_cache(maxsize=1)  # a robot plans again and again for one goal
def _estimates(ends: tuple[Cell, ...], width: int, height: int, diagonal: bool) -> Floats:
    """No path is shorter than the straightest one to the box round the goals."""
    across, along = (
        np.maximum(np.maximum(min(places) - np.arange(size, dtype=float), np.arange(size) - max(places)), 0)
        for places, size in zip(zip(*ends, strict=True), (width, height), strict=True)
    )
    saving = 2 - math.sqrt(2) if diagonal else 0.0
    estimate: Floats = across + along[:, None] - np.minimum(saving * across, saving * along[:, None])
    return estimate.ravel()


def _in_the_open(is_plain: Flags, goal: Cell) -> Flags:
    """Whether all of the rectangle between each cell and the goal is plain."""
    column, row = goal
    is_clear = np.empty_like(is_plain)
    for plain, clear in ((is_plain[row:], is_clear[row:]), (is_plain[row::-1], is_clear[row::-1])):
        depths = plain.argmin(axis=0)  # how far each column is plain; the border ends them all
        for side in (depths[column:], depths[column::-1]):
            np.minimum.accumulate(side, out=side)
        np.less(np.arange(len(plain))[:, None], depths, out=clear)
    return is_clear


def _straight(start: Cell, end: Cell) -> list[Cell]:
    """The cells after `start` on the line to `end`."""
    (column, row), across, along = start, end[0] - start[0], end[1] - start[1]
    steps = max(abs(across), abs(along))
    half = steps // 2
    return [(column + (across * n + half) // steps, row + (along * n + half) // steps) for n in range(1, steps + 1)]


def path_length(path: Sequence[Sequence[float]]) -> float:
    """The length of a path through these points."""
    return sum(itertools.starmap(math.dist, itertools.pairwise(path)))
