"""Shortest paths on a grid."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

Cell = tuple[int, int]  # column, row

_BATCH = 4.0  # cells whose estimate is within this of the best are expanded together, which suits numpy


_BEYOND = np.array([2**62])  # after every cell, so that the last one differs from its successor too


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
    steps = [(1, 0), (-1, 0), (0, 1), (0, -1), *((1, 1), (1, -1), (-1, 1), (-1, -1)) * diagonal]
    right, down = np.array(steps).T[:, :, None]
    offsets, lengths = right + down * width, np.hypot(right, down)

    # No path is shorter than the straightest one to the box round the goals.
    across, along = (
        np.maximum(np.maximum(min(places) - np.arange(size), np.arange(size) - max(places)), 0)
        for places, size in zip(zip(*ends, strict=True), (width, height), strict=True)
    )
    saving = 2 - math.sqrt(2) if diagonal else 0.0
    estimate = (across + along[:, None] - saving * np.minimum(across, along[:, None])).ravel()

    goal_cells = np.array([column + row * width for column, row in ends])
    spent = np.where(is_open, np.inf, -np.inf)  # so that no way into a blocked cell is ever better
    came_from = np.full(height * width, -1)
    edge = np.array([start[0] + 1 + (start[1] + 1) * width])
    spent[edge] = 0.0
    if not len(goal_cells := goal_cells[spent[goal_cells] >= 0]):
        return None
    while len(edge):
        promise = spent[edge] + estimate[edge]
        if (best := promise[promise.argmin()]) >= min(spent[goal_cells].tolist()) - 1e-9:
            break
        is_due = promise <= best + _BATCH
        cells = edge[is_due]
        onward = offsets + cells  # a row for each move
        so_far = spent[onward]
        total = spent[cells] + (lengths if weight is None else lengths * weight[onward])
        is_better = total < so_far - 1e-9
        if diagonal:
            sides = is_open[onward[:4]]
            is_better[4:] &= (sides[:2, None] & sides[2:]).reshape(4, -1)
        parents, moves = is_better.T.nonzero()
        onward, total = onward[moves, parents], total[moves, parents]
        np.minimum.at(spent, onward, total)
        has_won = total == spent[onward]
        onward = onward[has_won]
        came_from[onward] = cells[parents[has_won]]
        edge = np.concatenate((edge[~is_due], onward, _BEYOND))
        edge.sort()
        edge = edge[:-1][edge[:-1] != edge[1:]]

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
