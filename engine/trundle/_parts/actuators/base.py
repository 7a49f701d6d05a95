"""Base class for actuators."""

from collections import deque
from collections.abc import Sequence
from random import Random
from typing import Any, ClassVar, Generic, TypeVar

from trundle._core.frame import Drawing
from trundle._formats.robots.model import ActuatorTable
from trundle._physics.chassis import Chassis
from trundle._physics.stage import Stage
from trundle._physics.thing import Thing

TableT = TypeVar("TableT", bound=ActuatorTable)
METAL = "#222630"
SLACK = 1e-9  # seconds


class Actuator(Generic[TableT]):
    """It is worked by one number, which a script, the keyboard or a learning agent gives."""

    table_type: ClassVar[type[ActuatorTable]]
    flaws: ClassVar[tuple[str, ...]] = ()  # its own keys that an ideal run sets to zero
    typical: ClassVar[dict[str, float]] = {}  # the imperfections of a usual one, for a realistic run
    keys: ClassVar[dict[str, float]] = {}  # the command that each letter gives
    help: ClassVar[str] = ""  # what those keys do

    def __init__(self, table: TableT, chassis: Chassis, stage: Stage, random: Random) -> None:
        self.table = table
        self.name: str = table.own_name
        self.mount = table.pose
        self.chassis = chassis
        self.stage = stage
        self.random = random
        self.command = 0.0  # the script's
        self.wanted = 0.0  # the script's, or else the keyboard's
        self.power = 0.0  # the same, once it has come through the delay
        self._on_the_way: deque[tuple[float, float]] = deque()
        self._placings = 0
        stage.after_tick.append(self.after_tick)
        stage.parts.append(self)
        self.prepare()

    def prepare(self) -> None:
        """Sets up what this kind needs."""

    def obey(self, keys: float | None) -> None:
        """Before each tick. `keys` is None while the script is in charge, and 0 while the robot is held or halted."""
        self.wanted = wanted = self.command if keys is None else self.by_keys(keys)
        if self.table.delay:
            if self._placings != self.chassis.placings:  # what was meant for the old place is forgotten
                self._placings = self.chassis.placings
                self._on_the_way = deque((due, self.at_rest) for due, _ in self._on_the_way)
            self._on_the_way.append((self.stage.time + self.table.delay - SLACK, wanted))
            if self._on_the_way[0][0] > self.stage.time:
                return
            _, wanted = self._on_the_way.popleft()
        self.power = wanted

    @property
    def at_rest(self) -> float:
        """The command that starts no new motion."""
        return 0.0

    def can_reach(self, thing: Thing) -> bool:
        """Whether it can get at a thing that is in front of it. No part works through a solid."""
        _, aside = self.mount.to_local(self.chassis.pose.to_local(thing.pose.to_world(thing.centre)))
        return self.stage.can_reach(self.chassis, self.mount.to_world((0.0, aside)), thing)

    def by_keys(self, keys: float) -> float:
        """The command that the held keys give."""
        return keys

    def by_agent(self, action: float) -> None:
        """Takes a learning agent's number, from -1 to 1."""
        self.command = action

    def stop(self) -> None:
        """What `robot.stop()` does to it."""
        self.command = 0.0

    def after_tick(self) -> None:
        """Does its work, after the physics of each tick."""

    def nominal(self) -> dict[str, Any]:
        """Its figures for the script's `ActuatorSpec`."""
        return {}

    def robot_figures(self) -> dict[str, Any]:
        """Any figures that it adds to the `RobotSpec` itself."""
        return {}

    def numbers(self) -> Sequence[float]:
        """What a learning agent senses of it, as numbers of a fixed count."""
        return ()

    def describe(self) -> str:
        """Its line in the window's panel."""
        return ""

    def drawings(self) -> tuple[Drawing, ...]:
        """Its picture, in the robot's frame."""
        return ()
