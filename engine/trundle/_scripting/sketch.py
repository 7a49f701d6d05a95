"""One robot's Arduino sketch: builds it, wires its pins to the robot, and gives it its ticks."""

import codecs
from collections import deque
from collections.abc import Callable
from pathlib import PurePath

import msgspec

from trundle._errors import InputError
from trundle._frame import Fault
from trundle._inputs import ParamValue, ScriptSource
from trundle._scripting.board import NONE, Board, BoardStopped
from trundle._scripting.link import Link
from trundle._scripting.params import Param
from trundle._scripting.robot import Robot
from trundle._sketch.build import BuildError, build
from trundle._spec.wiring import PINS, PinWiring, pin_label

_FULL = 1023
_LAMP = 13  # the board's own, which needs no wiring
_ECHO = 2e6 / 343  # microseconds for each metre
_NO_ECHO = 38_000  # microseconds: an HC-SR04's pulse when nothing is in range
_DECAY = 2500 / _FULL  # microseconds that an RC floor sensor holds its charge, for each unit of its reading
_SWEEP_PERIOD = 0.5  # seconds; each half outlasts the ten readings that a QTR calibration wants to agree
_LONGEST_LINE = 500


class Sketch:
    """It stands in for a `Script`. A sketch has no params: send it values over Serial."""

    def __init__(self, source: ScriptSource, robot: Robot, link: Link, timeout: float) -> None:
        self.source = source
        self.fault: Fault | None = None
        self.is_halted = True
        self.params: dict[str, ParamValue] = {}
        self.declared: dict[str, Param] = {}
        self.tuned: dict[str, tuple[ParamValue, ParamValue]] = {}
        self._robot = robot
        self._link = link
        self._timeout = timeout
        self._wiring = wiring = link.model.wiring
        if not any(wiring.motors):
            example = 'wiring = { left_motor = { port = "M1" }, right_motor = { port = "M2" } }'
            raise InputError(
                f"'{link.model.name}' is not wired for a sketch. Add to its [[robot]], say: {example}", source.file
            )
        self._inputs = [(number, self._reader(pin)) for number, pin in wiring.pins.items() if _is_input(pin)]
        self._scheduled = deque(wiring.serial)
        self._typed = b""
        self._line = ""
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        driven = (channel for side in wiring.motors for motor in side for channel in motor.channels)
        self._known = {_LAMP, *wiring.pins, *driven}
        self._used = b""
        self._board: Board | None = None
        self._start(source)

    def revise(self, source: ScriptSource) -> None:
        """Starts it afresh, as an upload does."""
        self.source = source
        try:
            if self._start(source):
                self._link.tell("reload", PurePath(source.file).name)
        except InputError as error:
            self._report(Fault(source.file, None, str(error), halted=self.is_halted))

    def tune(self, name: str, value: ParamValue) -> None:
        """There is nothing to tune."""

    def send(self, text: str) -> None:
        self._typed += f"{text.removesuffix(chr(10))}\n".encode(errors="replace")
        self._link.tell("print", f"> {text.rstrip()}")

    def flush(self) -> None:
        """A sketch writes no files."""

    def close(self, *, discard: bool = False) -> None:
        if self._board is not None:
            self._board.close()

    def tick(self) -> None:
        link = self._link
        if self.is_halted or self._board is None:
            return
        while self._scheduled and self._scheduled[0].time <= link.time + 1e-9:
            self.send(self._scheduled.popleft().text)
        pins = [NONE] * (2 * PINS) + [0] * PINS
        for number, read in self._inputs:
            pins[number], pins[PINS + number], pins[2 * PINS + number] = read()
        micros = round((link.time + self._robot.dt) * 1e6) - round(link.time * 1e6)
        typed, self._typed = self._typed, b""
        try:
            left, right, used, printed = self._board.run(micros, self._counts(), pins, typed)
        except BoardStopped as stop:
            self.close()
            self.is_halted = True
            self._report(Fault(self.source.file, None, str(stop)))
            return
        self._robot.set_motor_power(left, right)
        self._print(printed)
        if used != self._used:
            self._warn(used)

    def _start(self, source: ScriptSource) -> bool:
        try:
            program = build(source)
        except BuildError as error:
            self._report(msgspec.structs.replace(error.fault, halted=self.is_halted))
            return False
        self.close()
        wiring = self._wiring
        named = {(pin.encoder, pin.channel): number for number, pin in wiring.pins.items() if pin.encoder}
        encoders = [named.get((side, channel), NONE) for side in ("left", "right") for channel in ("A", "B")]
        self._board = Board(program, wiring.motors, encoders, self._timeout)
        self._has_encoders, self._zero = bool(named), (0, 0)
        self._zero = self._counts()
        self.fault, self.is_halted = None, False
        return True

    def _counts(self) -> tuple[int, int]:
        if not self._has_encoders:
            return (0, 0)
        wheels = zip(self._link.model.wheels, self._robot.read_wheel_encoders(), strict=True)
        ticks = sorted((wheel.at[1], count) for wheel, count in wheels)
        return (ticks[-1][1] - self._zero[0], ticks[0][1] - self._zero[1])

    def _reader(self, pin: PinWiring) -> Callable[[], tuple[int, int, int]]:
        """It gives what analogRead, digitalRead and pulseIn would."""
        link, robot = self._link, self._robot
        spec = robot.spec.sensors_of(pin.sensor)[pin.index] if pin.sensor else None
        middle = (spec.floor_reading + spec.line_reading) / 2 if spec and spec.kind == "reflectance" else _FULL / 2
        threshold = middle if pin.threshold is None else pin.threshold

        def read() -> tuple[int, int, int]:
            pulse = 0
            if pin.distance is not None:
                level, pulse = 0, round(min(pin.distance * _ECHO, _NO_ECHO))
            elif spec is None:
                is_held = any(start <= link.time < end for start, end in pin.button or ())
                level = _FULL * (not is_held) if pin.value is None else pin.value
            elif spec.kind == "ir":
                distance = link.readers["ir"][pin.index]()
                level = robot.read_proximity_sensors()[pin.index] // 4
                pulse = round(distance * _ECHO) if distance < spec.range else _NO_ECHO
            elif isinstance(reading := link.readers[spec.kind][pin.index](), bool):
                level = _FULL * (not reading)  # a switch pulls its pin low
            elif spec.kind == "reflectance":
                if (is_on_line := self._swept()) is not None:
                    reading = spec.line_reading if is_on_line else spec.floor_reading
                level = min(max(round(reading), 0), _FULL)
                pulse = max(round((_FULL - level if pin.invert else level) * _DECAY), 1)
            else:
                level = min(max(round(reading), 0), _FULL)
            return (_FULL - level if pin.invert else level, (level > threshold) != pin.invert, pulse)

        return read

    def _swept(self) -> bool | None:
        """Whether a hand holds the floor sensors over the line or beside it; None if it has let go."""
        for start, end in self._wiring.sweep:
            if start <= self._link.time < end:
                return (self._link.time - start) % _SWEEP_PERIOD < _SWEEP_PERIOD / 2
        return None

    def _print(self, printed: bytes) -> None:
        *lines, self._line = (self._line + self._decoder.decode(printed)).replace("\r", "").split("\n")
        if len(self._line) > _LONGEST_LINE:
            lines, self._line = [*lines, self._line], ""
        for line in lines:
            self._link.tell("print", line)

    def _warn(self, used: bytes) -> None:
        self._used = used
        for channel, is_used in enumerate(used[:-2]):
            if is_used and channel not in self._known:
                self._known.add(channel)
                advice = "If it matters, add it to the robot's wiring in the world."
                self._link.tell("print", f"warning: the sketch uses {pin_label(channel)}, which is not wired. {advice}")

    def _report(self, fault: Fault) -> None:
        self.fault = fault
        self._link.tell("fault", str(fault.without_folder()))


def _is_input(pin: PinWiring) -> bool:
    return any(source is not None for source in (pin.sensor, pin.button, pin.value, pin.distance))
