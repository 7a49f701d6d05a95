"""Checks a wiring against the robot that it is for."""

import dataclasses
from typing import Any

import msgspec

from trundle._arduino.wiring import (
    MOTORS_A_SIDE,
    PIN_ADVICE,
    MotorWiring,
    PinWiring,
    Wiring,
    WiringTable,
    pin_label,
    pin_number,
)
from trundle._core.errors import suggest
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import KeyPath
from trundle._formats.robots.model import Model
from trundle._parts.sensors import SENSORS


def wired(model: Model, table: WiringTable | None, document: Document, keys: KeyPath) -> Model:
    """Returns the model with this wiring. Each key in the table replaces the model's own."""
    if table is None:
        return model
    old = model.wiring or Wiring()
    pins = old.pins if table.pins is None else {}
    for name, entry in (table.pins or {}).items():
        place = (*keys, "pins", name)
        if (number := pin_number(name)) is None:
            raise document.error(place, f"there is no pin '{name}'. {PIN_ADVICE}")
        if number in pins:
            raise document.error(place, f"{pin_label(number)} is wired twice. Keep one.")
        pins[number] = _resolved(document.convert(entry, PinWiring, place), model, document, place)
    left = _motors(table.left_motor, document, (*keys, "left_motor")) or old.motors[0]
    right = _motors(table.right_motor, document, (*keys, "right_motor")) or old.motors[1]
    if shared := [motor.port for motor in left if motor.port and any(other.port == motor.port for other in right)]:
        raise document.error(
            keys, f"both motors are on port {shared[0]}. Give each its own, as left_motor and right_motor."
        )
    wiring = msgspec.structs.replace(old, motors=(left, right), pins=pins, **_plain_values(table))
    for index, press in enumerate(table.remote or ()):
        if isinstance(press.key, str) and press.key not in wiring.remote_keys:
            advice = f"{suggest(press.key, wiring.remote_keys)} Or give its code, with no quotes: key = 0xFF629D"
            raise document.error((*keys, "remote", index), f"the remote has no key '{press.key}'. {advice}")
    return dataclasses.replace(model, wiring=wiring)


def _plain_values(table: WiringTable) -> dict[str, Any]:
    """Those that are given, with each schedule in the order of its times."""
    values = {key: getattr(table, key) for key in ("sweep", "remote_keys", "board")}
    for key in ("serial", "remote"):
        values[key] = getattr(table, key) and tuple(sorted(getattr(table, key), key=lambda entry: entry.time))
    return {key: value for key, value in values.items() if value is not None}


def _motors(entry: object, document: Document, place: KeyPath) -> tuple[MotorWiring, ...]:
    if entry is None:
        return ()
    if not isinstance(entry, list):
        return (document.convert(entry, MotorWiring, place),)
    if not 1 <= len(entry) <= MOTORS_A_SIDE:
        raise document.error(place, f"a side has {len(entry)} motors. List from 1 to {MOTORS_A_SIDE}.")
    return tuple(document.convert(motor, MotorWiring, (*place, index)) for index, motor in enumerate(entry))


def _resolved(pin: PinWiring, model: Model, document: Document, place: KeyPath) -> PinWiring:
    if pin.encoder and not any(sensor.kind == "encoders" for sensor in model.sensors):
        raise document.error(place, f"'{model.name}' has no encoders to wire. Add a sensor with kind = \"encoders\".")
    if pin.servo is not None and pin.servo not in model.servos:
        names = list(filter(None, model.servos))
        advice = suggest(pin.servo, names) if names else f'Add a [[servo]] with name = "{pin.servo}".'
        raise document.error(place, f"'{model.name}' has no servo '{pin.servo}'. {advice}")
    if pin.sensor is None:
        return pin
    sensors = [sensor for sensor in model.sensors if SENSORS[sensor.kind].has_pin]
    matches = [sensor for sensor in sensors if pin.sensor in (sensor.name, sensor.kind)]
    if not matches:
        known = dict.fromkeys(filter(None, (name for sensor in sensors for name in (sensor.name, sensor.kind))))
        raise document.error(
            place, f"'{model.name}' has no sensor '{pin.sensor}' that a pin can read. {suggest(pin.sensor, known)}"
        )
    if pin.index >= len(matches):
        raise document.error(
            place, f"there are {len(matches)} of '{pin.sensor}'. Give an index from 0 to {len(matches) - 1}."
        )
    chosen = matches[pin.index]
    same_kind = [id(sensor) for sensor in sensors if sensor.kind == chosen.kind]
    return msgspec.structs.replace(pin, sensor=chosen.kind, index=same_kind.index(id(chosen)))
