"""An obstacle. With a mass it is a crate, which can be pushed."""

from trundle._core.frame import ObjectLook, Shape
from trundle._formats.world import Obstacle
from trundle._physics.shapes import GRAVITY
from trundle._physics.stage import Stage
from trundle._physics.thing import Thing


class ObstacleTable(Obstacle, frozen=True, kw_only=True):
    def look(self) -> ObjectLook | None:
        shape = Shape(radius=self.circle) if self.circle else Shape(self.outline)
        return None if self.mass is None else ObjectLook(Crate.kind, shape, self.code, self.label)

    def build(self, stage: Stage) -> "Crate":
        return Crate(stage, self)


class Crate(Thing):
    kind = "obstacle"

    def __init__(self, stage: Stage, table: Obstacle) -> None:
        assert table.mass is not None
        super().__init__(stage, table, table.mass, table.color)
        self._drag = table.floor_friction * table.mass * GRAVITY
        self.set_drag(self._drag)

    def before_tick(self) -> int:
        """A patch changes a crate's friction in the same proportion as a tyre's."""
        if not (floor := self.stage.floor).is_even and floor.friction:
            self.set_drag(self._drag * floor.friction_at(*self.body.local_to_world(self.centre)) / floor.friction)
        return 1
