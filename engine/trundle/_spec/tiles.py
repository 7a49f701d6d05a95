"""What `[tiles]` may say, and the generator of tile maps."""

from random import Random
from typing import Annotated

from msgspec import Meta

from trundle._spec.base import RuleError, Table
from trundle._spec.tile_map import SIDES, TARGETS, Cell

_Side = Annotated[int, Meta(ge=6, le=200)]


class RandomTiles(Table, frozen=True, kw_only=True):
    columns: _Side = 14
    rows: _Side = 14
    walls: Annotated[float, Meta(ge=0, le=0.4)] = 0.22  # the share of the inside that is wall
    targets: Annotated[int, Meta(ge=0, le=len(TARGETS))] = 3

    def pick_rows(self, random: Random) -> tuple[str, ...]:
        """A walled map, in which every target can be reached and none touches the start."""
        inside = [(column, row) for row in range(1, self.rows - 1) for column in range(1, self.columns - 1)]
        for _ in range(200):
            tiles = dict.fromkeys(inside, " ")
            walls = 0
            while walls < self.walls * len(inside):
                run = [cell for cell in _run(random.choice(inside), random.randint(2, 6), random) if cell in tiles]
                walls += sum(tiles[cell] == " " for cell in run)
                tiles.update(dict.fromkeys(run, "#"))
            targets = {name: _run(random.choice(inside), 2, random) for name in TARGETS[: self.targets]}
            start = random.choice(inside)
            marks = {cell: name for name, cells in targets.items() for cell in cells} | {start: "S"}
            if len(marks) <= 2 * len(targets) or not all(cell in tiles for cell in marks):
                continue
            tiles |= marks
            reached = _reached(tiles, start)
            rims = [{near for cell in cells for near in _around(cell)} for cells in targets.values()]
            if len(reached) > len(inside) / 3 and all(rim & reached and start not in rim for rim in rims):
                return tuple("".join(tiles.get((c, r), "#") for c in range(self.columns)) for r in range(self.rows))
        raise RuleError("has no room for its targets. Ask for a larger map, or fewer walls or targets.", "random")


class TilesTable(Table, frozen=True, kw_only=True):
    map: str | None = None
    file: str | None = None
    random: RandomTiles | None = None
    size: Annotated[float, Meta(ge=0.01, le=4)] = 0.25

    def __post_init__(self) -> None:
        self.one_of("map", "file", "random")


def _run(start: Cell, length: int, random: Random) -> list[Cell]:
    right, down = random.choice(SIDES)
    return [(start[0] + right * step, start[1] + down * step) for step in range(length)]


def _around(cell: Cell) -> list[Cell]:
    return [(cell[0] + right, cell[1] + down) for right, down in SIDES]


def _reached(tiles: dict[Cell, str], start: Cell) -> set[Cell]:
    reached = edge = {start}
    while edge := {near for cell in edge for near in _around(cell) if tiles.get(near) == " "} - reached:
        reached |= edge
    return reached
