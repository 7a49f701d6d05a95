"""The wiring tables, which connect a board's pins and ports to sensors, encoders, buttons and motors."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, Literal

from msgspec import Meta, field, json

from trundle._formats.reading.tables import NonNegative, RuleError, Table

PINS = 70
_PINS_OF_A_NANO = 22  # an Uno's, with A6 and A7
MOTORS_A_SIDE = 4
PORTS = ("M1", "M2", "M3", "M4")
PIN_ADVICE = 'Write a pin as on the board: 0 to 69, or "A0" to "A15".'

PinName = int | str
Side = Literal["left", "right"]
Spans = tuple[tuple[NonNegative, NonNegative], ...]  # from and to, in seconds


def pin_number(name: PinName) -> int | None:
    """A pin's number as on an Uno or a Nano (A8 and up as on a Mega), or None if there is no such pin."""
    match = re.fullmatch(r"([AD]?)([0-9]{1,2})", str(name).upper())
    if match is None:
        return None
    number = int(match[2])
    number += (14 if number < 8 else 54) * (match[1] == "A")
    return number if number < PINS else None


def pin_label(channel: int) -> str:
    if channel >= PINS:
        return f"port {PORTS[channel - PINS]}"
    if 14 <= channel < 22:
        return f"pin A{channel - 14}"
    return f"pin A{channel - 54}" if channel >= 62 else f"pin {channel}"


class MotorWiring(Table, frozen=True, kw_only=True):
    port: Literal["M1", "M2", "M3", "M4"] | None = None
    servo: PinName | None = None
    pwm: PinName | None = None
    forward: PinName | None = None
    backward: PinName | None = None
    direction: PinName | None = None
    standby: PinName | None = None
    reversed: bool = False

    def __post_init__(self) -> None:
        given = [key for key in ("port", *_MOTOR_PINS) if getattr(self, key) is not None]
        for key in set(given) - {"port"}:
            if pin_number(getattr(self, key)) is None:
                raise RuleError(f"has the unknown pin {getattr(self, key)!r}. {PIN_ADVICE}", key)
        if sorted(set(given) - {"standby"}) not in _MOTOR_FORMS:
            raise RuleError(
                "needs one of: port; servo; pwm; pwm and direction; forward and backward, with or without pwm."
            )

    @property
    def channels(self) -> list[int | None]:
        """The port, and then each pin, in the order that the board takes them."""
        port = None if self.port is None else PINS + PORTS.index(self.port)
        pins = (getattr(self, key) for key in _MOTOR_PINS)
        return [port, *(None if pin is None else pin_number(pin) for pin in pins)]


_MOTOR_PINS = ("pwm", "forward", "backward", "direction", "standby", "servo")
_MOTOR_FORMS = (
    ["port"],
    ["servo"],
    ["pwm"],
    ["direction", "pwm"],
    ["backward", "forward"],
    ["backward", "forward", "pwm"],
)


class PinWiring(Table, frozen=True, kw_only=True):
    """What one pin is connected to. An empty table is a pin that the simulation ignores, such as an LED."""

    sensor: str | None = None  # a name, or a kind
    index: Annotated[int, Meta(ge=0)] = 0  # among those of that kind
    threshold: float | None = None
    encoder: Side | None = None
    channel: Literal["A", "B"] = "A"
    button: Spans | None = None  # when it is held
    distance: NonNegative | None = None  # what an ultrasonic sensor always finds
    value: Annotated[int, Meta(ge=0, le=1023)] | None = None
    servo: str | None = None  # its name
    trigger: PinName | None = None  # the pin whose pulse starts this one's echo
    invert: bool = False

    def __post_init__(self) -> None:
        if self.trigger is not None and pin_number(self.trigger) is None:
            raise RuleError(f"has the unknown pin {self.trigger!r}. {PIN_ADVICE}", "trigger")
        if any(getattr(self, key) is not None for key in _PIN_SOURCES):
            self.one_of(*_PIN_SOURCES)

    @property
    def source(self) -> str:
        """What it is connected to, in words, or an empty string."""
        return next(
            (words.format(pin=self) for key, words in _PIN_SOURCES.items() if getattr(self, key) is not None), ""
        )


