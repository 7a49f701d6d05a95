"""An obstacle. With a mass it is a crate, which can be pushed. With only a name it is a door, which a referee moves."""

import math

from trundle._core.frame import ObjectLook, Shape
from trundle._formats.world import Obstacle
from trundle._physics.ground import Ground
from trundle._physics.shapes import GRAVITY
from trundle._physics.thing import Thing

_DOOR_COLOR = "#8892a4"
_LONGEST_MOVE = 0.005  # metres in one step of the solver, so that what it pushes has time to give way


class ObstacleTable(Obstacle, frozen=True, kw_only=True):
    def look(self) -> ObjectLook | None:
        if self.is_scenery:
            return None
        shape = Shape(radius=self.circle) if self.circle else Shape(self.outline)
        return ObjectLook(Crate.kind, shape, self.code or (None if self.mass else _DOOR_COLOR), self.label)

    def build(self, ground: Ground) -> "Crate":
        return Crate(ground, self)


class Crate(Thing):
    kind = "obstacle"

    def __init__(self, ground: Ground, table: Obstacle) -> None:
        super().__init__(ground, table, table.mass or math.inf, table.color)
        self._drag = table.floor_friction * (table.mass or 0.0) * GRAVITY
        self.set_drag(self._drag)

    def before_tick(self) -> int:
        """A patch changes a crate's friction in the same proportion as a tyre's."""
        if not (floor := self.ground.floor).is_even and floor.friction:
            self.set_drag(self._drag * floor.friction_at(*self.body.local_to_world(self.centre)) / floor.friction)
        if not any(self.launched):
            return 1
        east, north, turn_rate = self.launched if self.is_fixed else (*self.body.velocity, self.body.angular_velocity)
        fastest = math.hypot(east, north) + abs(turn_rate) * self.reach
        return min(math.ceil(fastest * self.ground.dt / _LONGEST_MOVE), 200)
