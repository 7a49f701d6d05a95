"""Keeps a body solid while something much heavier presses it against a wall."""

import itertools

import pymunk

from trundle._physics import native
from trundle._physics.ground import Ground
from trundle._physics.mover import Mover
from trundle._physics.thing import Thing

_SOLVABLE = 10  # the greatest ratio of masses across which the solver passes a push in one step
_STILL = 1e-12  # m/s
_JAMMED = 0.001  # metres of overlap
_LEAST_PACE = 0.001  # of a door's speed


class SqueezeGuard:
    """While pressed from opposite sides, a light body is given more inertia. Its friction stays as it is."""

    def __init__(self, ground: Ground, mover: Mover, heavy: float) -> None:
        self._ground, self._mover, self._body = ground, mover, mover.body
        self._mass, self._moment, self._centre = mover.body.mass, mover.body.moment, tuple(mover.body.center_of_gravity)
        self._factor = heavy / self._mass
        self._is_squeezed = self._was_moving = False
        self.after_teleport()

    def after_teleport(self) -> None:
        centre = native.to_world(self._mover.handle, self._centre)
        self._was_at = (centre.x, centre.y)
        self._is_in_wall = self._ground.is_in_wall(self._was_at)

    def after_step(self) -> None:
        state, was_moving = self._mover.state, self._was_moving
        self._was_moving = abs(state[native.EAST]) + abs(state[native.NORTH]) > _STILL
        if not (self._was_moving or was_moving or self._is_squeezed):
            return
        body, normals = self._body, list[pymunk.Vec2d]()
        body.each_arbiter(lambda arbiter: normals.append(arbiter.normal))
        is_squeezed = any(a.dot(b) < -0.5 for a, b in itertools.combinations(normals, 2))
        is_squeezed |= self._mover.gripped_by is not None and bool(normals)  # a grip presses from the other side
        if is_squeezed != self._is_squeezed:
            self._is_squeezed, factor = is_squeezed, self._factor if is_squeezed else 1.0
            body.mass, body.moment = self._mass * factor, self._moment * factor
        # The first steps of a blow can still carry its middle into a wall, which would push it out on the far side.
        centre = native.to_world(self._mover.handle, self._centre)
        if self._is_in_wall:
            self.after_teleport()
        elif self._ground.meets_wall(self._was_at, (centre.x, centre.y)):
            body.position, body.velocity = body.position + self._was_at - (centre.x, centre.y), (0, 0)
            self._ground.space.reindex_shapes_for_body(body)
        else:
            self._was_at = (centre.x, centre.y)


class DoorGuard:
    """Nothing can slow a fixed obstacle that a referee drives. So it waits while what it pushes has nowhere to go."""

    def __init__(self, ground: Ground, door: Thing) -> None:
        self._ground, self._door = ground, door
        self._pace = 1.0  # the share of its velocity that it has now
        self.after_teleport()

    def after_teleport(self) -> None:
        at = native.position(self._door.handle)
        self._was_at = (at.x, at.y), self._door.state[native.ANGLE]

    def after_step(self) -> None:
        door, body, pace = self._door, self._door.body, self._pace
        if not any(door.launched):
            return
        if jammed := self._jammed():
            body.position, body.angle = self._was_at
            self._ground.space.reindex_shapes_for_body(body)
            for mover in jammed:
                mover.body.velocity, mover.body.angular_velocity = (0, 0), 0
                # The solver would start its next step from the crushing force, and fling it away once it is free.
                self._ground.space.remove(*mover.shapes)
                self._ground.space.add(*mover.shapes)
            self._pace = max(pace / 4, _LEAST_PACE)
        else:
            self.after_teleport()
            self._pace = min(pace * 2, 1.0)
        if min(pace, self._pace) < 1.0:
            east, north, turn_rate = (rate * self._pace for rate in door.launched)
            body.velocity, body.angular_velocity = (east, north), turn_rate

    def _jammed(self) -> list[Mover]:
        """All that it pushes, if that is being crushed against something fixed."""
        door, pushed, depths, stops = self._door, list[Mover](), [0.0], list[object]()

        def follow(arbiter: pymunk.Arbiter, pusher: Mover) -> None:
            other, points = self._ground.owners[arbiter.shapes[1]], arbiter.contact_point_set.points
            if other is door or not points:
                return
            if pusher is door and door.body.velocity_at_world_point(points[0].point_a).dot(arbiter.normal) <= 0:
                return
            depths.extend(-point.distance for point in points)
            if not isinstance(other, Mover) or other.is_fixed:
                stops.append(other)
            elif other not in pushed:
                pushed.append(other)

        door.body.each_arbiter(follow, door)
        for mover in pushed:  # it grows on the way
            mover.body.each_arbiter(follow, mover)
            pushed += [each for each in self._ground.movers if each.gripped_by is mover and each not in pushed]
        return pushed if stops and max(depths) > _JAMMED else []


def guards_of(ground: Ground, heaviest_robot: float) -> list[SqueezeGuard | DoorGuard]:
    """A thing that rolls needs none: it has its own way of staying out of walls."""
    guards: list[SqueezeGuard | DoorGuard] = []
    for mover in ground.movers:
        if isinstance(mover, Thing) and mover.is_fixed:
            guards.append(DoorGuard(ground, mover))
        elif not mover.rolls and mover.body.mass * _SOLVABLE < heaviest_robot:
            guards.append(SqueezeGuard(ground, mover, heaviest_robot / 2))
    return guards
