"""A gripper, whose jaws close on a loose thing."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from trundle._core.frame import Drawing
from trundle._core.geometry import Bounds, bounds_of
from trundle._formats.reading.tables import Fraction, Length, NonNegative, Positive
from trundle._formats.robots.model import ActuatorTable, Mouth
from trundle._parts.actuators.base import METAL, Actuator
from trundle._physics.grip import Grip
from trundle._physics.mover import Mover
from trundle._physics.shapes import GRAVITY
from trundle._physics.thing import Thing

_SLACK = 1e-6  # metres


class GripperTable(ActuatorTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "gripper"
    example: ClassVar[str] = "at = [{front}, 0]\nwidth = 0.08"
    width: Length  # between the open jaws
    reach: Length = 0.05
    time: NonNegative = 0.2  # seconds to close, or to open
    force: Positive | None = None  # newtons that pull a thing out of it; by default, twice the robot's weight
    dropout: Fraction = 0.0  # the share of grips that miss

    @property
    def mouth(self) -> Mouth:
        return Mouth(self.width, self.reach)


class Gripper(Actuator[GripperTable]):
    """A command above 0 closes it."""

    table_type = GripperTable
    flaws = ("dropout",)
    typical = {"dropout": 0.02, "delay": 0.02}
    keys, help = {"z": 1.0, "x": -1.0}, "Gripper shut, open"

    def prepare(self) -> None:
        self._gap = self.table.width  # between the jaws
        self._grip: Grip | None = None
        self._has_missed = False
        self.stage.before_teleport.append(self._drop)

    @property
    def is_holding(self) -> bool:
        return self._grip is not None

    def by_keys(self, keys: float) -> float:
        """It stays as the keys leave it, until the script sets it again."""
        if keys:
            self.command = self.wanted = keys
        return self.wanted

    @property
    def at_rest(self) -> float:
        return self.power

    def stop(self) -> None:
        """It keeps its hold."""

    def after_tick(self) -> None:
        table = self.table
        travel = table.width * self.stage.dt / table.time if table.time else table.width
        grip = self._grip
        if grip and (self.power <= 0 or grip.stretch > table.width / 2 + _SLACK or not self.can_reach(grip.thing)):
            self._drop(self.chassis)
        if self.power <= 0:
            self._gap, self._has_missed = min(self._gap + travel, table.width), False
        elif self._grip is None and self._gap > 0:
            self._close_to(max(self._gap - travel, 0.0))

    def _close_to(self, gap: float) -> None:
        between = [] if self._has_missed else [found for thing in self.stage.things if (found := self._find(thing))]
        if between:
            thing, (_, right, _, left) = min(between, key=lambda found: found[1][0])
            if gap <= left - right:
                self._has_missed = self.random.random() < self.table.dropout
                if not self._has_missed:
                    self._take(thing, (left + right) / 2)
                    gap = left - right
        self._gap = gap

    def _find(self, thing: Thing) -> tuple[Thing, Bounds] | None:
        """A thing and its extent in the gripper's frame, if it is loose and lies between the jaws."""
        if not thing.is_loose or thing.holder or thing.gripped_by:
            return None
        robot = self.chassis.pose
        if (
            robot.distance_to(thing.pose)
            > math.hypot(*self.mount.position) + self.table.reach + thing.reach + self._gap
        ):
            return None
        corners = (self.mount.to_local(robot.to_local(thing.pose.to_world(corner))) for corner in thing.outline)
        near, right, far, left = extent = bounds_of(corners)
        fits = left - right <= self._gap + _SLACK and abs(left + right) <= self.table.width
        is_between = fits and near <= self.table.reach + _SLACK and far > 0
        return (thing, extent) if is_between and self.can_reach(thing) else None

    def _take(self, thing: Thing, aside: float) -> None:
        ahead, left = self.mount.to_local(self.chassis.pose.to_local(thing.pose.to_world(thing.centre)))
        force = self.table.force or 2 * GRAVITY * self.chassis.model.body.mass
        self._grip = Grip(self.chassis, thing, self.mount.to_world((ahead, left - aside)), force, self.table.width)

    def _drop(self, mover: Mover) -> None:
        if self._grip and mover in (self.chassis, self._grip.thing):
            self._grip.let_go()
            self.stage.note_release(self.chassis, self._grip.thing)
            self._grip, self._has_missed = None, True

    def nominal(self) -> dict[str, Any]:
        return {"width": self.table.width, "reach": self.table.reach, "time": self.table.time}

    def numbers(self) -> Sequence[float]:
        return (self.is_holding,)

    def describe(self) -> str:
        if self._grip:
            return " ".join(filter(None, ("holds a", self._grip.thing.color, self._grip.thing.kind)))
        return "open" if self._gap == self.table.width else "shut, empty" if not self._gap else "moving"

    def drawings(self) -> tuple[Drawing, ...]:
        """Two fingers on a rail."""
        table, place = self.table, self.mount.to_world
        thick = table.width / 9
        rail = Drawing("path", tuple(place((0, side * (table.width / 2 + thick))) for side in (1, -1)), METAL, thick)
        sides = (side * (self._gap + thick) / 2 for side in (1, -1))
        return rail, *(Drawing("path", (place((0, y)), place((table.reach, y))), METAL, thick) for y in sides)
