"""Shortest paths on a grid."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

Cell = tuple[int, int]  # column, row

_BATCH = 4.0  # cells whose estimate is within this of the best are expanded together, which suits numpy


def shortest_path(
    free: ArrayLike, start: Cell, goals: Iterable[Cell], *, diagonal: bool = False, cost: ArrayLike | None = None
) -> list[Cell] | None:
    """The cells from `start` to the nearest of `goals`, both included, or None if there is no way. It is A*.

    A cell is (column, row), and `free[row][column]` says whether it can be entered. With `diagonal`, a diagonal step
    counts √2 and may cut no corner. `cost[row][column]`, at least 1, multiplies the steps into that cell.
    """
    is_free = np.pad(np.asarray(free, dtype=bool), 1)
    height, width = is_free.shape
    ends = [(column + 1, row + 1) for column, row in goals if 0 <= column < width - 2 and 0 <= row < height - 2]
    if not ends or not (0 <= start[0] < width - 2 and 0 <= start[1] < height - 2):
        return None
    is_open = is_free.ravel()
    weight = None if cost is None else np.pad(np.asarray(cost, dtype=float), 1).ravel()
    moves = [(1, 0), (-1, 0), (0, 1), (0, -1), *((1, 1), (1, -1), (-1, 1), (-1, -1)) * diagonal]
    right, down = np.array(moves).T
    offsets, lengths = right + down * width, np.hypot(right, down)

    # No path is shorter than the straightest one to the box round the goals.
    across, along = (
        np.maximum(np.maximum(min(places) - np.arange(size), np.arange(size) - max(places)), 0)
        for places, size in zip(zip(*ends, strict=True), (width, height), strict=True)
    )
    saving = 2 - math.sqrt(2) if diagonal else 0.0
    estimate = (across + along[:, None] - saving * np.minimum(across, along[:, None])).ravel()

    goal_cells = np.array([column + row * width for column, row in ends])
    spent = np.full(height * width, np.inf)
    came_from = np.full(height * width, -1)
    edge = np.array([start[0] + 1 + (start[1] + 1) * width])
    spent[edge] = 0.0
    while len(edge):
        promise = spent[edge] + estimate[edge]
        if (best := promise.min()) >= spent[goal_cells].min() - 1e-9:
            break
        is_due = promise <= best + _BATCH
        cells = edge[is_due][:, None]
        onward = cells + offsets
        total = spent[cells] + (lengths if weight is None else lengths * weight[onward])
        is_better = is_open[onward] & (total < spent[onward] - 1e-9)
        if diagonal:
            is_better[:, 4:] &= is_open[cells + right[4:]] & is_open[cells + down[4:] * width]
        parents, onward, total = cells[np.nonzero(is_better)[0], 0], onward[is_better], total[is_better]
        np.minimum.at(spent, onward, total)
        has_won = total == spent[onward]
        came_from[onward[has_won]] = parents[has_won]
        edge = np.concatenate((edge[~is_due], onward[has_won]))
        if len(edge) > 1:
            edge.sort()
            edge = edge[np.concatenate(([True], edge[1:] != edge[:-1]))]

    cell = int(goal_cells[spent[goal_cells].argmin()])
    if spent[cell] == math.inf:
        return None
    path = []
    while cell >= 0:
        path.append((cell % width - 1, cell // width - 1))
        cell = int(came_from[cell])
    return path[::-1]


def path_length(path: Sequence[Sequence[float]]) -> float:
    """The length of a path through these points."""
    return sum(itertools.starmap(math.dist, itertools.pairwise(path)))
