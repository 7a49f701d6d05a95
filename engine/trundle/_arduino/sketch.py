"""One robot's Arduino sketch: builds it, connects its pins to the robot, and runs it on each tick."""

import codecs
import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath

import msgspec

from trundle._arduino.board import ANY_TRIGGER, BLANK_EEPROM, HELD_AS_OUTPUT, NONE, Board, BoardReset, BoardStopped
from trundle._arduino.build import build
from trundle._arduino.complaints import BuildError
from trundle._arduino.files import read_sketch
from trundle._arduino.source_text import includes_in
from trundle._arduino.wiring import PINS, PinWiring, Wiring, full_code, pin_label, pin_number
from trundle._core.errors import InputError
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._parts.actuators.servo import Servo
from trundle._parts.sensors.base import ECHO_TIME, FULL_LEVEL, NO_ECHO
from trundle._scripts.connection import Connection
from trundle._scripts.controller import Controller, Options
from trundle._scripts.robot import Robot

_LAMP = 13  # the pin of the built-in LED, which needs no wiring
_SWEEP_PERIOD = 0.5  # seconds; each half is longer than the ten readings that a QTR calibration needs
_LONGEST_LINE = 500
_LONGEST_PAUSE = 2.0  # seconds, after which a line is shown without its end
_SERVO_MIDDLE, _SERVO_GAIN = 1500, math.pi / 1800  # microseconds of its pulse, and radians for each


