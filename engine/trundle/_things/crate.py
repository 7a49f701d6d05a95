"""An obstacle. With a mass it is a crate, or a gate. With only a name it is a door, which a referee moves."""

import math

from trundle._core.frame import ObjectLook
from trundle._core.geometry import Pose, wrap_angle
from trundle._formats.world import Obstacle
from trundle._physics.ground import Ground
from trundle._physics.hinge import hinge_joints
from trundle._physics.shapes import GRAVITY
from trundle._physics.thing import Thing

_DOOR_COLOR = "#8892a4"
_LONGEST_MOVE = 0.005  # metres in one step of the solver, so that what it pushes has time to give way


class ObstacleTable(Obstacle, frozen=True, kw_only=True):
    def look(self) -> ObjectLook | None:
        if self.is_scenery:
            return None
        color = self.code or (None if self.mass else _DOOR_COLOR)
        return ObjectLook(Crate.kind, self.shape_at(Pose()), color, self.label, self.hinge)

    def build(self, ground: Ground) -> "Crate":
        return Crate(ground, self) if self.hinge is None else Gate(ground, self)


class Crate(Thing):
    kind = "obstacle"

    def __init__(self, ground: Ground, table: Obstacle) -> None:
        super().__init__(ground, table, table.mass or math.inf, table.color)
        self._width = table.width
        self._drag = table.floor_friction * (table.mass or 0.0) * GRAVITY
        self.set_drag(self._drag)

    @property
    def thickness(self) -> float:
        return self._width or super().thickness

    def before_tick(self) -> int:
        """A patch changes a crate's friction in the same proportion as a tyre's."""
        if not (floor := self.ground.floor).is_even and floor.friction:
            self.set_drag(self._drag * floor.friction_at(*self.body.local_to_world(self.centre)) / floor.friction)
        if not any(self.launched):
            return 1
        east, north, turn_rate = self.launched if self.is_fixed else (*self.body.velocity, self.body.angular_velocity)
        fastest = math.hypot(east, north) + abs(turn_rate) * self.reach
        return min(math.ceil(fastest * self.ground.dt / _LONGEST_MOVE), 200)


class Gate(Crate):
    def __init__(self, ground: Ground, table: Obstacle) -> None:
        super().__init__(ground, table)
        assert table.hinge is not None
        self._hinge, self._post, self._start = table.hinge, table.pose.to_world(table.hinge), table.pose.heading
        self._range = table.range_deg and (math.radians(table.range_deg[0]), math.radians(table.range_deg[1]))
        self._joints += hinge_joints(self, self._hinge, self._range)

    @property
    def is_loose(self) -> bool:
        return False

    def allowed(self, pose: Pose) -> Pose:
        turn = wrap_angle(pose.heading - self._start)
        if self._range:
            low, high = self._range
            turn = min(max((low + high) / 2 + wrap_angle(turn - (low + high) / 2), low), high)
        heading = self._start + turn
        return Pose(*Pose(*self._post, heading).to_world((-self._hinge[0], -self._hinge[1])), heading)

    def after_teleport(self) -> None:
        """The stops count whole turns, so it must not have got to its heading by the other way round."""
        if self._range and not self.holder:
            middle, position = self._start + sum(self._range) / 2, self.body.position
            self.body.angle = middle + wrap_angle(self.body.angle - middle)
            self.body.position = position
        super().after_teleport()
