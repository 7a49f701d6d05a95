"""A loaded world, and the tables that every part of the engine needs from it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from msgspec.structs import asdict
from numpy.typing import NDArray

from trundle._core import frame
from trundle._core.colors import color_code
from trundle._core.geometry import Point, Polygon, Pose
from trundle._core.inputs import ParamValue
from trundle._core.maze import Maze
from trundle._core.side import Side
from trundle._core.tile_map import TileMap
from trundle._formats.reading.tables import Friction, Mass, Place, Positive, RuleError, Shaped, Size, Table, check_color
from trundle._formats.robots.model import Model
from trundle._formats.tracks.road import Road
from trundle._formats.tracks.track import Tape, Track

T = TypeVar("T")
Marker = tuple[Point, float, str]  # a fixed thing that cameras report: its place, its radius and its colour

DEFAULT_FRICTION = 0.8
WALL_THICKNESS = 0.06


class Arena(Table, frozen=True, kw_only=True):
    size: Size | None = None
    walls: bool | None = None
    friction: Friction = DEFAULT_FRICTION
    color: str | None = None
    image: str | None = None  # a mat

    def __post_init__(self) -> None:
        check_color(self.color)
        if self.image is not None and self.size is None:
            raise RuleError("has an image but no size for it to cover. Add one, such as size = [2.4, 1.2].", "image")
        if self.walls and self.size is None:
            raise RuleError("has walls but no size. Add one, such as size = [4.0, 3.0].", "walls")

    @property
    def walled(self) -> bool:
        return self.size is not None and self.walls is not False

    def holds(self, point: Place, margin: float = 0.0) -> bool:
        """Whether a point is inside the walls, if there are any."""
        if self.size is None or not self.walled:
            return True
        return abs(point[0]) + margin <= self.size[0] / 2 and abs(point[1]) + margin <= self.size[1] / 2


class ThingTable:
    """Base class for the tables of things in a world. Each kind overrides the hooks that apply to it."""

    __slots__ = ()
    if TYPE_CHECKING:

        @property
        def corners(self) -> Polygon: ...

    def walls(self) -> list["Obstacle"]:
        return []

    def markers(self) -> list[Marker]:
        return []

    def friction_area(self) -> tuple[Polygon, float] | None:
        """Where it changes the floor's friction, and to what."""
        return None

    def floor_look(self) -> frame.Patch | None:
        return None

    def look(self) -> frame.ObjectLook | None:
        """How it is drawn, if it can move. A movable thing must also implement `build`."""
        return None

    def build(self, ground: Any) -> Any:
        """Creates its `Thing`, on the `Ground` of the physics, and returns it."""
        raise NotImplementedError


class Region(Shaped, ThingTable, frozen=True, kw_only=True):
    kind: ClassVar[str]
    name: str = ""
    color: str | None = None
    label: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_color(self.color)

    @property
    def code(self) -> str | None:
        """Its colour as "#rrggbb"."""
        return self.color and color_code(self.color)

    @property
    def shape(self) -> frame.Shape:
        return frame.Shape(centre=self.at, radius=self.circle) if self.circle else frame.Shape(self.corners)


class Obstacle(Region, frozen=True, kw_only=True):
    """A solid shape. Walls are made of these too."""

    kind: ClassVar[str] = "obstacle"
    mass: Mass | None = None
    floor_friction: Friction = 0.5

    @property
    def is_scenery(self) -> bool:
        """Nothing can move it. A fixed obstacle with a name can be moved by a referee."""
        return self.mass is None and not self.name


class TaskTable(Table, frozen=True, kw_only=True):
    """The keys that every task has. Each kind adds its own."""

    kind: str
    time_limit: Positive = 300.0

    @property
    def settings(self) -> dict[str, Any]:
        """The kind's own keys, as its referee gets them."""
        shared = ("kind", "time_limit", "goal")
        return {key: value for key, value in asdict(self).items() if key not in shared and value is not None}


class GoalTable(TaskTable, frozen=True, kw_only=True):
    """A task with one place to get to."""

    goal: Place | None = None


class RefereeTable(Table, frozen=True, kw_only=True):
    """A task whose rules are a script."""

    referee: str
    time_limit: Positive = 300.0
    params: dict[str, ParamValue] = {}
    goal: Place | None = None
    settings: dict[str, Any] = {}

    @property
    def kind(self) -> str:
        return "referee"


@dataclass(frozen=True)
class RobotEntry:
    name: str
    model: Model
    color: str
    start: Pose
    controller: Path | None
    params: dict[str, ParamValue]
    team: str | None = None
    table: int = 0  # which [[robot]] it is from
    is_scattered: bool = False  # the seed picks its place


@dataclass(frozen=True, kw_only=True)
class World:
    """A world for one seed: every file read, every generator run."""

    path: Path
    hints: tuple[str, ...] = ()  # advice for the world's author
    files: tuple[Path, ...] = ()  # all that it was read from
    seed: int
    title: str
    description: str
    player_hints: tuple[str, ...] = ()  # its `hint`, for whoever plays it
    arena: Arena
    walls: tuple[Obstacle, ...]
    things: tuple[ThingTable, ...]  # in the file's order, and then the generated ones
    robots: tuple[RobotEntry, ...]
    task: TaskTable | RefereeTable | None
    referee: Path | None = None
    maze: Maze | None = None
    mat: NDArray[np.uint8] | None = None  # the arena's image: rows of red, green and blue
    track: Track | None
    tiles: TileMap | None
    goal: Place | None = None  # the task's, or the one that a generator picked

    @property
    def referee_params(self) -> dict[str, ParamValue]:
        return self.task.params if isinstance(self.task, RefereeTable) else {}

    @property
    def task_has_goal(self) -> bool:
        """Whether `goal` is a key of its `[task]`, and there is one."""
        return self.goal is not None and isinstance(self.task, GoalTable | RefereeTable)

    @property
    def road(self) -> Road | None:
        """That of a track with walls."""
        return self.track.road if isinstance(self.track, Tape) else None

    def things_of(self, kind: type[T]) -> list[T]:
        return [thing for thing in self.things if isinstance(thing, kind)]

    def copies_of(self, robot: int) -> list[int]:
        """A robot, and the others that its table's `count` made."""
        return [index for index, other in enumerate(self.robots) if other.table == self.robots[robot].table]

    def side_of(self, robot: int) -> Side:
        return next(side for side in self.sides if robot in side.robots)

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        """Each team is a side. So are the robots of each [[robot]] table that has no team."""
        members: dict[str | int, list[int]] = {}
        for index, robot in enumerate(self.robots):
            members.setdefault(robot.team or robot.table, []).append(index)
        return tuple(Side(tuple(robots), self.robots[robots[0]].team) for robots in members.values())

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        return self.things_of(Obstacle)

    @cached_property
    def movables(self) -> list[ThingTable]:
        return [thing for thing in self.things if thing.look()]