class Sketch(Controller):
    _connection: Connection
    has_serial = True
    read = staticmethod(read_sketch)

    def __init__(self, source: ScriptSource, robot: Robot, options: Options) -> None:
        super().__init__(source, connection := robot._connection)
        self._robot = robot
        self._timeout = options.timeout
        self._wiring = wiring = connection.model.wiring or Wiring()
        if not any(wiring.motors):
            example = 'wiring = { left_motor = { port = "M1" }, right_motor = { port = "M2" } }'
            raise InputError(
                f"'{connection.model.name}' is not wired for a sketch. Add to its [[robot]], say: {example}",
                source.file,
            )
        self._inputs = [(number, self._reader(pin)) for number, pin in wiring.pins.items() if _is_input(pin)]
        self._scheduled = deque(wiring.serial)
        self._scheduled_keys = deque(wiring.remote)
        self._pressed: deque[int] = deque()
        self._typed = b""
        self._line = ""
        self._printed_at = 0.0
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        driven = (channel for side in wiring.motors for motor in side for channel in motor.channels)
        self._triggers = [_trigger_of(wiring.pins.get(number)) for number in range(PINS)]
        self._known = {_LAMP, *wiring.pins, *driven, *self._triggers}
        servos = {actuator.name: actuator for actuator in connection.actuators if isinstance(actuator, Servo)}
        self._servos = [(n, servos[pin.servo], pin.invert) for n, pin in wiring.pins.items() if pin.servo is not None]
        self._sources = {number: pin.source for number, pin in wiring.pins.items() if pin.servo is None}
        self._used = b""
        self._board: Board | None = None
        self._start(source)

    def prepare(self, source: ScriptSource) -> None:
        with suppress(BuildError, InputError):  # `revise` reports it
            build(source, self._wiring.board == "uno")

    def revise(self, source: ScriptSource) -> None:
        """Restarts the sketch, as an upload to a board does."""
        self.source = source
        try:
            if self._start(source):
                self._connection.tell("reload", PurePath(source.file).name)
        except InputError as error:
            self._report(Fault(source.file, None, str(error), halted=self.is_halted))

    def send(self, text: str) -> None:
        self._type(text, has_newline=True)

    def _type(self, text: str, has_newline: bool) -> None:
        self._typed += (text.removesuffix("\n") + "\n" if has_newline else text).encode(errors="replace")
        self._connection.tell("print", f"> {text.rstrip()}")

    def press(self, key: str | int) -> None:
        if (code := key if isinstance(key, int) else self._wiring.remote_keys.get(key)) is not None:
            self._pressed.append(full_code(code))
            self._connection.tell("print", f"> remote: {key if isinstance(key, str) else hex(key)}")

    def close(self, *, discard: bool = False) -> None:
        if self._board is not None:
            self._board.close()

    def tick(self) -> None:
        connection = self._connection
        if self.is_halted or self._board is None:
            return
        while self._scheduled and self._scheduled[0].time <= connection.time + 1e-9:
            line = self._scheduled.popleft()
            self._type(line.text, line.newline)
        while self._scheduled_keys and self._scheduled_keys[0].time <= connection.time + 1e-9:
            self.press(self._scheduled_keys.popleft().key)
        pins = [NONE] * (2 * PINS) + [0] * PINS
        for number, read in self._inputs:
            pins[number], pins[PINS + number], pins[2 * PINS + number] = read()
        micros = round((connection.time + self._robot.dt) * 1e6) - round(connection.time * 1e6)
        typed, self._typed = self._typed, b""
        counts = [now - start for now, start in zip(self._counts(), self._start_counts, strict=True)]
        try:
            outputs = self._board.run(micros, counts, pins, typed, self._pressed.popleft() if self._pressed else None)
        except BoardReset as reset:
            self._print(reset.printed, is_last=True)
            connection.tell("print", "The board has been reset, by its watchdog or by the sketch.")
            self._robot.set_motor_power(0, 0)
            self._switch_on(reset.eeprom)
            return
        except BoardStopped as stop:
            self._print(stop.printed, is_last=True)
            self.close()
            self.is_halted = True
            self._report(self._fault_of(stop))
            return
        self._robot.set_motor_power(outputs.left, outputs.right)
        for number, servo, is_inverted in self._servos:
            if pulse := outputs.servo_pulses[number]:
                angle = (pulse - _SERVO_MIDDLE) * _SERVO_GAIN * (-1 if is_inverted else 1)
                servo.command = min(max(angle, servo.least), servo.most)
        if outputs.printed:
            self._printed_at = connection.time
        self._print(outputs.printed, is_last=connection.time > self._printed_at + _LONGEST_PAUSE)
        if outputs.used != self._used:
            self._warn(outputs.used)

    def _fault_of(self, stop: BoardStopped) -> Fault:
        running = self._running
        source = running if stop.file == PurePath(running.file).name else running.helpers.get(stop.file)
        return Fault(source.file, stop.line, str(stop)) if source else Fault(running.file, None, str(stop))

    def _start(self, source: ScriptSource) -> bool:
        try:
            program = build(source, self._wiring.board == "uno")
        except BuildError as error:
            self._report(msgspec.structs.replace(error.fault, halted=self.is_halted))
            return False
        for warning in program.warnings:
            self._connection.tell("print", f"warning: {warning}")
        headers = (header for part in (source, *source.helpers.values()) for header in includes_in(part.text))
        self.remote_keys = self._wiring.remote_keys if any("irremote" in name.lower() for name in headers) else ()
        self._running, self._program = source, program.path
        self._switch_on(BLANK_EEPROM)
        self.fault, self.is_halted = None, False
        return True

    def _switch_on(self, eeprom: bytes) -> None:
        self.close()
        wiring = self._wiring
        named = {(pin.encoder, pin.channel): number for number, pin in wiring.pins.items() if pin.encoder}
        encoders = [named.get((side, channel), NONE) for side in ("left", "right") for channel in ("A", "B")]
        self._board = Board(self._program, wiring.motors, encoders, self._triggers, self._timeout, eeprom)
        self._has_encoders = bool(named)
        self._start_counts = self._counts()

    def _counts(self) -> tuple[int, int]:
        if not self._has_encoders:
            return (0, 0)
        wheels = zip(self._connection.model.wheels, self._robot.read_wheel_encoders(), strict=True)
        ticks = sorted((wheel.at[1], count) for wheel, count in wheels)
        return (ticks[-1][1], ticks[0][1])

    def _reader(self, pin: PinWiring) -> Callable[[], tuple[int, int, int]]:
        """Returns a function that gives the pin's analogRead, digitalRead and pulseIn values."""
        connection = self._connection
        channel = connection.sensors[pin.sensor][pin.index] if pin.sensor else None
        figures = channel.sensor.nominal() if channel else {}
        floor, line = figures.get("floor_reading", 0), figures.get("line_reading", FULL_LEVEL)
        threshold = (floor + line) / 2 if pin.threshold is None else pin.threshold

        def read() -> tuple[int, int, int]:
            if channel is not None:
                is_on_line = self._swept() if "line_reading" in figures else None
                reading = channel.read() if is_on_line is None else line if is_on_line else floor
                level, pulse = channel.sensor.pin_signal(reading, pin.invert)
            elif pin.distance is not None:
                level, pulse = 0, round(min(pin.distance * ECHO_TIME, NO_ECHO))
            else:
                is_held = any(start <= connection.time < end for start, end in pin.button or ())
                level, pulse = FULL_LEVEL * (not is_held) if pin.value is None else pin.value, 0
            return (FULL_LEVEL - level if pin.invert else level, (level > threshold) != pin.invert, pulse)

        return read

    def _swept(self) -> bool | None:
        """During a calibration sweep, whether the floor sensors are over the line. None at other times."""
        for start, end in self._wiring.sweep:
            if start <= self._connection.time < end:
                return (self._connection.time - start) % _SWEEP_PERIOD < _SWEEP_PERIOD / 2
        return None

    def _print(self, printed: bytes, is_last: bool = False) -> None:
        *lines, self._line = (self._line + self._decoder.decode(printed)).replace("\r", "").split("\n")
        if len(self._line) > (0 if is_last else _LONGEST_LINE):
            lines, self._line = [*lines, self._line], ""
        for line in lines:
            self._connection.tell("print", line)

    def _warn(self, used: bytes) -> None:
        self._used = used
        for channel, is_used in enumerate(used[:-2]):
            if is_used & ~HELD_AS_OUTPUT and channel not in self._known:
                self._known.add(channel)
                warning = f"warning: the sketch uses {pin_label(channel)}, which is not wired."
                self._connection.tell("print", f"{warning} If it matters, add it to the robot's wiring in the world.")
            if is_used & HELD_AS_OUTPUT and (source := self._sources.pop(channel, None)):
                warning = f"warning: the sketch makes {pin_label(channel)} an output, but it is wired to {source}."
                self._connection.tell("print", f"{warning} Change the pin's number in the sketch, or in the wiring.")


def _is_input(pin: PinWiring) -> bool:
    return any(source is not None for source in (pin.sensor, pin.button, pin.value, pin.distance))


def _trigger_of(pin: PinWiring | None) -> int:
    if pin is None or (pin.sensor != "ultrasonic" and pin.distance is None and pin.trigger is None):
        return NONE
    return ANY_TRIGGER if pin.trigger is None else pin_number(pin.trigger) or 0
