"""The data that the renderer draws: scenery and frames. Colours are "#rrggbb"."""

from pathlib import PurePath
from typing import Literal

import msgspec
from msgspec import Struct

from trundle._core.geometry import Bounds, Point, Polygon, Pose, capsules, circle_corners, placed

Outcome = Literal["success", "done", "failure", "timeout", "error"]
CROWD = 13  # robots; from this many, only the selected one is shown in detail


class Drawing(Struct, frozen=True, array_like=True):
    """A mark over the world, made by a script or a task.

    | kind   | points         | size (m)                     |
    |--------|----------------|------------------------------|
    | points | each dot       | radius; 0 for a small dot    |
    | path   | its corners    | width; 0 for a thin line     |
    | arrow  | tail, tip      |                              |
    | circle | centre         | radius                       |
    | disc   | centre         | radius                       |
    | cells  | each centre    | side of a translucent square |
    | area   | its corners    |                              |
    | view   | its corners    |                              |
    | text   | where          |                              |
    | goal   | centre         | how near counts as there     |
    """

    kind: Literal["points", "path", "arrow", "circle", "disc", "cells", "area", "view", "text", "goal"]
    points: tuple[Point, ...]
    color: str
    size: float = 0.0
    text: str = ""
    local: bool = False  # in the frame of the robot that drew it, not the world's


class Shape(Struct, frozen=True):
    """A polygon, which may be concave, or else a circle; or all within `radius` of a line, inside that polygon."""

    polygon: Polygon = ()
    centre: Point = (0.0, 0.0)
    radius: float = 0.0
    line: tuple[Point, ...] = ()

    @property
    def parts(self) -> tuple[Polygon, ...]:
        if self.line:
            return capsules(self.line, 2 * self.radius)
        return (self.polygon or placed(circle_corners(self.radius, 24), Pose(*self.centre)),)


class Solid(Struct, frozen=True):
    shape: Shape
    role: Literal["wall", "obstacle"]
    color: str | None = None  # None leaves it to the theme
    label: str = ""


class Patch(Struct, frozen=True):
    shape: Shape
    friction: float | None  # with neither this nor a colour, it is an outline
    color: str | None = None
    label: str = ""


class Stroke(Struct, frozen=True):
    """An unbroken piece of tape."""

    points: tuple[Point, ...]
    width: float


class FloorImage(Struct, frozen=True):
    png: bytes
    bounds: Bounds


class ObjectLook(Struct, frozen=True):
    """A movable thing, in its own frame."""

    kind: str
    shape: Shape
    color: str | None = None
    label: str = ""
    hinge: Point | None = None
    power: float | None = None  # of a lamp


class WheelLook(Struct, frozen=True):
    pose: Pose
    radius: float
    width: float
    slant: float | None = None  # of a mecanum wheel's tread


class SensorLook(Struct, frozen=True):
    kind: str
    pose: Pose
    range: float = 0.0  # 0 for a kind that has none


class Readout(Struct, frozen=True):
    """Where to find one sensor's reading in a frame, and how a script gets it."""

    kind: str
    label: str  # its key in a frame's `readings`, whose words are in the order of the readouts with this label
    call: str  # such as read_distances()[3]
    pose: Pose


class RobotLook(Struct, frozen=True):
    """A robot, in its own frame."""

    name: str
    color: str
    outline: Polygon
    wheels: tuple[WheelLook, ...]
    sensors: tuple[SensorLook, ...]
    controller: str  # the script's file name; empty if only the keyboard drives
    readouts: tuple[Readout, ...] = ()  # none in what Trundle 0.3 and earlier recorded


