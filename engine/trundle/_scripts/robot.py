"""`Robot`: all that a script can sense, know and do."""

import math
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

from trundle._core.errors import MisuseError
from trundle._core.geometry import Pose
from trundle._core.robot_info import Briefing, Fix, RobotSpec, Sighting
from trundle._scripts.checks import finite, words
from trundle._scripts.connection import Connection
from trundle._scripts.draw import Draw
from trundle._scripts.face import Face
from trundle._scripts.hooks import TWO_FORMS

_FAR_OVER = 5  # times the limit; a controller's own overshoot is usually less, and a slip of units more


class Robot(Face):
    """Given to a script's `run` and `step`. Units are metres, seconds and radians; left is positive."""

    __slots__ = ("_briefing", "_driven", "_spec")

    _noun = "robot"
    _connection: Connection
    _spec: RobotSpec
    _briefing: Briefing
    _driven: tuple[Any, ...]  # the last command to drive(), and the powers that it gave

    def __init__(self, *arguments: object, **options: object) -> None:
        raise MisuseError(f"a script does not make its own Robot(). {TWO_FORMS}")

    @classmethod
    def _make(cls, connection: Connection, spec: RobotSpec, briefing: Briefing, random: Random) -> "Robot":
        robot = object.__new__(cls)
        robot._connection, robot._random, robot._draw = connection, random, Draw()
        robot._spec, robot._briefing = spec, briefing
        robot._driven = (math.nan, 0.0, 0.0, ())
        return robot

    def finish(self, reason: str = "") -> None:
        """Stops the motors and ends the script after this tick. The task then gives its verdict."""
        self._connection.finished = words(reason)

    # Motors

    def drive(self, speed: float, turn_rate: float = 0.0, sideways: float = 0.0) -> None:
        """Forward in m/s, turning left in rad/s, and to the left in m/s. Too fast a command keeps its curve."""
        last = self._driven
        if type(speed) is float and speed == last[0] and turn_rate == last[1] and sideways == last[2]:
            self._connection.powers = last[3]
            return
        model = self._connection.model
        speed, turn_rate = finite(speed, "drive()'s speed"), finite(turn_rate, "drive()'s turn_rate")
        if (sideways := finite(sideways, "drive()'s sideways")) and not model.can_strafe:
            raise MisuseError(f"the wheels of '{model.name}' cannot move it sideways. Leave out drive()'s sideways.")
        if abs(speed) + abs(sideways) > _FAR_OVER * model.motor.max_speed:
            self._note_range("drive()'s speed", speed or sideways, model.motor.max_speed, " m/s")
        if abs(turn_rate) >= 45 and turn_rate.is_integer():
            self._note_range("drive()'s turn_rate", turn_rate, self._spec.max_turn_rate, " rad/s, not degrees")
        self._connection.powers = powers = model.drive_powers(speed, turn_rate, sideways)
        self._driven = (speed, turn_rate, sideways, powers)

    def set_wheel_drive_rates(self, left: float, right: float) -> None:
        """How fast each side's wheels turn, in rad/s, forward positive."""
        model = self._connection.model
        left, right = finite(left, "the left wheel's rate"), finite(right, "the right wheel's rate")
        if abs(left) + abs(right) > _FAR_OVER * (limit := self._spec.max_wheel_rate):
            self._note_range("a wheel's rate", max(left, right, key=abs), limit, " rad/s")
        rates, speeds = (left, right, (left + right) / 2), []
        for index, side in enumerate(model.sides):
            speeds.append(rates[side] * model.wheels[index].radius)
        self._connection.powers = model.powers_for(speeds)

    def set_motor_power(self, left: float, right: float) -> None:
        """Each side's power, from -1 to 1. Inside the dead band a motor does not turn."""
        left, right = self._power(left, "the left motor's power"), self._power(right, "the right motor's power")
        powers = (left, right, (left + right) / 2)
        self._connection.powers = [powers[side] for side in self._connection.model.sides]

    def set_roller(self, power: float) -> None:
        """From 1, which takes balls in, to -1, which lets them out."""
        roller = self._actuator("roller", "Use the collector, or add a [roller] to its model.")
        roller.command = self._power(power, "the roller's power")

    def stop(self) -> None:
        """Brakes all wheels, and stops the roller."""
        self._connection.stop()

    def _actuator(self, kind: str, advice: str) -> Any:
        for actuator in self._connection.actuators:
            if actuator.table.kind == kind:
                return actuator
        raise MisuseError(f"'{self._spec.model}' has no {kind}. {advice}")

    def _power(self, value: float, what: str) -> float:
        if -1.0 <= (power := finite(value, what)) <= 1.0:
            return power
        if abs(power) >= 2:
            self._note_range(what, power, 1, ": divide a percentage by 100, and a PWM value by 255")
        return math.copysign(1.0, power)

    def _note_range(self, what: str, value: float, limit: float, unit: str) -> None:
        advice = f"{what} is {value:g}, so it is held at its limit. It runs from {-limit:.3g} to {limit:.3g}{unit}."
        self._connection.note(advice, topic=unit)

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
        """The (color, x, y) of each ball and marker that a camera sees, in the robot's frame, nearest first."""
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
                f'Add one in the world, under its [[robot]]: [[robot.sensor]] with kind = "{kind}".'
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
        if state is self._connection.state:
            return
        text = words(getattr(state, "name", state))
        if text != self._connection.state:
            self._connection.state = text
            self._connection.tell("state", text)

    def signal(self, text: object = "beep") -> None:
        """Says that the robot has arrived somewhere. The window shows it, and a task may take note."""
        self._connection.signal, self._connection.signalled_at = words(text), self.time
        self._connection.tell("signal", words(text))

    def report_pose(self, x: float | Sequence[float], y: float | None = None, heading: float = 0.0) -> None:
        """Where the script believes the robot is, as a Pose or as three numbers. It is drawn as a ghost, and scored."""
        self._connection.estimated_at = self._connection.time
        if type(x) is Pose and type(total := x[0] + x[1] + x[2]) is float and total - total == 0.0:
            self._connection.estimate = x
            return
        values = tuple(x) if isinstance(x, Iterable) else (x, y, heading)
        if len(values) < 2:
            raise MisuseError("report_pose() takes a Pose, or x, y and heading.")
        self._connection.estimate = Pose(*(finite(value, "the reported pose") for value in values[:3]))
