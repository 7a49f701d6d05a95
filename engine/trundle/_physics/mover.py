"""What robots and loose things have in common."""

from typing import ClassVar

import pymunk

from trundle._core.geometry import Point, Pose
from trundle._physics import native


class Mover:
    """A solid that can move: a robot's `Chassis`, or a `Thing`."""

    # Python reads the attributes of an object that has over 30 more slowly, unless they are slots.
    __slots__ = (
        "body", "carried_by", "gripped_by", "handle", "holder", "index", "is_fixed", "placings", "pose", "reach",
        "shapes", "state", "touched_by",
    )  # fmt: skip

    rolls: ClassVar[bool] = False  # then it has no heading, it bounces, and meeting it is no collision
    pose: Pose  # at the end of the last tick
    reach: float  # metres from its origin to its furthest corner
    shapes: list[pymunk.Shape]

    def __init__(self, body: pymunk.Body, index: int) -> None:
        self.body, self.handle, self.state = body, native.handle(body), native.state_of(body)
        self.index = index  # among the robots, or among the things
        self.is_fixed = body.body_type == pymunk.Body.KINEMATIC  # no robot can push it
        self.placings = 0  # how often a referee has moved it
        self.holder: Mover | None = None  # the robot that carries it, off the floor
        self.gripped_by: Mover | None = None  # unlike one with a holder, it is still on the floor
        self.touched_by: set[int] = set()  # robots
        self.carried_by: set[int] = set()

    @property
    def is_loose(self) -> bool:
        """Whether it can be pushed to another place."""
        return not self.is_fixed

    def allowed(self, pose: Pose) -> Pose:
        """The nearest pose in which it can be set down."""
        return pose

    def velocity_of_centre(self) -> Point:
        """East and north, in m/s."""
        return (self.state[native.EAST], self.state[native.NORTH])

    def launch(self, east: float, north: float, turn_rate: float) -> None:
        self.body.velocity, self.body.angular_velocity = (east, north), 0.0 if self.rolls else turn_rate

    def forget_motion(self) -> None:
        """Clears all that would make it move again by itself."""

    def after_teleport(self) -> None:
        """Called when anything but the solver has moved it."""


Owner = Mover | int  # of a shape. A fixed obstacle's is its number.
WALL = -1  # the owner of every wall's shapes
