"""A world: what its file may say, and what it is once loaded."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta

from trundle import _limits
from trundle._geometry import Pose
from trundle._inputs import ParamValue
from trundle._spec.balls import Ball, Basket, RandomBalls
from trundle._spec.base import Friction, Mass, Place, Positive, RuleError, Shaped, Size, Table, check_color
from trundle._spec.field import Field
from trundle._spec.model import Model
from trundle._spec.occupancy import OccupancyTable
from trundle._spec.tile_map import TileMap
from trundle._spec.tiles import TilesTable
from trundle._spec.track import Track, TrackTable
from trundle._spec.wiring import WiringTable

DEFAULT_FRICTION = 0.8
WALL_THICKNESS = 0.06


class Arena(Table, frozen=True, kw_only=True):
    size: Size | None = None
    walls: bool | None = None
    friction: Friction = DEFAULT_FRICTION

    def __post_init__(self) -> None:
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


class Region(Shaped, frozen=True, kw_only=True):
    color: str | None = None
    label: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_color(self.color)


class Patch(Region, frozen=True, kw_only=True):
    friction: Friction


class Obstacle(Region, frozen=True, kw_only=True):
    mass: Mass | None = None
    floor_friction: Friction = 0.5


class RobotTable(Table, frozen=True, kw_only=True):
    model: str
    name: str | None = None
    controller: str | None = None
    at: Place | None = None
    heading_deg: float | None = None
    color: str | None = None
    params: dict[str, ParamValue] = {}
    sensor: tuple[dict[str, Any], ...] = ()
    override: dict[str, Any] = {}
    wiring: WiringTable | None = None

    def __post_init__(self) -> None:
        check_color(self.color)


class TaskTable(Table, frozen=True, kw_only=True):
    """The keys that every task has. Each kind adds its own."""

    kind: str
    time_limit: Positive = 300.0


class WorldFile(Table, frozen=True, kw_only=True):
    format: Literal[1] = 1
    title: str = ""
    description: str = ""
    arena: Arena = Arena()
    patch: tuple[Patch, ...] = ()
    obstacle: tuple[Obstacle, ...] = ()
    ball: Annotated[tuple[Ball, ...], Meta(max_length=_limits.BALLS)] = ()
    random_balls: RandomBalls | None = None
    basket: dict[str, Any] | tuple[dict[str, Any], ...] = ()
    field: Field | None = None
    track: TrackTable | None = None
    tiles: TilesTable | None = None
    occupancy: OccupancyTable | None = None
    robot: tuple[RobotTable, ...] = ()
    task: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        if not self.robot:
            raise RuleError('has no robot. Add a [[robot]] table with a model, such as model = "khepera3".')
        if len(self.robot) > _limits.ROBOTS:
            raise RuleError(f"has {len(self.robot)} robots. The limit is {_limits.ROBOTS}.", "robot")


@dataclass(frozen=True)
class RobotEntry:
    name: str
    model: Model
    color: str
    start: Pose
    controller: Path | None
    params: dict[str, ParamValue]


@dataclass(frozen=True, kw_only=True)
class World:
    """A world for one seed: every file read, every generator run."""

    path: Path
    hints: tuple[str, ...] = ()  # for whoever wrote it
    files: tuple[Path, ...] = ()  # all that it was read from
    seed: int
    title: str
    description: str
    arena: Arena
    patches: tuple[Patch, ...]
    walls: tuple[Obstacle, ...]
    obstacles: tuple[Obstacle, ...]
    balls: tuple[Ball, ...]
    listed: tuple[Obstacle | Ball, ...]  # those that the file lists, in its order
    baskets: tuple[Basket, ...]
    robots: tuple[RobotEntry, ...]
    task: TaskTable | None
    track: Track | None
    tiles: TileMap | None
    goal: Place | None = None  # the task's, or the one that a generator picked

    @property
    def movables(self) -> tuple[Obstacle | Ball, ...]:
        """In file order, and then the generated balls."""
        generated = self.balls[sum(isinstance(thing, Ball) for thing in self.listed) :]
        return (*(thing for thing in self.listed if thing.mass is not None), *generated)
