"""The trail that a robot leaves in a GIF."""

import math

import numpy as np
from numpy.typing import NDArray

from trundle._core.frame import RobotFrame
from trundle._core.geometry import Point

CAPACITY = 4000  # corners for each robot


class Trail:
    """A path of bounded size: when it is full, its older half loses every other corner."""

    SPACING = 0.01  # metres

    def __init__(self) -> None:
        self._corners = np.empty((CAPACITY, 2))
        self._count = 0
        self._placings: int | None = None
        self._last: Point = (math.inf, math.inf)

    def follow(self, robot: RobotFrame) -> None:
        if self._placings not in (None, robot.placings):
            self._count = 0
        self._placings = robot.placings
        self.add(robot.pose.position)

    def add(self, point: Point) -> None:
        if math.dist(point, self._last) < self.SPACING:
            return
        if self._count == CAPACITY:
            kept = np.delete(self._corners, slice(1, CAPACITY // 2, 2), axis=0)
            self._count = len(kept)
            self._corners[: self._count] = kept
        self._corners[self._count] = self._last = point
        self._count += 1

    @property
    def corners(self) -> NDArray[np.float64]:
        return self._corners[: self._count]
