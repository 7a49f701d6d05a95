"""Pins a thing to the floor at one point."""

import pymunk

from trundle._core.geometry import Point
from trundle._physics.mover import Mover
from trundle._physics.shapes import HINGED
from trundle._physics.thing import Thing

_ROOM = 2.0  # times the thing's thickness, round its hinge


def hinge_joints(thing: Thing, hinge: Point, turns: tuple[float, float] | None) -> list[pymunk.Constraint]:
    """Adds them to the space. `hinge` is in the thing's frame, and `turns` are the stops, from its present heading."""
    ground, body = thing.ground, thing.body
    floor, post, room = ground.space.static_body, body.local_to_world(hinge), _ROOM * thing.thickness
    joints: list[pymunk.Constraint] = [pymunk.PivotJoint(floor, body, post, hinge)]
    if turns:
        joints.append(pymunk.RotaryLimitJoint(floor, body, body.angle + turns[0], body.angle + turns[1]))
    ground.space.add(*joints)

    def pass_through_post(arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        """People hang a gate on a wall, so its end must be free to turn there."""
        other = ground.owners[arbiter.shapes[1]]
        if isinstance(other, Mover) and not other.is_fixed:
            return
        contacts = arbiter.contact_point_set
        near = [point for point in contacts.points if abs(point.point_a - post) <= room]
        arbiter.process_collision = len(near) < len(contacts.points)
        for point in near:  # so that the wall does not tear it off its hinge, when the rest of it meets that wall
            point.point_b = point.point_a
        arbiter.contact_point_set = contacts

    for shape in thing.shapes:
        shape.collision_type = HINGED + thing.index
    ground.space.on_collision(HINGED + thing.index, None, pre_solve=pass_through_post)
    return joints
