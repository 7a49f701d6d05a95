"""Where a robot stands if its world does not say."""

import math

from trundle._geometry import Point, Pose
from trundle._spec.model import Model
from trundle._spec.tile_map import TileMap
from trundle._spec.track import Tape, Track
from trundle._spec.world import RobotTable, TaskTable


def start_pose(
    table: RobotTable, model: Model, track: Track | None, tiles: TileMap | None, task: TaskTable | None
) -> Pose:
    heading = None if table.heading_deg is None else math.radians(table.heading_deg)
    if table.at is not None:
        return Pose(*table.at, heading or 0.0)
    if tiles is not None and (tiles.start or track is None):
        # A map with no S, as the Moving AI ones are, starts it on the free tile nearest the middle.
        cells = [tiles.start] if tiles.start else tiles.cells_of(" ")
        centre = min(map(tiles.centre, cells), key=lambda point: math.hypot(*point), default=(0.0, 0.0))
        return Pose(*centre, -math.pi / 2 if heading is None else heading)
    course: list[Point] = track.points[:2].tolist() if isinstance(track, Tape) else getattr(task, "checkpoints", [])
    if len(course) >= 2:
        line = Pose(*course[0], Pose(*course[0]).bearing_to(course[1]) if heading is None else heading)
        return Pose(*line.to_world((-model.nose[0], -model.nose[1])), line.heading)
    return Pose(heading=heading or 0.0)