class Scenery(Struct, frozen=True, kw_only=True):
    """The part of the picture that stays the same throughout a run."""

    title: str
    description: str
    seed: int
    bounds: Bounds  # what a view of the whole world should show
    arena: Point | None  # its size, centred on the origin; None for an endless floor
    patches: tuple[Patch, ...]
    solids: tuple[Solid, ...]
    objects: tuple[ObjectLook, ...]
    robots: tuple[RobotLook, ...]
    tiles: tuple[Bounds, float] | None = None  # a tile map's extent, and the size of a tile
    strokes: tuple[Stroke, ...] = ()
    images: tuple[FloorImage, ...] = ()
    floor_color: str | None = None
    mat: FloorImage | None = None  # under the patches
    road: tuple[Patch, ...] = ()  # its convex pieces, between the mat and the patches


class Rays(Struct, frozen=True, array_like=True):
    """What one range sensor reports, as beams from a point of the world."""

    kind: str
    origin: Point
    ends: tuple[Point, ...]
    hits: tuple[bool, ...]


class Fault(Struct, frozen=True):
    """What went wrong in a script."""

    file: str
    line: int | None
    message: str
    trace: tuple[str, ...] = ()  # lines of text: the script's own frames, outermost first
    halted: bool = True  # False if the previous version of the script keeps running
    is_referees: bool = False

    def without_folder(self) -> "Fault":
        return msgspec.structs.replace(self, file=PurePath(self.file).name)

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{'the referee failed: ' * self.is_referees}{place}: {self.message}"


class Event(Struct, frozen=True, array_like=True):
    time: float
    kind: Literal[
        "collision", "state", "print", "reload", "fault", "take_over", "hand_back", "score", "signal", "tune", "drag"
    ]
    robot: int
    text: str = ""


class Verdict(Struct, frozen=True):
    outcome: Outcome
    reason: str


class RobotFrame(Struct, frozen=True, kw_only=True):
    pose: Pose
    speed: float  # m/s over the ground
    wheel_angles: tuple[float, ...]
    wheel_slips: tuple[float, ...]  # m/s of tread against floor
    touching: bool
    collisions: int
    manual: bool  # driven by the keyboard
    state: str
    plots: dict[str, float]
    rays: tuple[Rays, ...]
    sensed: tuple[Drawing, ...]  # what the other sensors see; shown with the rays
    drawings: tuple[Drawing, ...]
    fault: Fault | None
    estimate: Pose | None = None  # where its script believes it is
    signal: str = ""
    readings: dict[str, str] = {}  # in words, by sensor
    parts: tuple[Drawing, ...] = ()  # its actuators, in its own frame
    placings: int = 0  # how often a referee has moved it; its trail starts afresh each time
    distances: tuple[float, ...] = ()  # in a crowd, the IR readings, in place of their rays and words
    steer_angles: tuple[float, ...] = ()  # of a car's wheels

    def in_detail(self, look: RobotLook) -> "RobotFrame":
        """With rays and words made from `distances`."""
        if not self.distances:
            return self
        place, sensors = self.pose.to_world, [sensor for sensor in look.sensors if sensor.kind == "ir"]
        rays = [
            Rays(ir.kind, place(ir.pose.position), (place(ir.pose.to_world((gap, 0.0))),), (gap < ir.range,))
            for ir, gap in zip(sensors, self.distances, strict=False)
        ]
        readings = {"ir": "  ".join(f"{gap:.3f}" for gap in self.distances), **self.readings}
        return msgspec.structs.replace(self, rays=(*rays, *self.rays), readings=readings, distances=())


class Frame(Struct, frozen=True, kw_only=True):
    """One moment. Robots and objects are in the order of the scenery."""

    tick: int
    time: float
    time_limit: float | None
    robots: tuple[RobotFrame, ...]
    objects: tuple[Pose | None, ...]  # None while a robot carries it
    marks: tuple[Drawing, ...]  # the task's
    score: str
    verdict: Verdict | None
    referee_fault: Fault | None = None

    @property
    def faults(self) -> list[Fault | None]:
        """Of each robot's script, and then of the referee."""
        return [*(robot.fault for robot in self.robots), self.referee_fault]
