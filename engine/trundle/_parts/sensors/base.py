"""What a kind of sensor must say. Timing, noise and losses are the channel's business."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from random import Random
from typing import Any, ClassVar, Generic, Self, TypeVar

from trundle._core.frame import Drawing, Rays, Readout
from trundle._core.geometry import Point, Pose, make_tuple
from trundle._core.robot_info import Briefing
from trundle._formats.robots.model import SensorTable
from trundle._physics.chassis import Chassis
from trundle._physics.stage import Stage

TableT = TypeVar("TableT", bound=SensorTable)
ReadingT = TypeVar("ReadingT")
FULL_LEVEL = 1023
ECHO_TIME = 2e6 / 343  # microseconds for each metre
NO_ECHO = 38_000  # microseconds: an HC-SR04's pulse when nothing is in range


class Sensor(ABC, Generic[TableT, ReadingT]):
    table_type: ClassVar[type[SensorTable]]
    flaws: ClassVar[tuple[str, ...]] = ()  # its own keys that an ideal run sets to zero
    remembers: ClassVar[bool] = False  # a reading depends on the one before, so none may be skipped
    has_pin: ClassVar[bool] = False  # a board can read it, through `pin_signal`
    reader: ClassVar[str] = "read_{kind}({name})"  # the method of Robot that gives its reading
    noise_width = 1  # how many random numbers a reading needs

    def __init__(self, table: TableT, chassis: Chassis, stage: Stage, random: Random) -> None:
        self.table = table
        self.chassis = chassis
        self.stage = stage
        self.random = random
        self.mount = chassis.model.mount_of(table)  # where it is on the robot now
        self.prepare()

    @property
    def pose(self) -> Pose:
        """Where it is in the world, and which way it faces."""
        (x, y, heading), (ahead, left, turn) = self.chassis.pose, self.mount
        cos, sin = math.cos(heading), math.sin(heading)
        return make_tuple(Pose, (x + ahead * cos - left * sin, y + ahead * sin + left * cos, heading + turn))

    @cached_property
    def _anchor(self) -> Point | None:
        return self.chassis.anchor_of(self.mount.position)

    def remount(self, mount: Pose) -> None:
        """Its servo has turned."""
        self.mount = mount
        vars(self).pop("_anchor", None)

    @property
    def eye(self) -> Pose:
        """As `pose`, but never inside or beyond something that the robot has driven it against."""
        x, y, heading = pose = self.pose
        if self._anchor is None:
            return pose
        place = self.stage.rays.clear_of_walls(self.chassis, self._anchor, (x, y))
        return pose if place == (x, y) else Pose(*place, heading)

    @staticmethod
    def typical(table: Any) -> dict[str, float]:
        """The imperfections of a usual sensor of this kind, for a realistic run."""
        return {}

    def prepare(self) -> None:
        """Sets up what this kind needs."""

    @abstractmethod
    def measure(self, noise: Sequence[float]) -> ReadingT:
        """The reading now. `noise` holds independent draws of unit size, to scale by the table's figures."""

    @classmethod
    def together(cls, sensors: Sequence[Self]) -> Callable[[Sequence[float]], list[ReadingT]] | None:
        """A quicker way to measure all of a robot's sensors of this kind, given one draw of noise for each."""
        return None

    def before_first(self, first: ReadingT) -> ReadingT:
        """What is read while the first sample is still on its way."""
        return first

    def on_arrival(self, reading: ReadingT) -> ReadingT:
        """What is read once a delayed sample has come."""
        return reading

    def nominal(self) -> dict[str, Any]:
        """Its figures for the script's `SensorSpec`."""
        return {}

    def pin_signal(self, reading: Any, is_inverted: bool) -> tuple[int, int]:
        """Its level on a board's pin, from 0 to 1023, and its pulse in microseconds. By default, those of a switch."""
        return FULL_LEVEL * (not reading), 0

    def numbers(self, reading: Any, briefing: Briefing) -> Any:
        """The reading for a learning agent, as numbers of a fixed count."""
        return reading

    @property
    def label(self) -> str:
        """Sensors with the same label share a line in the window."""
        return self.table.kind.replace("_", " ")

    def readout(self, number: int, count: int) -> Readout:
        """It is this one of so many sensors of its kind."""
        name = f'"{self.table.name}"' if self.table.name and count > 1 else ""
        call = self.reader.format(kind=self.table.kind, name=name, number=number)
        return Readout(self.table.kind, self.label, call, self.mount)

    def describe(self, reading: Any) -> str:
        if isinstance(reading, tuple):
            return "  ".join(map(self.describe, reading))
        return format(reading, ".3f" if abs(reading) < 10 else ".0f") if isinstance(reading, float) else str(reading)

    def rays(self, reading: ReadingT) -> Rays | None:
        return None

    def drawings(self, reading: ReadingT) -> Sequence[Drawing]:
        return ()

    def on_body(self, reading: ReadingT) -> Sequence[Drawing]:
        """What is drawn over the robot, in its frame, even with the rays hidden."""
        return ()
