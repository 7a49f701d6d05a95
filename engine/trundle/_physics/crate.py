"""An obstacle that can be pushed."""

import math

import pymunk

from trundle._geometry import Pose, centroid, edges, turn, wrap_angle
from trundle._physics.floor import Floor
from trundle._physics.shapes import GRAVITY, as_friction, make_shapes, moment_about
from trundle._spec.world import Obstacle


class Crate:
    kind = "obstacle"
    holder = None

    def __init__(self, space: pymunk.Space, obstacle: Obstacle, floor: Floor) -> None:
        mass = obstacle.mass
        assert mass is not None
        self.color = obstacle.color
        self._floor = floor
        self._drag = obstacle.floor_friction * mass * GRAVITY
        outline = obstacle.outline
        self._centre = centre = centroid(outline)
        self.body = pymunk.Body(mass, moment_about(centre, outline, mass))
        self.body.center_of_gravity = centre
        self.body.angle = obstacle.pose.heading
        self.body.position = obstacle.at
        self.shapes = make_shapes(self.body, obstacle, in_place=False)

        # Friction resists turning as if at the mean distance of the underside from the centre.
        fan = [
            (turn(centre, a, b), math.dist(centre, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2))) for a, b in edges(outline)
        ]
        self._arm = abs(2 / 3 * sum(area * reach for area, reach in fan) / sum(area for area, _ in fan))
        self._slide = as_friction(pymunk.PivotJoint(space.static_body, self.body, (0, 0), centre), self._drag)
        self._twist = as_friction(pymunk.GearJoint(space.static_body, self.body, 0, 1), self._drag * self._arm)
        space.add(self.body, *self.shapes, self._slide, self._twist)

    @property
    def pose(self) -> Pose:
        return Pose(*self.body.position, wrap_angle(self.body.angle))

    def was_put(self) -> None:
        self.feel_floor()

    def feel_floor(self) -> None:
        """A patch changes a crate's friction in the same proportion as a tyre's."""
        floor = self._floor
        if not floor.is_even and floor.friction:
            drag = self._drag * floor.friction_at(*self.body.local_to_world(self._centre)) / floor.friction
            self._slide.max_force = drag
            self._twist.max_force = drag * self._arm
