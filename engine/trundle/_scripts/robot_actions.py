"""The half of `Robot` that moves: its wheels and its actuators."""

import math
from typing import Any

from trundle._core.errors import MisuseError, suggest
from trundle._core.geometry import bounds_of
from trundle._core.robot_info import RobotSpec
from trundle._scripts.checks import finite, plain_data
from trundle._scripts.connection import Connection
from trundle._scripts.interface import ScriptInterface

_FAR_OVER = 5  # times the limit; a controller's own overshoot is usually less, and a slip of units more
_UNSAID = float("0")  # a zero of its own, to tell a turn_rate that was left out from one that was given


class RobotActions(ScriptInterface):
    __slots__ = ("_driven", "_is_steered", "_spec")

    _connection: Connection
    _spec: RobotSpec
    _driven: tuple[Any, ...]  # the last command to drive(), and the powers that it gave
    _is_steered: bool  # a car's angle was last set by steer()

    # Wheels

    def drive(self, speed: float, turn_rate: float = _UNSAID, sideways: float = 0.0) -> None:
        """Forward in m/s, turning left in rad/s, and to the left in m/s. Too fast a command keeps its curve.

        A car steers for that curve. With no `turn_rate`, it keeps an angle that `steer` has set.
        """
        last = self._driven
        if type(speed) is float and speed == last[0] and turn_rate == last[1] and sideways == last[2]:
            self._connection.powers = last[3]
            return
        model, keeps_angle = self._connection.model, self._is_steered and turn_rate is _UNSAID
        if not (
            type(speed) is type(turn_rate) is type(sideways) is float and math.isfinite(speed + turn_rate + sideways)
        ):
            speed, turn_rate = finite(speed, "drive()'s speed"), finite(turn_rate, "drive()'s turn_rate")
            sideways = finite(sideways, "drive()'s sideways")
        if sideways and not model.can_strafe:
            raise MisuseError(f"the wheels of '{model.name}' cannot move it sideways. Leave out drive()'s sideways.")
        if abs(speed) + abs(sideways) > _FAR_OVER * model.motor.max_speed:
            self._note_range("drive()'s speed", speed or sideways, model.motor.max_speed, " m/s")
        if abs(turn_rate) >= 45 and turn_rate.is_integer():
            self._note_range("drive()'s turn_rate", turn_rate, self._spec.max_turn_rate, " rad/s, not degrees")
        if model.linkage is None:
            self._connection.powers = powers = model.drive_powers(speed, turn_rate, sideways)
            self._driven = (speed, turn_rate, sideways, powers)
            return
        if turn_rate and not speed:
            self._connection.note("a car cannot turn on the spot. Give drive() a speed as well.")
        if not keeps_angle:
            self._connection.steering, self._is_steered = model.steering_for(speed, turn_rate), False
        self._connection.powers = model.car_powers(speed, self._connection.steering)

    def steer(self, angle: float) -> None:
        """A car's steering, in radians to the left: the angle of an imagined wheel between the steered ones."""
        if (linkage := self._connection.model.linkage) is None:
            raise MisuseError(
                f"'{self._spec.model}' has no wheel that steers. Turn with drive(speed, turn_rate). Or use "
                'model = "car", or add this line to the front [[wheel]] tables of a model of your own:\n'
                "    steer_deg = 30"
            )
        self._connection.steering = self._angle(angle, "steer()'s angle", -linkage.lock, linkage.lock)
        self._is_steered = True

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
        if not (type(left) is type(right) is float and -1.0 <= left <= 1.0 and -1.0 <= right <= 1.0):
            left, right = self._power(left, "the left motor's power"), self._power(right, "the right motor's power")
        if left * right < 0 and self._connection.model.linkage:
            self._connection.note("a car cannot turn on the spot. Turn it with steer(angle).")
        powers = (left, right, (left + right) / 2)
        self._connection.powers = list(map(powers.__getitem__, self._connection.model.sides))

    def stop(self) -> None:
        """Turns the motors and the roller off. A servo keeps its angle, and a gripper its hold."""
        self._connection.stop()

    # Actuators

    def set_roller(self, power: float) -> None:
        """From 1, which takes balls in, to -1, which lets them out."""
        self._actuator("roller").command = self._power(power, "the roller's power")

    def set_servo(self, angle: float, name: str = "") -> None:
        """Starts a servo turning to an angle, in radians to the left."""
        if isinstance(angle, str):
            raise MisuseError(f"set_servo() takes the angle first, and then the name: set_servo(0.5, {angle!r:.40}).")
        servo = self._actuator("servo", name)
        servo.command = self._angle(angle, "set_servo()'s angle", servo.least, servo.most)

    def set_gripper(self, closed: bool) -> None:
        """Starts the jaws closing, or opening. They hold what they close on."""
        if isinstance(closed, str) or callable(closed):
            raise MisuseError(f"set_gripper() takes True to close or False to open, not {closed!r:.40}.")
        self._actuator("gripper").command = 1.0 if closed else -1.0

    def read_gripper(self) -> bool:
        """Whether the gripper holds something."""
        return bool(self._actuator("gripper").is_holding)

    def kick(self, power: float = 1.0) -> None:
        """If the kicker is charged, a ball within 1 cm of it leaves at this share of its speed."""
        kicker = self._actuator("kicker")
        if not 0 <= (power := finite(power, "kick()'s power")) < 2:
            self._connection.note(
                f"kick()'s power is {power:g}, so it is held at its limit. It runs from 0 to 1.", "kick"
            )
        kicker.command = min(max(power, 0.0), 1.0)

    def read_kicker(self) -> bool:
        """Whether a kick now would strike a ball: the kicker is charged, and one is within its reach."""
        return bool(self._actuator("kicker").is_ready)

    def send(self, message: object) -> None:
        """Radios a copy of plain data, such as a number, a text, a list or a dictionary, to the rest of the team."""
        self._actuator("radio").send(plain_data(message))

    def receive(self) -> list[Any]:
        """The messages that have come since the last call, oldest first."""
        return list(self._actuator("radio").receive())

    def _actuator(self, kind: str, name: str = "") -> Any:
        for actuator in self._connection.actuators:
            if actuator.table.kind == kind and name in ("", actuator.name):
                return actuator
        if names := [actuator.name for actuator in self._connection.actuators if actuator.table.kind == kind]:
            advice = suggest(str(name), names) if any(names) else "Leave out the name."
            raise MisuseError(f"'{self._spec.model}' has no {kind} called {name!r}. {advice}")
        from trundle._parts.actuators import ACTUATORS

        table = ACTUATORS[kind].table_type
        heading = f"[[robot.{kind}]]" if table.is_many else f"[robot.{kind}]"
        raise MisuseError(f"'{self._spec.model}' has no {kind}. {self._lines_to_add(heading, table.example)}")

    def _lines_to_add(self, heading: str, keys: str) -> str:
        lines = f"{heading}\n{keys}".format(front=round(bounds_of(self._spec.outline)[2], 3))
        return "Add these lines to the world, at the end of its [[robot]]:" + f"\n{lines}".replace("\n", "\n    ")

    def _angle(self, value: float, what: str, least: float, most: float) -> float:
        if least <= (angle := finite(value, what)) <= most:
            return angle
        if abs(angle) > math.tau:
            advice = f"It runs from {least:.3g} to {most:.3g} radians. For degrees, write math.radians({angle:g})."
            self._connection.note(f"{what} is {angle:g}, so it is held at its limit. {advice}", what)
        return min(max(angle, least), most)

    def _power(self, value: float, what: str) -> float:
        if -1.0 <= (power := finite(value, what)) <= 1.0:
            return power
        if abs(power) >= 2:
            self._note_range(what, power, 1, ": divide a percentage by 100, and a PWM value by 255")
        return math.copysign(1.0, power)

    def _note_range(self, what: str, value: float, limit: float, unit: str) -> None:
        advice = f"{what} is {value:g}, so it is held at its limit. It runs from {-limit:.3g} to {limit:.3g}{unit}."
        self._connection.note(advice, topic=unit)
