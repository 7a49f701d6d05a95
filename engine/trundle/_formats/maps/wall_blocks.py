"""Merges a grid's solid cells into walls with no seams to catch on."""

import math

import numpy as np
from numpy.typing import NDArray

from trundle._core import limits
from trundle._core.geometry import Pose
from trundle._formats.reading.tables import RuleError
from trundle._formats.world import Obstacle

Cells = NDArray[np.bool_]
_Block = tuple[float, float, float, float]  # left, top, right, bottom, in cells

_INSET = 0.002  # metres; well above how far the solver lets a body sink into a wall


def shrunk(cells: Cells) -> Cells:
    """Those whose four neighbours are among them too."""
    padded = np.pad(cells, 1)
    return cells & padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]


def walls_of(solid: Cells, size: float, corner: Pose, color: str | None = None, label: str = "") -> list[Obstacle]:
    return [
        Obstacle(box=box, at=pose.position, heading_deg=math.degrees(pose.heading), color=color, label=label)
        for box, pose in merged_blocks(solid, size, corner)
    ]


def merged_blocks(solid: Cells, size: float, corner: Pose) -> list[tuple[tuple[float, float], Pose]]:
    """The size and pose of each block. `corner` is the grid's top left, facing along its rows.

    Every flat face belongs to one block, the longest run along it. Where another block ends in that face, it stops a
    little short, so that a robot sliding along the face meets no corner.
    """
    inset = min(_INSET / size, 0.2)
    runs = _runs(solid, inset, keep_single=True)
    runs += [(top, left, bottom, right) for left, top, right, bottom in _runs(solid.T, inset, keep_single=False)]
    blocks = []
    for left, top, right, bottom in runs:
        centre = corner.to_world(((left + right) / 2 * size, -(top + bottom) / 2 * size))
        blocks.append((((right - left) * size, (bottom - top) * size), Pose(*centre, corner.heading)))
    return blocks


def _runs(solid: Cells, inset: float, keep_single: bool) -> list[_Block]:
    padded = np.pad(solid, 1)
    has_upright = (padded[:-2, 1:-1] | padded[2:, 1:-1]) & solid
    rows, ends = np.nonzero(np.diff(padded[1:-1], axis=1))
    if len(rows) > 2 * limits.WALL_PIECES:
        raise RuleError(f"has over {limits.WALL_PIECES:,} separate runs of wall. Crop the map, or clean its specks.")
    blocks: list[_Block] = []
    above: dict[tuple[int, float, float], int] = {}
    for row, first, end in zip(rows[::2].tolist(), ends[::2].tolist(), ends[1::2].tolist(), strict=True):
        if end - first == 1 and (has_upright[row, first] or not keep_single):
            continue
        left, right = first + inset * bool(has_upright[row, first]), end - inset * bool(has_upright[row, end - 1])
        index = above[row, left, right] = above.pop((row - 1, left, right), len(blocks))
        if index == len(blocks):
            blocks.append((left, row, right, math.nan))
        blocks[index] = (left, blocks[index][1], right, row + 1)
    return blocks
