"""A robot's body on its wheels."""

import cmath
import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from random import Random

import pymunk

from trundle._core.geometry import (
    Point,
    Polygon,
    Pose,
    centroid,
    contains,
    convex_pieces,
    distance_to_polygon,
    distance_to_segment,
    edges,
    make_tuple,
)
from trundle._formats.robots.tolerance import as_built
from trundle._formats.world import RobotEntry
from trundle._physics import motor, native
from trundle._physics.ground import Ground
from trundle._physics.mover import Mover
from trundle._physics.native import ANGLE, EAST, NORTH, TURN_RATE, X, Y
from trundle._physics.shapes import MOVING, ROBOT, make_shapes, moment_about
from trundle._physics.skidding import wheel_type
from trundle._physics.steering import Steering
from trundle._physics.wheel import FAR

_OUT_OF_REACH = 0.02  # metres inside the body's edge, where nothing that it hits can get to


class Chassis(Mover):
    __slots__ = (
        "_applied", "_dead_band", "_delay", "_floor", "_has_special_wheels", "_numbered_wheels", "_on_the_way",
        "_share", "_start_heading", "_step_size", "ahead", "aside", "collisions", "contacts", "counts_travel",
        "distance", "filter", "has_bumper", "is_centred", "model", "moving_filter", "native_filter", "powers",
        "steering", "step", "touching", "turned", "wheels",
    )  # fmt: skip

    def __init__(self, ground: Ground, index: int, entry: RobotEntry) -> None:
        space, floor, seed = ground.space, ground.floor, ground.world.seed
        self.model = model = as_built(entry.model, f"{seed}:built:{index}")
        self.pose, self.reach = entry.start, model.radius
        self.distance = 0.0
        self.turned = 0.0  # radians since the start, not wrapped
        self.ahead = self.aside = 0.0  # metres since the start, summed in the robot's own frame
        self.collisions = 0
        self.touching = False
        self.contacts: list[tuple[Point, Point]] = []  # the ends of each stretch of its edge that the last tick pressed
        self.has_bumper = self.counts_travel = False  # set by the sensors that need `contacts`, or `ahead` and `aside`
        self._floor, self._delay, self._dead_band = floor, model.motor.delay, model.motor.dead_band
        self._start_heading = entry.start.heading
        self.powers: Sequence[float] = ()  # as last commanded
        self._applied: Sequence[float] = (0.0,) * len(model.wheels)
        self._on_the_way: deque[tuple[float, Sequence[float]]] = deque()
        self._step_size = self._share = 0.0
        self.step = 0.0  # the seconds in the solver's last step

        mass, centre = model.body.mass, model.body.centre_of_mass
        super().__init__(pymunk.Body(mass, moment_about(centre, (model.outline,), mass)), index)
        self.body.center_of_gravity, self.is_centred = centre, not any(centre)
        self.body.angle = entry.start.heading
        self.body.position = entry.start.position
        # Shapes of one group pass through each other, and the robot's own rays pass through them.
        self.filter = pymunk.ShapeFilter(group=index + 1, categories=MOVING)
        self.moving_filter = self.filter._replace(mask=MOVING)
        self.native_filter = native.new("cpShapeFilter", *self.filter)[0]
        self.shapes = make_shapes(self.body, model.body, in_place=True)
        for shape in self.shapes:
            shape.filter = self.filter
            shape.collision_type = ROBOT
        space.add(self.body, *self.shapes)
        ground.add(self)

        random = Random(f"{seed}:motors:{index}")
        error = model.motor.error
        self.wheels = [
            wheel_type(model, wheel, floor)(space, self.body, wheel, model, 1 + random.uniform(-error, error), floor)
            for wheel in model.wheels
        ]
        self.steering = Steering(model, self.wheels, random) if model.linkage else None
        self._numbered_wheels = list(enumerate(self.wheels))
        self._has_special_wheels = not floor.is_even or any(w.axis or w.has_varying_force for w in self.wheels)

    def set_powers(self, powers: Sequence[float], now: float) -> None:
        self.powers = powers
        if self._delay:
            self._on_the_way.append((now + self._delay, powers))
        else:
            self._apply(powers)

    def take_delayed(self, now: float) -> bool:
        """Lets the powers that are due reach the motors. Returns whether there were any."""
        is_due = False
        while self._on_the_way and self._on_the_way[0][0] <= now:
            is_due = True
            self._apply(self._on_the_way.popleft()[1])
        return is_due

    def _apply(self, powers: Sequence[float]) -> None:
        self._applied, dead_band = powers, self._dead_band
        for index, wheel in self._numbered_wheels:
            if (power := powers[index]) > dead_band:  # the usual case of `target_speed`, without its call
                wheel.target = (power - dead_band) / (1 - dead_band) * (wheel.top_speed * wheel.share)
            else:
                wheel.target = motor.target_speed(power, dead_band, wheel.top_speed * wheel.share)

    def steer(self, angle: float, dt: float) -> None:
        """For a car, on each tick."""
        assert self.steering is not None
        self.steering.wanted = angle
        if self.steering.advance(dt):
            self._apply(self._applied)

    def step_motors(self, dt: float) -> None:
        """Runs the motors for one step of the solver."""
        if dt != self._step_size:
            self._step_size, self._share = dt, motor.response(self.model, dt)
        state, share = self.state, self._share
        turn = state[TURN_RATE] * dt
        facing, drift = cmath.rect(1.0, state[ANGLE] + turn), (state[EAST] * 1j - state[NORTH]) * (turn / 2)
        if self._has_special_wheels:
            self._step_special_wheels(facing, drift, dt)
            return
        for wheel in self.wheels:  # this is `motor.advance`, whose call would be a fiftieth of the usual tick
            speed, carrier = wheel.speed, wheel.state
            wheel.travel += speed * dt
            wheel.speed = speed = speed + (wheel.target - speed) * share
            carried = wheel.along * facing * speed + drift
            carrier[EAST], carrier[NORTH] = carried.real, carried.imag

    def _step_special_wheels(self, facing: complex, drift: complex, dt: float) -> None:
        """Those that may be on a patch, may stall or skid, or grip only one way."""
        velocity, is_even, share = None, self._floor.is_even, self._share
        for wheel in self.wheels:
            if not is_even:
                at = native.to_world(self.handle, (wheel.x, wheel.y))
                if abs((place := complex(at.x, at.y)) - wheel.looked_at) >= wheel.clearance:
                    wheel.feel_floor(self._floor, place)
            own_drift, carrier = drift, wheel.state
            if wheel.has_varying_force:
                velocity = velocity or self.velocity()
                wheel.speed = wheel.vary_force(*motor.ground_speed(wheel, *velocity), wheel.speed, dt)
                if wheel.bias:
                    own_drift += wheel.bias * facing
            elif wheel.may_stall:
                velocity = velocity or self.velocity()
                wheel.speed = motor.ground_speed(wheel, *velocity)[0]
            if axis := wheel.axis * facing:
                carrier[X], carrier[Y] = axis.real * FAR, axis.imag * FAR
            carried = motor.advance(wheel, dt, share, facing, own_drift)
            carrier[EAST], carrier[NORTH] = carried.real, carried.imag

    def update_pose(self, step: float, x: float, y: float, angle: float) -> None:
        """Notes where a tick has left the robot."""
        self.step = step
        was_x, was_y, _ = self.pose
        east, north = x - was_x, y - was_y
        if self.counts_travel:
            midway = (angle + self._start_heading + self.turned) / 2
            cos, sin = math.cos(midway), math.sin(midway)
            self.ahead += east * cos + north * sin
            self.aside += north * cos - east * sin
        self.distance += math.hypot(east, north)
        self.turned = angle - self._start_heading
        self.pose = make_tuple(Pose, (x, y, (angle + math.pi) % math.tau - math.pi))

    def forget_motion(self) -> None:
        """Whoever drives it sends the present command again, and that takes the usual delay."""
        self._on_the_way.clear()
        self._apply((0.0,) * len(self.wheels))
        self.powers, self.contacts = (), []
        for wheel in self.wheels:
            wheel.stop()

    def after_teleport(self) -> None:
        """Being carried is no distance driven, though a gyro feels the turn."""
        x, y = self.body.position
        self.pose = self.pose._replace(x=x, y=y)
        self.update_pose(self.step, x, y, self.body.angle)

    def velocity(self) -> tuple[float, float, float]:
        """Forward and leftward speed of the robot's origin, and its turn rate."""
        turn_rate, origin = self.state[TURN_RATE], native.velocity_at(self.handle, (0, 0))
        local = complex(origin.x, origin.y) * cmath.rect(1.0, -self.state[ANGLE] - turn_rate * self.step / 2)
        return local.real, local.imag, turn_rate

    def is_still(self) -> bool:
        state = self.state
        return math.hypot(state[EAST], state[NORTH]) < 0.003 and abs(state[TURN_RATE]) < 0.02

    def slips(self) -> tuple[float, ...]:
        velocity = self.velocity()
        grounds = [motor.ground_speed(wheel, *velocity) for wheel in self.wheels]
        return tuple(
            math.hypot(0.0 if wheel.may_stall else wheel.speed - along, across * wheel.grips_sideways)
            for wheel, (along, across) in zip(self.wheels, grounds, strict=True)
        )

    def anchor_of(self, mount: Point) -> Point | None:
        """A point well inside the body from which a sensor is held out. None if the sensor is well inside itself."""
        return _anchor(self.model.outline, mount)

    def note_contact(self, arbiter: pymunk.Arbiter) -> None:
        points = [self.body.world_to_local(contact.point_a) for contact in arbiter.contact_point_set.points]
        self.contacts += [(points[0], points[-1])] if points else []


@lru_cache(maxsize=256)  # a servo comes back to the same few angles
def _anchor(outline: Polygon, mount: Point) -> Point | None:
    if contains(outline, mount) and all(distance_to_segment(mount, *e) > _OUT_OF_REACH for e in edges(outline)):
        return None
    middles = _middles_of_pieces(outline)
    if len(middles) == 1:
        return middles[0][1]
    return min(middles, key=lambda each: distance_to_polygon(mount, each[0]))[1]


@lru_cache(maxsize=16)  # the robots of a crowd all ask the same
def _middles_of_pieces(outline: Polygon) -> list[tuple[Polygon, Point]]:
    return [(piece, centroid(piece)) for piece in convex_pieces(outline)]
