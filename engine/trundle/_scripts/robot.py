"""`Robot`: all that a script can sense, know and do."""

import math
from collections.abc import Awaitable, Callable, Iterable, Sequence
from os import PathLike
from random import Random
from typing import Any, ClassVar, TypeVar

from trundle._core.errors import MisuseError
from trundle._core.geometry import Pose
from trundle._core.robot_info import Briefing, Color, Fix, RobotSpec, Sighting
from trundle._scripts.checks import finite, words
from trundle._scripts.connection import Connection
from trundle._scripts.draw import Draw
from trundle._scripts.interface import quicken
from trundle._scripts.robot_actions import RobotActions
from trundle._scripts.runtime.guards import script_frame

_PLACED = ("ir", "reflectance", "color", "ultrasonic", "camera", "light")  # sensors that belong at the front
CONNECT = "__connect_robot__"  # in a script's builtins: what its `Robot()` does

Move = TypeVar("Move", bound=Awaitable[bool])


class Robot(RobotActions):
    """The robot that a script drives. Units are metres, seconds and radians; left is positive.

    A plain script makes it with `robot = Robot()`. A `run` or a `step` function is given it.
    """

    __slots__ = ("_briefing", "_pace")

    _noun = "robot"
    _briefing: Briefing
    _launch: ClassVar[Callable[[object], None]]  # starts Trundle, when Python itself runs the script

    def __init__(self, world: str | PathLike[str] | None = None) -> None:
        """`world` is opened when Python runs the script. Without it, that is the .toml of the same name, or sandbox."""
        if frame := script_frame():
            frame.f_builtins[CONNECT](self)
        else:
            Robot._launch(world)

    @classmethod
    def _make(cls, connection: Connection, spec: RobotSpec, briefing: Briefing, random: Random) -> "Robot":
        robot = object.__new__(cls)
        robot._connection, robot._random, robot._draw = connection, random, Draw()
        robot._spec, robot._briefing = spec, briefing
        robot._driven, robot._is_steered = (math.nan, 0.0, 0.0, ()), False
        return robot

    def finish(self, reason: str = "") -> None:
        """Stops the motors and ends the script after this tick. The task then gives its verdict."""
        self._connection.finished = words(reason)

    def _perform(self, move: Move) -> Move:
        """Here the script will await the move. In a plain script, it is carried out at once."""
        return move

    # Sensors

    def read_distances(self) -> list[float]:
        """Metres from each IR sensor to what it sees, or its range if it sees nothing."""
        return self._read_all("ir")

    def read_proximity_sensors(self) -> list[int]:
        """Each IR sensor's own units: 3960 at its nearest, falling exponentially to 18 at its range."""
        return [ir.sensor.native(gap) for ir, gap in zip(self._channels("ir"), self.read_distances(), strict=True)]

    def read_wheel_encoders(self) -> tuple[int, ...]:
        """Signed ticks since the start, for each wheel in the model's order, such as (left, right)."""
        ticks: tuple[int, ...] = self._read("encoders")
        return ticks

    def read_floor_sensors(self) -> list[float]:
        """Each reflectance sensor's own units, such as 300 over the floor and 800 over the line."""
        return self._read_all("reflectance")

    def read_gyro(self) -> float:
        """The turn rate in rad/s, left positive."""
        return float(self._read("gyro"))

    def read_compass(self, name: str = "") -> float:
        """The heading in radians from east, counter-clockwise, from -pi to pi."""
        return float(self._read("compass", name))

    def read_color(self, name: str = "") -> Color:
        """`red`, `green` and `blue` from 0 to 1, and the `name` of the nearest everyday colour."""
        color: Color = self._read("color", name)
        return color

    def read_light(self, name: str = "") -> float:
        """How bright the lamps in its view are. One of power 1 gives 1.0 from a metre ahead, and 4.0 from half that."""
        return float(self._read("light", name))

    def read_ultrasonic(self, name: str = "") -> float:
        """Metres to the nearest echo in its cone, or its range if none comes back."""
        return float(self._read("ultrasonic", name))

    def read_bumper(self, name: str = "") -> bool:
        """Whether any bumper, or the one with this name, is pressed."""
        return bool(self._read("bumper", name)) if name else any(self._read_all("bumper"))

    def read_lidar(self, name: str = "") -> list[float]:
        """Metres along each beam, counter-clockwise, or the range for no echo. All round, the first is ahead."""
        return list(self._read("lidar", name))

    def read_free_wheel(self, name: str = "") -> int:
        """Signed ticks since the start, of a wheel that no motor drives and that never slips."""
        return int(self._read("free_wheel", name))

    def read_position_fix(self) -> Fix | None:
        """The latest (x, y, heading, time) to have arrived, or None before the first. A new one has a new `time`."""
        fix: Fix | None = self._read("position_fix")
        return fix

    def read_camera(self, name: str = "") -> list[Sighting]:
        """The (color, x, y) of each thing that a camera sees, in the robot's frame, nearest first."""
        if name == "counter" and all(camera.name != name for camera in self._spec.sensors_of("camera")):
            raise MisuseError("the counter camera says only yes or no. Call robot.read_counter().")
        return list(self._read("camera", name))

    def read_counter(self) -> bool:
        """Whether the counter camera sees a full load of balls aboard."""
        return bool(self._read("counter"))

    def _channels(self, kind: str) -> list[Any]:
        sensors = self._connection.sensors
        if kind not in sensors:
            raise MisuseError(
                f"'{self._spec.model}' has no {kind} sensor (it has: {', '.join(sensors) or 'none'}). "
                + self._lines_to_add("[[robot.sensor]]", f'kind = "{kind}"' + "\nat = [{front}, 0]" * (kind in _PLACED))
            )
        return sensors[kind]

    def _read_all(self, kind: str) -> list[Any]:
        if kind not in (banks := self._connection.banks):
            self._channels(kind)
        return banks[kind]()

    def _read(self, kind: str, name: str = "") -> Any:
        for channel in (channels := self._connection.sensors.get(kind) or self._channels(kind)):
            if not name or channel.sensor.table.name == name:
                return channel.read()
        known = ", ".join(filter(None, (channel.sensor.table.name for channel in channels)))
        advice = f"Its names are: {known}." if known else "Leave out the name."
        raise MisuseError(f"'{self._spec.model}' has no {kind} called {name!r}. {advice}")

    # Knowledge

    @property
    def spec(self) -> RobotSpec:
        """Nominal dimensions, and where the sensors are."""
        return self._spec

    @property
    def briefing(self) -> Briefing:
        """What the task's rules tell the robot."""
        return self._briefing

    # Showing

    @property
    def state(self) -> str:
        """A word for what the robot is doing, shown in the window."""
        return self._connection.state

    @state.setter
    def state(self, state: object) -> None:
        connection = self._connection
        if state is connection.shown_state is connection.state:
            return
        text = words(getattr(state, "name", state))  # an enum's member, or the user's own object
        if text != connection.state:
            connection.tell("state", text)
        connection.state = connection.shown_state = text

    def signal(self, text: object = "beep") -> None:
        """Says that the robot has arrived somewhere. The window shows it, and a task may take note."""
        self._connection.signal, self._connection.signalled_at = words(text), self._connection.time
        self._connection.tell("signal", words(text))

    def report_pose(self, x: float | Sequence[float], y: float | None = None, heading: float = 0.0) -> None:
        """Where the script believes the robot is, as a Pose or as three numbers. It is drawn as a ghost, and scored."""
        if type(x) is Pose and type(total := x[0] + x[1] + x[2]) is float and total - total == 0.0:
            self._connection.estimate = x
            return
        values = tuple(x) if isinstance(x, Iterable) else (x, y, heading)
        if len(values) < 2:
            raise MisuseError("report_pose() takes a Pose, or x, y and heading.")
        self._connection.estimate = Pose(*(finite(value, "the reported pose") for value in values[:3]))


quicken(Robot, spec="_spec", briefing="_briefing")
