"""The top-level keys of world files and robot models. A new kind of thing is one line in `WorldFile`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta, defstruct

from trundle._arduino.wiring import WiringTable
from trundle._core import limits
from trundle._core.inputs import ParamValue
from trundle._formats.maps.maze import MazeTable
from trundle._formats.maps.obstacle_field import Field
from trundle._formats.maps.occupancy import OccupancyTable
from trundle._formats.maps.tiles import TilesTable
from trundle._formats.reading.tables import Place, RuleError, Table, check_color
from trundle._formats.robots.model import Body, Motor, Tolerance, Wheel
from trundle._formats.tracks.track import TrackTable
from trundle._formats.world import Arena
from trundle._parts.actuators import ACTUATORS
from trundle._things.ball import Ball, RandomBalls
from trundle._things.crate import ObstacleTable
from trundle._things.light import Light
from trundle._things.patch import Patch


class ModelFile(Table, frozen=True, kw_only=True):
    format: Literal[1] = 1
    title: str = ""
    color: str = "blue"
    control_rate: Annotated[int, Meta(ge=1, le=limits.CONTROL_RATE)] = 50
    body: Body
    motor: Motor
    tolerance: Tolerance = Tolerance()
    wiring: WiringTable | None = None
    wheel: tuple[Wheel, ...] = ()
    sensor: tuple[dict[str, Any], ...] = ()

    def __post_init__(self) -> None:
        check_color(self.color)
        if len({wheel.at for wheel in self.wheel}) < 2:
            raise RuleError("needs at least two [[wheel]] tables, each with its own 'at'.", "wheel")


class RobotTable(Table, frozen=True, kw_only=True):
    model: str
    name: str | None = None
    controller: str | None = None
    at: Place | None = None
    heading_deg: float | None = None
    count: Annotated[int, Meta(ge=1, le=limits.ROBOTS)] = 1
    area: tuple[Place, Place] | None = None  # two opposite corners
    team: Annotated[str, Meta(min_length=1)] | None = None
    color: str | None = None
    params: dict[str, ParamValue] = {}
    sensor: tuple[dict[str, Any], ...] = ()
    override: dict[str, Any] = {}
    wiring: WiringTable | None = None

    def __post_init__(self) -> None:
        check_color(self.color)
        if self.at is not None and self.is_scattered:
            raise RuleError("is scattered by the seed, so it has no one 'at'. Remove that, and give an 'area'.", "at")

    @property
    def is_scattered(self) -> bool:
        return self.count > 1 or self.area is not None


if not TYPE_CHECKING:  # a key for each kind of actuator
    _keys = [
        (table.kind, tuple[table, ...], ()) if table.is_many else (table.kind, table | None, None)
        for table in (actuator.table_type for actuator in ACTUATORS.values())
    ]
    ModelFile = defstruct("ModelFile", _keys, bases=(ModelFile,), frozen=True, kw_only=True)
    RobotTable = defstruct("RobotTable", _keys, bases=(RobotTable,), frozen=True, kw_only=True)


class WorldFile(Table, frozen=True, kw_only=True):
    format: Literal[1] = 1
    title: str = ""
    description: str = ""
    hint: str | tuple[str, ...] = ()
    arena: Arena = Arena()
    patch: tuple[Patch, ...] = ()
    obstacle: tuple[ObstacleTable, ...] = ()
    ball: Annotated[tuple[Ball, ...], Meta(max_length=limits.BALLS)] = ()
    light: tuple[Light, ...] = ()
    random_balls: RandomBalls | None = None
    basket: dict[str, Any] | tuple[dict[str, Any], ...] = ()
    field: Field | None = None
    track: TrackTable | None = None
    tiles: TilesTable | None = None
    maze: MazeTable | None = None
    occupancy: OccupancyTable | None = None
    robot: tuple[RobotTable, ...] = ()
    task: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        if not self.robot:
            raise RuleError('has no robot. Add a [[robot]] table with a model, such as model = "khepera3".')
        if (count := sum(robot.count for robot in self.robot)) > limits.ROBOTS:
            raise RuleError(f"has {count} robots. The limit is {limits.ROBOTS}.", "robot")
