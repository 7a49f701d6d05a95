"""How well the floor grips at each place."""

from trundle._geometry import bounds_of, contains
from trundle._spec.world import World


class Floor:
    def __init__(self, world: World) -> None:
        self.friction = world.arena.friction
        # A later patch lies on top of an earlier one.
        self._patches = [(bounds_of(patch.corners), patch.corners, patch.friction) for patch in world.patches[::-1]]
        self.is_even = not self._patches
        self.best_friction = max([self.friction, *(patch.friction for patch in world.patches)])

    def friction_at(self, x: float, y: float) -> float:
        for (west, south, east, north), corners, friction in self._patches:
            if west <= x <= east and south <= y <= north and contains(corners, (x, y)):
                return friction
        return self.friction
