"""Base class for actuators."""

from typing import Any, ClassVar, Generic, TypeVar

from trundle._core.frame import Drawing
from trundle._formats.model import ActuatorTable
from trundle._physics.chassis import Chassis
from trundle._physics.stage import Stage

TableT = TypeVar("TableT", bound=ActuatorTable)


class Actuator(Generic[TableT]):
    """It is worked by one number from -1 to 1, which a script, the keyboard or a learning agent gives."""

    table_type: ClassVar[type[ActuatorTable]]
    keys: ClassVar[dict[str, tuple[float, str]]] = {}  # by letter: the command that it gives, and its line in the help

    def __init__(self, table: TableT, chassis: Chassis, stage: Stage) -> None:
        self.table = table
        self.chassis = chassis
        self.stage = stage
        self.command = 0.0  # the script's
        self.power = 0.0  # the command in force, which may be the keyboard's
        stage.after_tick.append(self.after_tick)

    def after_tick(self) -> None:
        """Does its work, after the physics of each tick."""

    def nominal(self) -> dict[str, Any]:
        """Its figures for the script's `RobotSpec`."""
        return {}

    def drawings(self) -> tuple[Drawing, ...]:
        """Its picture, in the robot's frame."""
        return ()
