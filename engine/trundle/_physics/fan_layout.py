"""Where a robot's short rays point."""

import math
from typing import NamedTuple

from trundle._core.geometry import Point, Pose
from trundle._physics.chassis import Chassis


class Ray(NamedTuple):
    mount: Pose  # in the robot's frame
    anchor: Point | None  # see `Chassis.anchor_of`
    least: float  # a shorter distance is given as this
    range: float


class FanLayout:
    def __init__(self, chassis: Chassis) -> None:
        self.chassis = chassis
        self.rays: list[Ray] = []
        self.vectors: list[tuple[float, float, float, float]] = []  # where each starts, and the way to its end
        self.reach = self.outermost = 0.0  # how far from the robot's origin any ray ends, and any starts

    def add(self, ray: Ray) -> int:
        """Returns its place among the distances."""
        x, y, heading = ray.mount
        self.rays.append(ray)
        self.vectors.append((x, y, ray.range * math.cos(heading), ray.range * math.sin(heading)))
        self.outermost = max(self.outermost, math.hypot(x, y))
        self.reach = max(self.reach, math.hypot(x, y) + ray.range)
        return len(self.rays) - 1
