"""How well the floor grips at each place."""

from trundle._core.geometry import bounds_of, contains
from trundle._formats.world import World


class Floor:
    def __init__(self, world: World) -> None:
        self.friction = world.arena.friction
        areas = list(filter(None, (thing.friction_area() for thing in world.things)))
        self._patches = [(bounds_of(corners), corners, friction) for corners, friction in areas[::-1]]  # the top first
        self.is_even = not areas
        self.best_friction = max([self.friction, *(friction for _, friction in areas)])

    def friction_at(self, x: float, y: float) -> float:
        for (west, south, east, north), corners, friction in self._patches:
            if west <= x <= east and south <= y <= north and contains(corners, (x, y)):
                return friction
        return self.friction