_PIN_SOURCES = {
    "sensor": "the {pin.sensor} sensor",
    "encoder": "the {pin.encoder} encoder",
    "button": "a button",
    "value": "a fixed value",
    "distance": "an echo",
    "servo": "the servo '{pin.servo}'",
}


class SerialLine(Table, frozen=True, kw_only=True):
    time: NonNegative
    text: str
    newline: bool = True


_KeyCode = Annotated[int, Meta(ge=0, le=0xFFFFFFFF)]
# The command bytes of the remote that most kit cars come with.
USUAL_KEYS = {
    "up": 0x46,
    "down": 0x15,
    "left": 0x44,
    "right": 0x43,
    "ok": 0x40,
    **dict(zip("123456789*0#", b"\x16\x19\x0d\x0c\x18\x5e\x08\x1c\x5a\x42\x52\x4a", strict=True)),
}


def full_code(code: int) -> int:
    """The 32 bits that the old IRremote gives. A code up to 0xFF is a command, as the new one gives it."""
    reverse = int(f"{code & 0xFF:08b}"[::-1], 2)
    return code if code > 0xFF else 0xFF0000 | reverse << 8 | reverse ^ 0xFF


class KeyPress(Table, frozen=True, kw_only=True):
    time: NonNegative
    key: str | _KeyCode


# Checked in a second step, because an error inside a union cannot be traced to its key.
_MOTOR_SCHEMA = json.schema_components([MotorWiring])[1]["MotorWiring"]
_OneMotorOrSeveral = Annotated[
    Any, Meta(extra_json_schema={"anyOf": [_MOTOR_SCHEMA, {"type": "array", "items": _MOTOR_SCHEMA}]})
]


class WiringTable(Table, frozen=True, kw_only=True):
    left_motor: _OneMotorOrSeveral = None
    right_motor: _OneMotorOrSeveral = None
    sweep: Spans | None = None
    pins: dict[str, Any] | None = None
    serial: tuple[SerialLine, ...] | None = None
    remote: tuple[KeyPress, ...] | None = None
    remote_keys: dict[str, _KeyCode] | None = None
    board: Literal["uno"] | None = None


class Wiring(Table, frozen=True, kw_only=True):
    """One robot's checked wiring. A pin's sensor is named by kind and index."""

    motors: tuple[tuple[MotorWiring, ...], tuple[MotorWiring, ...]] = ((), ())
    sweep: Spans = ()  # when the floor sensors are swept over the line, for calibration
    pins: dict[int, PinWiring] = {}
    serial: tuple[SerialLine, ...] = ()
    remote: tuple[KeyPress, ...] = ()
    remote_keys: dict[str, int] = field(default_factory=USUAL_KEYS.copy)
    board: str | None = None

    def notes(self) -> Iterator[str]:
        """What is allowed, but is probably a slip."""
        driven = [[pin for pin in motor.channels[1:] if pin is not None] for side in self.motors for motor in side]
        for pins in driven:
            for pin in pins:
                if pins.count(pin) > 1:
                    yield f"one motor has {pin_label(pin)} twice. Give each of its leads its own pin."
                if pin in self.pins and (source := self.pins[pin].source):
                    advice = "Move one of them; a `pins` table replaces all of the model's."
                    yield f"{pin_label(pin)} is wired both to a motor and to {source}. {advice}"
        for pin in (*self.pins, *chain(*driven)):
            if self.board == "uno" and pin >= _PINS_OF_A_NANO:
                yield f'an Uno has no {pin_label(pin)}. Choose from 0 to 13 and A0 to A5, or leave out board = "uno".'
        for start, end in chain(self.sweep, *(pin.button or () for pin in self.pins.values())):
            if end <= start:
                yield f"the wiring's span [{start:g}, {end:g}] is empty. Write [from, to], in seconds."
