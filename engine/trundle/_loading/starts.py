"""Where a robot stands if its world does not say."""

import math

from trundle._geometry import Point, Pose
from trundle._spec.model import Model
from trundle._spec.track import Tape, Track
from trundle._spec.world import RobotTable, TaskTable


def start_pose(table: RobotTable, model: Model, track: Track | None, task: TaskTable | None) -> Pose:
    heading = None if table.heading_deg is None else math.radians(table.heading_deg)
    if table.at is not None:
        return Pose(*table.at, heading or 0.0)
    course: list[Point] = track.points[:2].tolist() if isinstance(track, Tape) else getattr(task, "checkpoints", [])
    if len(course) >= 2:
        line = Pose(*course[0], Pose(*course[0]).bearing_to(course[1]) if heading is None else heading)
        return Pose(*line.to_world((-model.nose[0], -model.nose[1])), line.heading)
    return Pose(heading=heading or 0.0)
