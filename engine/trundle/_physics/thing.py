"""A loose body on the floor. Each kind of thing builds on it, and overrides the hooks that it needs."""

import math
from typing import ClassVar

import pymunk

from trundle._core.geometry import Point, Pose, bounds_of, centroid_of, edges, make_tuple, turn, wrap_angle
from trundle._formats.reading.tables import Shaped
from trundle._physics import native
from trundle._physics.ground import Ground
from trundle._physics.mover import Mover
from trundle._physics.shapes import BOUNCY, as_friction, make_shapes, moment_about


class Thing(Mover):
    kind: ClassVar[str]
    is_solid: ClassVar[bool] = True

    def __init__(self, ground: Ground, shape: Shaped, mass: float, color: str | None) -> None:
        """With an infinite mass it is fixed, and keeps any velocity that it is given."""
        self.ground = ground
        self.color = color
        self.outline = outline = shape.outline
        self.parts = parts = shape.parts
        self.reach = max(math.hypot(*corner) for corner in outline)
        self.bounce = 0.0
        self.launched = (0.0, 0.0, 0.0)  # the velocity and the turn rate that it was last given from outside
        self.pace = 1.0  # the share of that which it is allowed
        self.centre = centre = (0.0, 0.0) if self.rolls else centroid_of(parts)
        if mass == math.inf:
            body = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
        else:
            body = pymunk.Body(mass, math.inf if self.rolls else moment_about(centre, parts, mass))
            body.center_of_gravity = centre
        super().__init__(body, len(ground.movers))
        body.angle, body.position = shape.pose.heading, shape.at
        self.shapes = make_shapes(body, shape, in_place=False) if self.is_solid else []
        floor = ground.space.static_body
        self._joints = [] if self.is_fixed else [as_friction(pymunk.PivotJoint(floor, body, (0, 0), centre), 0)]
        if self.rolls:
            self.shapes[0].collision_type, self.shapes[0].friction = BOUNCY, 0
        elif not self.is_fixed:
            self._joints.append(as_friction(pymunk.GearJoint(floor, body, 0, 1), 0))
        # Friction resists turning as if at the mean distance of the underside from the centre.
        fan = [
            (turn(centre, a, b), math.dist(centre, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)))
            for part in parts
            for a, b in edges(part)
        ]
        self._arm = abs(2 / 3 * sum(area * reach for area, reach in fan) / sum(area for area, _ in fan))
        ground.space.add(body, *self.shapes, *self._joints)
        ground.add(self)
        self.update_pose()

    @property
    def speed(self) -> float:
        return 0.0 if self.holder else math.sqrt(self.state[native.EAST] ** 2 + self.state[native.NORTH] ** 2)

    @property
    def thickness(self) -> float:
        west, south, east, north = bounds_of(self.outline)
        return min(east - west, north - south)

    def update_pose(self) -> None:
        """Notes where it is now."""
        if self.holder:
            self.pose = self.holder.pose
        else:
            x, y = self.position()
            self.pose = make_tuple(Pose, (x, y, 0.0 if self.rolls else wrap_angle(self.state[native.ANGLE])))

    def set_drag(self, force: float) -> None:
        """Sets the newtons with which the floor resists its motion."""
        for joint, arm in zip(self._joints, (1.0, self._arm), strict=False):
            joint.max_force = force * arm

    def pick_up(self, holder: Mover) -> None:
        """Takes it off the floor and into a robot. No robot may be gripping it."""
        self.holder = holder
        self.touched_by.add(holder.index)
        self.carried_by.add(holder.index)
        self.ground.space.remove(*self._joints, *self.shapes, self.body)
        self.after_teleport()

    def remove(self) -> None:
        """Takes it out of the game. It becomes its own holder, since sensors and parts pass over whatever is held."""
        if not self.holder:
            self.ground.space.remove(*self._joints, *self.shapes, self.body)
        self.holder = self
        self.launch(0.0, 0.0, 0.0)
        self.after_teleport()

    def put_down(self, place: Point, velocity: Point) -> None:
        self.holder = None
        self.body.position, self.body.velocity = place, velocity
        self.ground.space.add(self.body, *self.shapes, *self._joints)
        self.after_teleport()

    def launch(self, east: float, north: float, turn_rate: float) -> None:
        self.launched = (east, north, turn_rate)
        super().launch(east * self.pace, north * self.pace, turn_rate * self.pace)

    def slow_to(self, pace: float) -> None:
        """For a fixed thing, which otherwise keeps the velocity that it was given."""
        if pace != self.pace:
            self.pace = pace
            self.launch(*self.launched)

    def position(self) -> Point:
        """Where it is, even between the steps of a tick."""
        if self.rolls:  # its origin is its centre of mass
            return (self.state[native.X], self.state[native.Y])
        at = native.position(self.handle)
        return (at.x, at.y)

    def before_tick(self) -> int:
        """Hook. Returns the fewest steps of the solver that it needs in this tick."""
        return 1

    def after_step(self) -> None:
        """Hook, after each step of the solver."""

    def after_teleport(self) -> None:
        self.update_pose()
