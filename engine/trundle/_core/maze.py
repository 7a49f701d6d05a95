"""A micromouse maze: square cells, with thin walls between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from trundle._core.geometry import Bounds, Point

Cell = tuple[int, int]  # column and row, from the south-west corner


@dataclass(frozen=True, kw_only=True)
class Maze:
    """It is centred on the origin. A cell is (column, row), and (0, 0) is in the south-west corner."""

    columns: int
    rows: int
    cell: float  # metres from one wall's middle to the next
    wall: float  # thickness
    start: Cell
    goals: tuple[Cell, ...]
    _walls: frozenset[tuple[Cell, Cell]] = field(repr=False)  # each between two cells, the west or south one first
    _posts: frozenset[Cell] = field(repr=False)  # each at the south-west corner of its cell

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north."""
        east, north = self.columns * self.cell / 2, self.rows * self.cell / 2
        return (-east, -north, east, north)

    def centre(self, cell: Cell) -> Point:
        return ((cell[0] + (1 - self.columns) / 2) * self.cell, (cell[1] + (1 - self.rows) / 2) * self.cell)

    def cell_at(self, point: Sequence[float]) -> Cell:
        return (math.floor(point[0] / self.cell + self.columns / 2), math.floor(point[1] / self.cell + self.rows / 2))

    def exits(self, cell: Cell) -> list[Cell]:
        """The cells beside this one that no wall cuts off."""
        column, row = cell
        beside = ((column, row + 1), (column + 1, row), (column, row - 1), (column - 1, row))
        inside = (other for other in beside if 0 <= other[0] < self.columns and 0 <= other[1] < self.rows)
        return [other for other in inside if (min(cell, other), max(cell, other)) not in self._walls]
