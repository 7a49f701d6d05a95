"""Fans of short rays, such as a robot's infrared sensors. Each fan is cast once for each state of the stage."""

import math
from collections.abc import Sequence

from trundle._core.geometry import Pose
from trundle._physics.chassis import Chassis
from trundle._physics.crowd_rays import CrowdRays
from trundle._physics.fan_layout import FanLayout, Ray
from trundle._physics.ground import Ground
from trundle._physics.rays import RayCaster

_WORTHWHILE = 6  # robots; with fewer, numpy's overhead outweighs the loops that it saves


class Fan(FanLayout):
    def __init__(self, fans: "Fans", chassis: Chassis) -> None:
        super().__init__(chassis)
        self._fans, self._ground, self._caster = fans, fans.ground, fans.caster
        self._version = -1
        self._numbered: list[tuple[int, float, float, float, float]] = []
        self._ranges: list[float] = []
        self._distances: list[float] = []

    def add(self, ray: Ray) -> int:
        index = super().add(ray)
        self._ranges.append(ray.range)
        self._numbered.append((index, *self.vectors[index]))
        return index

    def distances(self) -> list[float]:
        """Along each ray, to what it meets or to its end. The list must not be changed."""
        if self._version != (version := self._ground.version):
            self._version, self._distances = version, self._fans.cast_together(self) or self._cast()
        return self._distances

    def _cast(self) -> list[float]:
        caster, chassis = self._caster, self.chassis
        pose, (shares, is_clear) = chassis.pose, self._against_fixed_edges()
        if shares is None:
            ends = ((pose.to_world((x, y)), pose.to_world((x + dx, y + dy))) for x, y, dx, dy in self.vectors)
            shares = [caster.cast(chassis, start, end) for start, end in ends]
        if not is_clear and caster.is_anything_within(chassis, self.outermost):
            for index, ray in enumerate(self.rays):
                if (eye := caster.clear_of_walls(chassis, ray.anchor, place := pose.to_world(ray.mount))) != place:
                    end = Pose(*eye, pose.heading + ray.mount.heading).to_world((ray.range, 0.0))
                    shares[index] = caster.cast(chassis, eye, end)
        distances = self._ranges.copy()
        for index, free in enumerate(shares):
            if free < 1.0:
                gap, least = free * distances[index], self.rays[index].least
                distances[index] = gap if gap > least else least
        return distances

    def _against_fixed_edges(self) -> tuple[list[float] | None, bool]:
        """Among fixed polygons alone, trying the edges that face the robot is quicker than asking the solver.

        Also returns whether they are all surely beyond the sensors themselves.
        """
        caster, reach, (x, y, heading) = self._caster, self.reach, self.chassis.pose
        fixed = caster.surroundings(self.chassis, reach)
        if self.chassis.touching or caster.is_anything_moving_within(self.chassis, reach):
            return None, False
        for centre_x, centre_y, radius in fixed.circles:
            if math.hypot(centre_x - x, centre_y - y) < reach + radius:
                return None, False
        free, cos, sin = [1.0] * len(self.rays), math.cos(heading), math.sin(heading)
        behind = -self.outermost - 1e-9  # an edge that has its back to every sensor cannot be met
        is_clear = True
        for start_x, start_y, along_x, along_y, length in fixed.sides:
            east, north = start_x - x, start_y - y
            if not behind < (gap := north * along_x - east * along_y) < reach:
                continue
            if not -reach - length < east * along_x + north * along_y < reach:
                continue
            if gap < -behind:
                is_clear = False
            ahead, left = east * cos + north * sin, north * cos - east * sin
            run_x, run_y = along_x * cos + along_y * sin, along_y * cos - along_x * sin
            for index, from_x, from_y, way_x, way_y in self._numbered:
                if (slant := way_y * run_x - way_x * run_y) > 0.0:
                    share = ((left - from_y) * run_x - (ahead - from_x) * run_y) / slant
                    if 0.0 <= share < free[index]:
                        where = (from_x + share * way_x - ahead) * run_x + (from_y + share * way_y - left) * run_y
                        if -1e-12 <= where <= length + 1e-12:
                            free[index] = share
        return free, is_clear


class Fans:
    """Every robot's fan. Many of them are cast all at once, when the first is asked for."""

    def __init__(self, ground: Ground, caster: RayCaster) -> None:
        self.ground, self.caster = ground, caster
        self._fans: dict[int, Fan] = {}
        self._crowd: CrowdRays | None = None
        self._version = -1
        self._distances: Sequence[list[float] | None] = ()

    def of(self, chassis: Chassis) -> Fan:
        return self._fans.get(chassis.index) or self._fans.setdefault(chassis.index, Fan(self, chassis))

    def cast_together(self, fan: Fan) -> list[float] | None:
        """None if this fan must be cast alone."""
        if self._version != self.ground.version:
            if len(self._fans) < _WORTHWHILE:
                return None
            self._crowd = self._crowd or CrowdRays(self.ground, list(self._fans.values()))
            self._version, self._distances = self.ground.version, self._crowd.cast()
        return self._distances[fan.chassis.index]
