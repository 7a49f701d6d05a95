"""A thing that is fastened to a robot, and stays a body of its own."""

import math

import pymunk

from trundle._core.geometry import Point
from trundle._physics.chassis import Chassis
from trundle._physics.shapes import ROBOT
from trundle._physics.thing import Thing

_CENTRING_SPEED = 0.15  # m/s at which jaws bring a thing to their middle


class Grip:
    def __init__(self, chassis: Chassis, thing: Thing, anchor: Point, force: float, span: float) -> None:
        """It pulls the thing's centre to `anchor` on the robot, with at most `force`, by jaws `span` apart."""
        self.thing, self._chassis, self._anchor = thing, chassis, anchor
        self._usual_type = thing.shapes[0].collision_type
        pivot = pymunk.PivotJoint(chassis.body, thing.body, anchor, thing.centre)
        pivot.max_force, pivot.max_bias = force, _CENTRING_SPEED
        self._joints: list[pymunk.Constraint] = [pivot]
        if not thing.rolls:
            gear = pymunk.GearJoint(chassis.body, thing.body, thing.body.angle - chassis.body.angle, 1)
            gear.max_force, gear.max_bias = force * span / 2, _CENTRING_SPEED / span
            self._joints.append(gear)
        thing.ground.space.add(*self._joints)
        self._set_type(ROBOT)  # so that what it meets is reported as the robot's
        thing.gripped_by = chassis
        thing.touched_by.add(chassis.index)
        thing.carried_by.add(chassis.index)

    @property
    def stretch(self) -> float:
        """How far the thing is from where it is held."""
        return math.dist(self._chassis.pose.to_world(self._anchor), self.thing.pose.to_world(self.thing.centre))

    def let_go(self) -> None:
        self.thing.ground.space.remove(*self._joints)
        self._set_type(self._usual_type)
        self.thing.gripped_by = None

    def _set_type(self, collision_type: int) -> None:
        for shape in self.thing.shapes:
            shape.collision_type = collision_type
