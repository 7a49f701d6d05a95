"""Builds the walls of tile maps and of ROS maps."""

import math
from random import Random

import numpy as np

from trundle._errors import InputError
from trundle._files.text import read_text
from trundle._geometry import Pose
from trundle._spec.blocks import Cells, merged_blocks
from trundle._spec.document import Document
from trundle._spec.occupancy import Occupancy
from trundle._spec.tile_map import TileMap
from trundle._spec.tile_text import MapError, parse_tiles
from trundle._spec.tiles import TilesTable
from trundle._spec.world import Obstacle

_TARGET_COLORS = ("#f2b84b", "#e98fb5", "#7cc4bd")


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
    walls = _obstacles(marks == ord("#"), tiles.size, corner)
    for index, name in enumerate(tiles.targets):
        walls += _obstacles(marks == ord(name), tiles.size, corner, _TARGET_COLORS[index % len(_TARGET_COLORS)], name)
    return walls


def occupancy_walls(grid: Occupancy) -> list[Obstacle]:
    return _obstacles(grid.solid, grid.size, grid.corner)


def _obstacles(solid: Cells, size: float, corner: Pose, color: str | None = None, label: str = "") -> list[Obstacle]:
    return [
        Obstacle(box=box, at=pose.position, heading_deg=math.degrees(pose.heading), color=color, label=label)
        for box, pose in merged_blocks(solid, size, corner)
    ]
