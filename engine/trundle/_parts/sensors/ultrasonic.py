"""An ultrasonic range finder: the nearest echo in a cone."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from trundle._core.frame import Drawing
from trundle._core.geometry import Pose
from trundle._formats.reading.tables import Length
from trundle._formats.robots.model import SensorTable
from trundle._parts.sensors.base import ECHO_TIME, NO_ECHO, Sensor

_BESIDE = 1e-6  # radians: just to one side of a corner
_FINEST = 1e-4  # radians
_SAME = 1e-7  # metres


class UltrasonicTable(SensorTable, frozen=True, kw_only=True):
    range: Length = 4.0
    fov_deg: Annotated[float, Meta(ge=1, le=170)] = 30.0
    max_angle_deg: Annotated[float, Meta(ge=0, le=90)] = 45.0  # from square; beyond it the sound glances away


class Ultrasonic(Sensor[UltrasonicTable, float]):
    table_type = UltrasonicTable
    has_pin = True

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        return {"noise": 0.003, "rate": 16.0}

    def prepare(self) -> None:
        self._half_view = math.radians(self.table.fov_deg) / 2
        self._squarest = max(math.cos(math.radians(self.table.max_angle_deg)) - 1e-9, 1e-9)
        self._widest_slant = min(math.radians(self.table.max_angle_deg), math.pi / 2 - _BESIDE)

    def measure(self, noise: Sequence[float]) -> float:
        table, eye = self.table, self.eye
        if self.stage.rays.is_anything_within(self.chassis, 0, eye.position):
            return 0.0
        nearest, bearing = self._nearest_surface(eye)
        if nearest < table.range and not abs(self._echo(eye, bearing) - nearest) < _SAME:
            nearest = self._search(eye)  # something hides it
        if nearest == table.range:
            return nearest
        return min(max(nearest + noise[0] * table.noise, 0.0), table.range)

    def _echo(self, eye: Pose, bearing: float) -> float:
        distance, cosine = self.stage.rays.strike(self.chassis, eye[:2], eye[2] + bearing, self.table.range)
        return distance if cosine >= self._squarest else self.table.range

    def _nearest_surface(self, eye: Pose) -> tuple[float, float]:
        """The distance and the bearing of the nearest echo, if no surface were hidden by another."""
        x, y, heading = eye
        half_view, slant, nearest, toward = self._half_view, self._widest_slant, self.table.range, 0.0
        cos, sin = math.cos(heading), math.sin(heading)
        least_facing = math.cos(min(half_view + slant, math.pi))
        sides, circles = self.stage.rays.sides_round(self.chassis, eye, nearest)
        for start_x, start_y, along_x, along_y, length in sides:
            if (facing := along_x * sin - along_y * cos) < least_facing:
                continue
            east, north = start_x - x, start_y - y
            if not 0.0 < (gap := north * along_x - east * along_y) < nearest:
                continue
            # Angles are counter-clockwise from the direction in which the side is met squarely.
            square, first = math.atan2(along_x * cos + along_y * sin, facing), east * along_x + north * along_y
            low = max(math.atan2(-first - length, gap) + _BESIDE, -half_view - square, -slant)
            high = min(math.atan2(-first, gap) - _BESIDE, half_view - square, slant)
            if low <= high and (distance := gap / math.cos(angle := min(max(0.0, low), high))) < nearest:
                nearest, toward = distance, square + angle
        for centre_x, centre_y, radius in circles:
            east, north = centre_x - x, centre_y - y
            ahead, left = east * cos + north * sin, north * cos - east * sin
            bearing = min(max(math.atan2(left, ahead), -half_view), half_view)
            along, aside = Pose(heading=bearing).to_local((ahead, left))
            if along > 0 and abs(aside) <= radius * math.sin(slant):
                distance = along - math.sqrt(radius * radius - aside * aside)
                nearest, toward = min((nearest, toward), (distance, bearing))
        return nearest, toward

    def _search(self, eye: Pose) -> float:
        """The distance of the nearest echo, by trying every direction in which it can be."""
        silence = self.table.range
        samples = [(bearing, self._echo(eye, bearing)) for bearing in self._bearings(eye)]
        nearest = min(distance for _, distance in samples)
        # Where shapes overlap, a surface also ends with no corner of its own. Halving finds that end.
        for pair in itertools.pairwise(samples):
            (heard, distance), (silent, other) = sorted(pair, key=lambda sample: sample[1])
            while distance < other == silence and abs(silent - heard) > _FINEST:
                middle = (heard + silent) / 2
                if (distance_there := self._echo(eye, middle)) < silence:
                    heard, nearest = middle, min(nearest, distance_there)
                else:
                    silent = middle
        return nearest

    def _bearings(self, eye: Pose) -> list[float]:
        """The directions in which the nearest echo can be, in order, so that even the thinnest post is found.

        A surface is nearest where it is met squarely. If that part is missing, hidden or outside the cone, it is
        nearest just beside a corner or a circle's rim, or at the side of the cone.
        """
        edges, circles = self.stage.rays.outlines_round(self.chassis, eye, self.table.range)
        unturn = np.exp(-1j * eye.heading)
        starts, ends = (edges[:, :2] @ (1, 1j)) * unturn, (edges[:, 2:] @ (1, 1j)) * unturn
        is_facing = (starts.conj() * ends).imag < 0
        starts, ends = starts[is_facing], ends[is_facing]
        runs = ends - starts
        along = -(starts / runs).real
        feet = (starts + along * runs)[(along > 0) & (along < 1)]
        centres = (circles[:, :2] @ (1, 1j)) * unturn
        corners = np.concatenate((starts, ends))
        rims = np.arcsin(np.minimum(circles[:, 2] / np.maximum(np.abs(centres), 1e-9), 1.0))
        sides = np.concatenate(
            (np.angle(corners[np.abs(corners) < self.table.range]), np.angle(centres) - rims, np.angle(centres) + rims)
        )
        bearings = np.concatenate((np.angle(feet), np.angle(centres), sides - _BESIDE, sides + _BESIDE))
        return [-self._half_view, *np.unique(bearings[np.abs(bearings) < self._half_view]).tolist(), self._half_view]

    def pin_signal(self, reading: float, is_inverted: bool) -> tuple[int, int]:
        return 0, round(reading * ECHO_TIME) if reading < self.table.range else NO_ECHO

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range, "fov": 2 * self._half_view}

    @property
    def label(self) -> str:
        return self.table.name or "ultrasonic"

    def describe(self, reading: float) -> str:
        return f"{reading:.3f} m" if reading < self.table.range else "no echo"

    def drawings(self, reading: float) -> Sequence[Drawing]:
        """The cone, as far as the echo. A sonar cannot tell where on that arc the thing is."""
        x, y, heading = self.mount
        arc = tuple(Pose(x, y, heading + self._half_view * step / 4).to_world((reading, 0.0)) for step in range(-4, 5))
        cone = Drawing("view", ((x, y), *arc), "#7fb0d8", local=True)
        return (cone, Drawing("path", arc, "#ee5253", local=True)) if reading < self.table.range else (cone,)
