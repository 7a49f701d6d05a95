"""`Course`: a world's track, as a referee sees it."""

import math

import numpy as np

from trundle._core.geometry import Pose
from trundle._formats.tracks import curves
from trundle._formats.tracks.track import Tape


class Course:
    """A track that is given by points. A distance is in metres along its line, from its first point."""

    def __init__(self, _tape: Tape) -> None:
        self._tape, self._along = _tape, _tape.along

    @property
    def length(self) -> float:
        return self._tape.length

    @property
    def closed(self) -> bool:
        return self._tape.closed

    @property
    def width(self) -> float:
        """Of the tape, or between the walls. If it varies, this is the median."""
        return self._tape.width

    def pose_at(self, distance: float) -> Pose:
        """A place on the line, facing along it."""
        distance = self._on_line(distance)
        index = min(int(np.searchsorted(self._along, distance, side="right")), len(self._along) - 1)
        (x, y), end = self._tape.points[index - 1 : index + 1].tolist()
        start = Pose(x, y, Pose(x, y).bearing_to(end))
        return Pose(*start.to_world((distance - float(self._along[index - 1]), 0.0)), start.heading)

    def sides_at(self, distance: float) -> tuple[float, float]:
        """The metres from the line to the left edge, and to the right one."""
        if (road := self._tape.road) is None:
            return self.width / 2, self.width / 2
        left, right = (float(np.interp(self._on_line(distance), self._along, side)) for side in road.sides.T)
        return left, right

    def distance_at(self, pose: Pose) -> float:
        """The distance of the line's nearest place. At a crossing, it is on the branch that the pose faces along."""
        distances = curves.even_distances(self.length)
        points = curves.points_at(self._tape.points, distances)
        facing = np.gradient(points, axis=0) @ (math.cos(pose.heading), math.sin(pose.heading))
        return float(distances[np.argmin(np.hypot(*(points - pose.position).T) - 0.5 * np.abs(facing))])

    def _on_line(self, distance: float) -> float:
        return distance % self.length if self.closed else min(max(distance, 0.0), self.length)
