"""A map of square tiles, as scripts and tasks see it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from trundle._core.geometry import Bounds, Point

Cell = tuple[int, int]  # column and row, counted from 0 at the north-west corner

TARGETS = "123456789"
SIDES = ((0, 1), (1, 0), (0, -1), (-1, 0))


@dataclass(frozen=True)
class TileMap:
    """Centred on the origin. In `rows`, # is a wall, a space floor, S the start, and a digit part of a target."""

    rows: tuple[str, ...]
    size: float  # of a tile, in metres

    @cached_property
    def free(self) -> tuple[tuple[bool, ...], ...]:
        """For each row and column, whether a robot can stand there."""
        return tuple(tuple(tile in " S" for tile in row) for row in self.rows)

    @cached_property
    def start(self) -> Cell | None:
        return next(iter(self.cells_of("S")), None)

    @cached_property
    def targets(self) -> tuple[str, ...]:
        return tuple(name for name in TARGETS if any(name in row for row in self.rows))

    @property
    def bounds(self) -> Bounds:
        east, north = len(self.rows[0]) * self.size / 2, len(self.rows) * self.size / 2
        return (-east, -north, east, north)

    def cells_of(self, mark: str) -> list[Cell]:
        rows = ((number, row) for number, row in enumerate(self.rows) if mark in row)
        return [(column, number) for number, row in rows for column, tile in enumerate(row) if tile == mark]

    def is_free(self, cell: Cell) -> bool:
        column, row = cell
        return 0 <= row < len(self.rows) and 0 <= column < len(self.rows[0]) and self.rows[row][column] in " S"

    def beside(self, target: str) -> list[Cell]:
        """The free tiles that share an edge with a target."""
        near = {(column + right, row + down) for column, row in self.cells_of(target) for right, down in SIDES}
        return sorted(filter(self.is_free, near))

    def centre(self, cell: Cell) -> Point:
        west, _, _, north = self.bounds
        return (west + (cell[0] + 0.5) * self.size, north - (cell[1] + 0.5) * self.size)

    def cell_at(self, point: Sequence[float]) -> Cell:
        west, _, _, north = self.bounds
        return (math.floor((point[0] - west) / self.size), math.floor((north - point[1]) / self.size))
