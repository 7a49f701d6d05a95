"""A scanning range finder."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from trundle._core import limits
from trundle._core.frame import Rays
from trundle._core.geometry import Pose
from trundle._formats.reading.tables import Length
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import Sensor


class LidarTable(SensorTable, frozen=True, kw_only=True):
    beams: Annotated[int, Meta(ge=1, le=limits.BEAMS)] = 360
    range: Length = 5.0
    fov_deg: Annotated[float, Meta(ge=0.1, le=360)] = 360.0


class Lidar(Sensor[LidarTable, list[float]]):
    table_type = LidarTable

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.01}

    def prepare(self) -> None:
        self.noise_width = beams = self.table.beams
        fov = math.radians(self.table.fov_deg)
        all_round = self.table.fov_deg == 360 or beams == 1
        self._first, self._step = (0.0, math.tau / beams) if all_round else (-fov / 2, fov / (beams - 1))
        self._angles = self._first + self._step * np.arange(beams)

    def measure(self, noise: Sequence[float]) -> list[float]:
        table, (x, y, heading) = self.table, self.eye
        first = Pose(x, y, heading + self._first)
        distances = self.stage.rays.sweep(self.chassis, first, self._step, table.beams, table.range)
        if table.noise:
            noisy = np.minimum(np.maximum(distances + np.asarray(noise) * table.noise, 0.0), table.range)
            distances = np.where(distances < table.range, noisy, distances)
        return list(distances.tolist())

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "angles": tuple(self._angles.tolist())}

    def describe(self, reading: list[float]) -> str:
        return f"nearest {min(reading):.2f} m of {len(reading)} beams"

    def rays(self, reading: list[float]) -> Rays:
        x, y, heading = self.eye
        distances, angles = np.array(reading), heading + self._angles
        ends = zip((x + distances * np.cos(angles)).tolist(), (y + distances * np.sin(angles)).tolist(), strict=True)
        return Rays(self.table.kind, (x, y), tuple(ends), tuple((distances < self.table.range).tolist()))
