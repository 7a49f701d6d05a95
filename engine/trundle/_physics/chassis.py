"""A robot's body on its wheels."""

import cmath
import math
from collections.abc import Sequence
from random import Random

import pymunk

from trundle._core.geometry import (
    Point,
    Pose,
    centroid,
    contains,
    convex_pieces,
    distance_to_polygon,
    distance_to_segment,
    edges,
    wrap_angle,
)
from trundle._formats.world import RobotEntry
from trundle._physics import motor
from trundle._physics.floor import Floor
from trundle._physics.shapes import GRAVITY, MOVING, ROBOT, make_shapes, moment_about
from trundle._physics.wheel import DrivenWheel

_OUT_OF_REACH = 0.02  # metres inside the body's edge, where nothing that it hits can get to


class Chassis:
    def __init__(self, space: pymunk.Space, index: int, entry: RobotEntry, floor: Floor, random: Random) -> None:
        self.index = index
        self.model = model = entry.model
        self.pose = entry.start
        self.distance = 0.0
        self.turned = 0.0  # radians since the start, not wrapped
        self.ahead = self.aside = 0.0  # metres since the start, summed in the robot's own frame
        self.collisions = 0
        self.touching = False
        self.contacts: list[tuple[Point, Point]] = []  # the ends of each stretch of its edge that the last tick pressed
        self.has_bumper = False
        self._floor = floor
        self._start_heading = entry.start.heading
        self._powers: Sequence[float] = ()
        self.step = 0.0  # the seconds in the solver's last step

        mass, centre = model.body.mass, model.body.centre_of_mass
        self.body = pymunk.Body(mass, moment_about(centre, model.outline, mass))
        self.body.center_of_gravity = centre
        self.body.angle = entry.start.heading
        self.body.position = entry.start.position
        # Shapes of one group pass through each other, and the robot's own rays pass through them.
        self.filter = pymunk.ShapeFilter(group=index + 1, categories=MOVING)
        self.moving_filter = self.filter._replace(mask=MOVING)
        self.shapes = make_shapes(self.body, model.body, in_place=True)
        for shape in self.shapes:
            shape.filter = self.filter
            shape.collision_type = ROBOT
        space.add(self.body, *self.shapes)

        load, error = mass * GRAVITY / len(model.wheels), model.motor.error
        self.wheels = [
            DrivenWheel(space, self.body, wheel, model.motor, load, 1 + random.uniform(-error, error), floor)
            for wheel in model.wheels
        ]

    @property
    def is_plain(self) -> bool:
        """Its wheels need nothing but their speeds from step to step."""
        return self._floor.is_even and all(wheel.is_plain for wheel in self.wheels)

    def set_powers(self, powers: Sequence[float]) -> None:
        if powers != self._powers:
            self._powers = powers
            for wheel, power in zip(self.wheels, powers, strict=True):
                wheel.set_power(power)

    def prepare(self, dt: float) -> None:
        """Runs the motors for one step of the solver."""
        body, floor, share = self.body, self._floor, motor.response(self.model.motor.lag, dt)
        turn = body.angular_velocity * dt
        facing, velocity = cmath.rect(1.0, body.angle + turn), complex(*body.velocity)
        for wheel in self.wheels:
            if not floor.is_even:
                wheel.set_friction(floor.friction_at(*body.local_to_world((wheel.x, wheel.y))))
            if wheel.may_stall:
                wheel.speed = wheel.ground_velocity(*self.velocity())[0]
            wheel.aim(motor.advance(wheel, dt, share, facing, velocity, turn), facing)

    def settle(self, step: float) -> None:
        """Notes where a tick has left the robot."""
        self.step = step
        x, y = self.body.position
        angle = self.body.angle
        east, north = x - self.pose.x, y - self.pose.y
        midway = (angle + self._start_heading + self.turned) / 2
        cos, sin = math.cos(midway), math.sin(midway)
        self.ahead += east * cos + north * sin
        self.aside += north * cos - east * sin
        self.distance += math.hypot(east, north)
        self.turned = angle - self._start_heading
        self.pose = Pose(x, y, wrap_angle(angle))

    def was_put(self) -> None:
        """Being carried is no distance driven, though a gyro feels the turn."""
        self.pose = self.pose._replace(x=self.body.position.x, y=self.body.position.y)
        self.settle(self.step)

    def velocity(self) -> tuple[float, float, float]:
        """Forward and leftward speed of the robot's origin, and its turn rate."""
        turn_rate = self.body.angular_velocity
        forward, left = self.body.velocity_at_local_point((0, 0)).rotated(-self.body.angle - turn_rate * self.step / 2)
        return forward, left, turn_rate

    def is_still(self) -> bool:
        return abs(self.body.velocity) < 0.003 and abs(self.body.angular_velocity) < 0.02

    def slips(self) -> tuple[float, ...]:
        velocity = self.velocity()
        grounds = [wheel.ground_velocity(*velocity) for wheel in self.wheels]
        return tuple(
            math.hypot(0.0 if wheel.may_stall else wheel.speed - along, across)
            for wheel, (along, across) in zip(self.wheels, grounds, strict=True)
        )

    def anchor_of(self, mount: Point) -> Point | None:
        """A point well inside the body from which a sensor is held out. None if the sensor is well inside itself."""
        outline = self.model.outline
        if contains(outline, mount) and all(distance_to_segment(mount, *e) > _OUT_OF_REACH for e in edges(outline)):
            return None
        return centroid(min(convex_pieces(outline), key=lambda piece: distance_to_polygon(mount, piece)))

    def note_contact(self, arbiter: pymunk.Arbiter) -> None:
        points = [self.body.world_to_local(contact.point_a) for contact in arbiter.contact_point_set.points]
        self.contacts += [(points[0], points[-1])] if points else []
