"""A loaded world, and the tables that every part of the engine needs from it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

import numpy as np
from msgspec import Meta
from msgspec.structs import asdict
from numpy.typing import NDArray

from trundle._core import frame, limits
from trundle._core.colors import color_code
from trundle._core.geometry import Point, Polygon, Pose, capsules, centroid, convex_hull, placed
from trundle._core.inputs import ParamValue
from trundle._core.maze import Maze
from trundle._core.side import Side
from trundle._core.tile_map import TileMap
from trundle._formats.reading.tables import (
    Friction,
    Length,
    Mass,
    Place,
    Positive,
    RuleError,
    Shaped,
    Size,
    Table,
    check_color,
)
from trundle._formats.robots.model import Model
from trundle._formats.tracks.road import Road
from trundle._formats.tracks.track import Tape, Track

T = TypeVar("T")
_Turn = Annotated[float, Meta(ge=-360, le=360)]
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

    def friction_areas(self) -> list[tuple[Polygon, float]]:
        """Where it changes the floor's friction, and to what."""
        return []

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
    line: Annotated[tuple[Place, ...], Meta(min_length=2, max_length=limits.LINE_POINTS)] | None = None
    width: Length | None = None  # of the line

    def __post_init__(self) -> None:
        self.one_of("box", "circle", "polygon", "line")
        if self.line is None:
            super().__post_init__()
            if self.width is not None:
                raise RuleError("has a 'width', which only a 'line' has. Remove it.", "width")
        elif self.width is None:
            raise RuleError("has a 'line' but no 'width'. Add one in metres, such as width = 0.02.", "line")
        elif len(set(self.line)) < 2:
            raise RuleError("has a line with no length. Give two different points, or use a 'circle'.", "line")
        check_color(self.color)

    @property
    def outline(self) -> Polygon:
        if self.line is None or self.width is None:
            return super().outline
        return _outline_round(self.line, self.width)

    @property
    def parts(self) -> tuple[Polygon, ...]:
        return (self.outline,) if self.line is None or self.width is None else _capsules(self.line, self.width)

    @property
    def sights(self) -> list[tuple[Point, float]]:
        """Where a camera sees it, in its own frame, and how large. A line may be far from its origin."""
        if self.line is None or self.width is None:
            return [((0.0, 0.0), max(math.hypot(*corner) for corner in self.outline))]
        return [(centroid(part), self.width) for part in self.parts]

    @property
    def code(self) -> str | None:
        """Its colour as "#rrggbb"."""
        return self.color and color_code(self.color)

    @property
    def shape(self) -> frame.Shape:
        return self.shape_at(self.pose)

    def shape_at(self, pose: Pose) -> frame.Shape:
        if self.circle:
            return frame.Shape(centre=pose.position, radius=self.circle)
        return frame.Shape(placed(self.outline, pose), radius=(self.width or 0) / 2, line=placed(self.line or (), pose))


_capsules = lru_cache(maxsize=4096)(capsules)


@lru_cache(maxsize=4096)
def _outline_round(line: Polygon, width: float) -> Polygon:
    parts = _capsules(line, width)
    return parts[0] if len(parts) == 1 else convex_hull(corner for part in parts for corner in part)


class Obstacle(Region, frozen=True, kw_only=True):
    """A solid shape. Walls are made of these too."""

    kind: ClassVar[str] = "obstacle"
    mass: Mass | None = None
    floor_friction: Friction = 0.5
    hinge: Place | None = None  # in its own frame
    range_deg: tuple[_Turn, _Turn] | None = None  # how far it can turn each way, from where it starts

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.hinge is not None and self.mass is None:
            raise RuleError(
                "has a 'hinge' but no 'mass', so nothing can turn it. Add one, such as mass = 0.2.", "hinge"
            )
        if self.range_deg is not None and self.hinge is None:
            raise RuleError("has 'range_deg' but no 'hinge'. Add one, such as hinge = [-0.2, 0].", "range_deg")
        if self.range_deg is not None and not self.range_deg[0] <= 0 <= self.range_deg[1]:
            advice = "It counts from where it starts, so it must include 0, as in [-90, 0] or [0, 90]."
            raise RuleError(f"starts outside its 'range_deg'. {advice}", "range_deg")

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
    has_map: bool = False  # some of its walls are from [occupancy]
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
    def solid_parts(self) -> list[Polygon]:
        """Of the walls and the obstacles, where they start."""
        return [part for solid in (*self.walls, *self.obstacles) for part in solid.placed_parts]

    @cached_property
    def movables(self) -> list[ThingTable]:
        return [thing for thing in self.things if thing.look()]
