"""The physical world: everything solid, and its stepping."""

import itertools
import math
from collections.abc import Callable

import pymunk

from trundle._core.geometry import Point, Pose, bounds_of, wrap_angle
from trundle._formats.world import World
from trundle._physics import native
from trundle._physics.chassis import Chassis
from trundle._physics.crowd import WORTHWHILE, Crowd
from trundle._physics.fans import Fans
from trundle._physics.ground import Ground
from trundle._physics.mover import WALL, Mover, Owner
from trundle._physics.native import ANGLE, X, Y
from trundle._physics.overlaps import SUNK, nearest_free_place, which_gives_way
from trundle._physics.rays import RayCaster
from trundle._physics.shapes import BOUNCY, ROBOT
from trundle._physics.squeeze import guards_of
from trundle._physics.thing import Thing

_LONGEST_STEP = 0.01
_BUMPER_SOFTNESS = 0.5  # a thing bounces less off a robot than off a wall
# Scraping along a wall breaks and remakes contact all the time. Within this many seconds, it is one collision.
_SAME_COLLISION = 0.25


class Stage(Ground):
    WALL = WALL

    def __init__(self, world: World, dt: float) -> None:
        super().__init__(world, dt)
        self.tick = 0
        self.time = 0.0
        self.collided: list[int] = []  # the robots that met something in the last tick
        self.things: list[Thing] = [table.build(self) for table in world.movables]
        self.robots = [Chassis(self, index, entry) for index, entry in enumerate(world.robots)]
        self.after_tick: list[Callable[[], None]] = []  # the hooks of actuators
        self.before_teleport: list[Callable[[Mover], None]] = []  # likewise
        self.on_no_room: Callable[[Point], None] = lambda _: None  # where an overlap cannot be parted
        self.parts: list[object] = []  # every robot's actuators, for those that must find each other
        space = self.space
        space.iterations = 50 if any(thing.rolls for thing in self.things) else 20  # they are light, and often pressed
        self._crowd = Crowd(space, self.robots, self.floor) if len(self.robots) >= WORTHWHILE else None
        self.rays = RayCaster(space, [*self.robots, *self.things])
        self.fans = Fans(self, self.rays)
        self._guards = guards_of(self, max(chassis.body.mass for chassis in self.robots))
        self._last_touched: dict[tuple[int, Owner], float] = {}
        space.on_collision(ROBOT, None, begin=self._meet)
        space.on_collision(BOUNCY, None, pre_solve=self._bounce)
        self._steps = math.ceil(dt / self._safe_step() - 1e-9)

        self._after_step = [thing.after_step for thing in self.things if type(thing).after_step is not Thing.after_step]
        self._after_step += [guard.after_step for guard in self._guards]
        self._delayed = [chassis for chassis in self.robots if chassis.model.motor.delay]
        self._touching: dict[Chassis, None] = {}
        self._met: set[tuple[Owner, Owner]] = set()  # in this tick, if only for a moment
        self._struck: set[tuple[Owner, Owner]] = set()  # for the next tick
        self._set_down: dict[Mover, None] = {}  # since the last tick

    def advance(self) -> None:
        if self._set_down:
            self._part_overlaps()
        if self._met or self.collided or self._struck:
            self.collided, self._met, self._struck = [], self._struck, set()
        for chassis in self._touching:
            chassis.contacts = []
        steps = self._steps
        for thing in self.things:
            if (needed := thing.before_tick()) > steps:
                steps = needed
        step, crowd = self.dt / steps, self._crowd
        if crowd:
            crowd.begin(step)
        for count in range(steps):
            if self._delayed:
                self._take_delayed(self.time + (count + 0.5) * step)
            if crowd:
                crowd.step_motors(step)
            else:
                for chassis in self.robots:
                    chassis.step_motors(step)
            native.step(self._handle, step)
            for hook in self._after_step:
                hook()
        if crowd:
            crowd.end()
        else:
            for chassis in self.robots:
                state = chassis.state
                if chassis.is_centred:  # the solver's place for it is that of its origin
                    chassis.update_pose(step, state[X], state[Y], state[ANGLE])
                else:
                    at = native.position(chassis.handle)
                    chassis.update_pose(step, at.x, at.y, state[ANGLE])
        if self._touching:
            self._renew_contacts()
        for thing in self.things:
            thing.update_pose()
        for hook in self.after_tick:
            hook()
        self.version += 1
        self.tick += 1
        # The same as rounding to 9 places, which is slow.
        self.time = round(self.tick * self.dt * 1e9) / 1e9

    def _take_delayed(self, now: float) -> None:
        if sum(chassis.take_delayed(now) for chassis in self._delayed) and self._crowd:
            self._crowd.read_targets()

    def _renew_contacts(self) -> None:
        """A robot stays listed for one more tick after its last contact, so that its `contacts` get cleared."""
        for chassis in sorted(self._touching, key=lambda chassis: chassis.index):
            if not chassis.touching:
                del self._touching[chassis]
            chassis.touching = False
            chassis.body.each_arbiter(self._touch, chassis)
            for thing in self.things:
                if thing.gripped_by is chassis:
                    thing.body.each_arbiter(self._touch, chassis)

    def note_meeting(self, chassis: Chassis, thing: Thing) -> None:
        """For a part that strikes a thing just before a tick, though the bodies do not touch."""
        self._struck.add((chassis, thing))

    def note_release(self, chassis: Chassis, thing: Thing) -> None:
        """To be touching what it has just let go of is no new collision."""
        self._last_touched[chassis.index, thing] = self.time

    def met_by(self, mover: Mover) -> set[Owner]:
        """The owners of all that it has touched in this tick."""
        met = {second if first is mover else first for first, second in self._met if mover in (first, second)}
        for shape in mover.shapes if mover.body.space else ():
            met.update(self.owners[hit.shape] for hit in self.space.shape_query(shape) if hit.shape)
        met.update(thing for thing in self.things if thing.gripped_by is mover)
        return (met | {mover.gripped_by or mover}) - {mover}

    def sunk_in(self, mover: Mover) -> list[Owner]:
        """The owners of all that it overlaps by more than it could in resting against them."""
        return self.overlapped_by(mover, SUNK)

    def has_met(self, mover: Mover, other: Owner) -> bool:
        """Whether two solids have touched in this tick."""
        if isinstance(other, Mover) and mover.pose.distance_to(other.pose) > mover.reach + other.reach + SUNK:
            is_gripped = mover.gripped_by is other or other.gripped_by is mover
            return is_gripped or (mover, other) in self._met or (other, mover) in self._met
        return other in self.met_by(mover)

    def can_reach(self, chassis: Chassis, part: Point, thing: Thing) -> bool:
        """Whether no other solid is in the way from a robot's body, through a place on it, to the middle of a thing."""
        body = chassis.anchor_of(part) or part
        way = (chassis.pose.to_world(body), chassis.pose.to_world(part), thing.pose.to_world(thing.centre))
        for start, end in itertools.pairwise(way):
            if shape := self._first_met(chassis, start, end):
                return self.owners[shape] is thing
        return True

    def teleport(self, mover: Mover, pose: Pose) -> bool:
        """As `set_down`, but it also takes a thing from its holder, and a robot forgets its motion.

        Returns False, and does nothing, if a wall is there.
        """
        if self._is_blocked(mover, pose):
            return False
        mover.placings += 1
        mover.forget_motion()
        if isinstance(mover, Chassis) and self._crowd:
            self._crowd.stop_wheels(mover)
        if isinstance(mover, Thing) and mover.holder:
            mover.put_down(pose.position, (0.0, 0.0))
        self._met = {pair for pair in self._met if mover not in pair}
        self.set_down(mover, pose)
        return True

    def set_down(self, mover: Mover, pose: Pose) -> None:
        """Moves it as a hand would, under which a robot's wheels spin on. Its middle cannot go inside a wall."""
        if not self._is_blocked(mover, pose) and mover.body.space is not None:
            self._move(mover, mover.allowed(pose))
            self._set_down[mover] = None

    def remove(self, thing: Thing) -> None:
        self.free(thing)
        thing.remove()
        self._met = {pair for pair in self._met if thing not in pair}
        self.version += 1

    def free(self, mover: Mover) -> None:
        """Ends any grip on it, or by it."""
        for hook in self.before_teleport:
            hook(mover)

    def _is_blocked(self, mover: Mover, pose: Pose) -> bool:
        return mover.is_loose and self.is_in_wall(pose.position)

    def _move(self, mover: Mover, pose: Pose) -> None:
        self.free(mover)
        body = mover.body
        body.angle += wrap_angle(pose.heading - body.angle)
        body.position = pose.position
        mover.launch(0.0, 0.0, 0.0)
        self.space.reindex_shapes_for_body(body)
        mover.after_teleport()
        for guard in self._guards:
            guard.after_teleport()
        self.version += 1

    def _part_overlaps(self) -> None:
        """It waits until the next tick, because a referee that swaps two things moves one at a time."""
        moved, self._set_down = self._set_down, {}
        for mover in (mover for mover in moved if not mover.holder):
            for other in dict.fromkeys(self.sunk_in(mover)):
                yielding = which_gives_way(mover, other)
                if yielding is None or not self.sunk_in(yielding):
                    continue
                if place := nearest_free_place(self, yielding):
                    self._move(yielding, Pose(*place, yielding.pose.heading))
                else:
                    self.on_no_room(mover.pose.position)

    def color_met(self, chassis: Chassis, start: Point, end: Point) -> str | None:
        """The colour of the first thing on a robot's line of sight, as its world writes it. None if there is none."""
        if (shape := self._first_met(chassis, start, end)) is None:
            return None
        owner = self.owners[shape]
        if isinstance(owner, Chassis):
            return self.world.robots[owner.index].color
        if isinstance(owner, Thing):
            return owner.color or ("grey" if owner.is_fixed else "brown")
        return self._colors[shape] or "grey"

    def _first_met(self, chassis: Chassis, start: Point, end: Point) -> pymunk.Shape | None:
        return native.shape_of(native.first_on_segment(self._handle, start, end, 0, chassis.native_filter, self._hit))

    def _safe_step(self) -> float:
        """So short that nothing moves more than a small part of the thinnest moving thing's width.

        A DC motor also needs several steps in which to change the robot's speed.
        """
        boxes = [bounds_of(entry.model.outline) for entry in self.world.robots]
        sizes = [thing.thickness for thing in self.things if thing.is_solid and not thing.rolls]
        thinnest = min(sizes + [min(east - west, north - south) for west, south, east, north in boxes])
        fastest = max(entry.model.motor.max_speed for entry in self.world.robots)
        lags = [entry.model.motor_lag for entry in self.world.robots if entry.model.motor.stall_torque]
        return min(_LONGEST_STEP, max(min([0.15 * thinnest / fastest, *(lag / 5 for lag in lags)]), 0.0005))

    def _meet(self, arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        """For a robot, or for what a robot grips."""
        mover = self.owners[arbiter.shapes[0]]
        if isinstance(mover, Mover) and isinstance(chassis := mover.gripped_by or mover, Chassis):
            self._touch(arbiter, chassis)

    def _bounce(self, arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        owners = [self.owners[shape] for shape in arbiter.shapes]
        self._met.add((owners[0], owners[1]))
        softness = _BUMPER_SOFTNESS if isinstance(owners[1], Chassis) else 1.0
        arbiter.restitution = softness * min(
            owner.bounce for owner in owners if isinstance(owner, Thing) and owner.rolls
        )

    def _touch(self, arbiter: pymunk.Arbiter, chassis: Chassis) -> None:
        """A load's bumps are its holder's, but a robot does not bump into its own load."""
        own, other = (self.owners[shape] for shape in arbiter.shapes)
        if other is chassis or (isinstance(other, Mover) and other.gripped_by is chassis):
            return
        chassis.touching = True
        self._touching[chassis] = None
        if chassis.has_bumper:
            chassis.note_contact(arbiter)
        self._met.add((own, other))
        if isinstance(other, Thing):
            other.touched_by.add(chassis.index)
            if other.rolls:
                return
        pair = (chassis.index, other)
        if self.time - self._last_touched.get(pair, -math.inf) > _SAME_COLLISION + self.dt:
            chassis.collisions += 1
            self.collided.append(chassis.index)
        self._last_touched[pair] = self.time
