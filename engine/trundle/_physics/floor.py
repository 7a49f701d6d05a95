"""How well the floor grips at each place."""

import numpy as np

from trundle._core.geometry import bounds_of, contains, edges
from trundle._formats.world import World


class Floor:
    def __init__(self, world: World) -> None:
        self.friction = world.arena.friction
        areas = [area for thing in world.things for area in thing.friction_areas()]
        self._patches = [(bounds_of(corners), corners, friction) for corners, friction in areas[::-1]]  # the top first
        self.is_even = not areas
        self.best_friction = max([self.friction, *(friction for _, friction in areas)])

        sides = [(complex(*a), complex(*b)) for corners, _ in areas for a, b in edges(corners) if a != b]
        self._starts, ends = np.array(sides, complex).reshape(-1, 2).T
        self._runs = ends - self._starts

    def clearance_at(self, place: complex) -> float:
        """How far the nearest edge of a patch is, and so how far the friction stays the same."""
        along = (place - self._starts) / self._runs
        along.real -= np.minimum(np.maximum(along.real, 0.0), 1.0)
        return float(np.abs(along * self._runs).min()) - 1e-9

    def friction_at(self, x: float, y: float) -> float:
        for (west, south, east, north), corners, friction in self._patches:
            if west <= x <= east and south <= y <= north and contains(corners, (x, y)):
                return friction
        return self.friction
