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
_LEAST_PACE = 0.01  # of a door's speed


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

    def __init__(self, ground: Ground, doors: list[Thing]) -> None:
        self._ground, self._doors = ground, doors
        self.after_teleport()

    def after_teleport(self) -> None:
        self._were_at = {door: (door.position(), door.state[native.ANGLE]) for door in self._doors}

    def after_step(self) -> None:
        # All are looked at before any is stopped, since two may be closing on one thing.
        traps = [(door, *self._trapped_by(door)) for door in self._doors if any(door.launched) and not door.holder]
        for door, trapped, depth in traps:
            if not trapped:
                door.slow_to(min(max(2 * door.pace, _LEAST_PACE), 1.0))
            elif door.pace > 0 and depth > _JAMMED:
                self._stop(door, trapped)
            elif door.pace <= 0:
                door.slow_to(-_LEAST_PACE if depth > 2 * _JAMMED else 0.0)
            self._were_at[door] = (door.position(), door.state[native.ANGLE])

    def _stop(self, door: Thing, trapped: list[Mover]) -> None:
        """It goes back a step, and creeps further back if that is not enough."""
        space = self._ground.space
        door.body.position, door.body.angle = self._were_at[door]
        space.reindex_shapes_for_body(door.body)
        door.slow_to(0.0)
        for mover in trapped:
            mover.body.velocity, mover.body.angular_velocity = (0, 0), 0
            # The solver would start its next step from the crushing force, and fling it away once it is free.
            space.remove(*mover.shapes)
            space.add(*mover.shapes)

    def _trapped_by(self, door: Thing) -> tuple[list[Mover], float]:
        """All that it pushes, if that touches something fixed; and the deepest overlap among them."""
        pushed, depths, stops = list[Mover](), [0.0], list[object]()
        east, north, turn_rate = door.launched

        def follow(arbiter: pymunk.Arbiter, pusher: Mover) -> None:
            other, points = self._ground.owners[arbiter.shapes[1]], arbiter.contact_point_set.points
            if other is door or not points:
                return
            if pusher is door:
                arms = (point.point_a - door.body.position for point in points)
                if all((arm.perpendicular() * turn_rate + (east, north)).dot(arbiter.normal) <= 0 for arm in arms):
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
        return pushed if stops else [], max(depths)


def guards_of(ground: Ground, heaviest_robot: float) -> list[SqueezeGuard | DoorGuard]:
    """A thing that rolls needs none: it has its own way of staying out of walls."""
    doors = [mover for mover in ground.movers if isinstance(mover, Thing) and mover.is_fixed and mover.is_solid]
    loose = (mover for mover in ground.movers if mover.is_loose and not mover.rolls)
    light = (mover for mover in loose if mover.body.mass * _SOLVABLE < heaviest_robot)
    guards: list[SqueezeGuard | DoorGuard] = [SqueezeGuard(ground, mover, heaviest_robot / 2) for mover in light]
    return [*guards, DoorGuard(ground, doors)] if doors else guards
