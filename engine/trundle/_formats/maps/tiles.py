"""What `[tiles]` may say, and the generator of tile maps."""

from random import Random
from typing import Annotated

import numpy as np
from msgspec import Meta

from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._core.tile_map import SIDES, TARGETS, Cell, TileMap
from trundle._files.text import read_text
from trundle._formats.maps.tile_text import MapError, parse_tiles
from trundle._formats.maps.wall_blocks import walls_of
from trundle._formats.reading.document import Document
from trundle._formats.reading.tables import RuleError, Table
from trundle._formats.world import Obstacle

_TARGET_COLORS = ("#f2b84b", "#e98fb5", "#7cc4bd")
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


def read_tiles(table: TilesTable, document: Document, seed: int) -> TileMap:
    if table.random is not None:
        return TileMap(table.random.pick_rows(Random(f"{seed}:tiles")), table.size)
    path = None if table.file is None else document.named_file(table.file, ("tiles", "file"))
    try:
        return TileMap(parse_tiles(read_text(path) if path else table.map or ""), table.size)
    except MapError as error:
        if path:
            raise InputError(str(error), path, error.line) from None
        line = document.line_of(("tiles", "map"))
        if line and document.opens_block(line):
            line += error.line
        raise InputError(str(error), document.path, line) from None


def tile_walls(tiles: TileMap) -> list[Obstacle]:
    marks = np.frombuffer("".join(tiles.rows).encode(), np.uint8).reshape(len(tiles.rows), -1)
    corner = Pose(tiles.bounds[0], tiles.bounds[3])
    walls = walls_of(marks == ord("#"), tiles.size, corner)
    for index, name in enumerate(tiles.targets):
        walls += walls_of(marks == ord(name), tiles.size, corner, _TARGET_COLORS[index % len(_TARGET_COLORS)], name)
    return walls
