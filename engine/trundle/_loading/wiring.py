"""Checks a wiring against the robot that it is for."""

import dataclasses

import msgspec

from trundle._errors import suggest
from trundle._spec.document import Document
from trundle._spec.explain import KeyPath
from trundle._spec.model import Model
from trundle._spec.wiring import PIN_ADVICE, PinWiring, Wiring, WiringTable, pin_label, pin_number

_WIRED_KINDS = ("reflectance", "ir", "bumper", "counter")


def wired(model: Model, table: WiringTable | None, document: Document, keys: KeyPath) -> Model:
    """Each key that the table gives replaces the model's own."""
    if table is None:
        return model
    old = model.wiring
    pins = old.pins if table.pins is None else {}
    for name, entry in (table.pins or {}).items():
        place = (*keys, "pins", name)
        if (number := pin_number(name)) is None:
            raise document.error(place, f"there is no pin '{name}'. {PIN_ADVICE}")
        if number in pins:
            raise document.error(place, f"{pin_label(number)} is wired twice. Keep one.")
        pins[number] = _resolved(document.convert(entry, PinWiring, place), model, document, place)
    motors = (table.left_motor or old.motors[0], table.right_motor or old.motors[1])
    if (ports := [motor and motor.port for motor in motors])[0] and ports[0] == ports[1]:
        raise document.error(
            keys, f"both motors are on port {ports[0]}. Give each its own, as left_motor and right_motor."
        )
    serial = old.serial if table.serial is None else tuple(sorted(table.serial, key=lambda line: line.time))
    return dataclasses.replace(model, wiring=Wiring(motors=motors, pins=pins, serial=serial))


def _resolved(pin: PinWiring, model: Model, document: Document, place: KeyPath) -> PinWiring:
    if pin.encoder and not any(sensor.kind == "encoders" for sensor in model.sensors):
        raise document.error(place, f"'{model.name}' has no encoders to wire. Add a sensor with kind = \"encoders\".")
    if pin.sensor is None:
        return pin
    sensors = [sensor for sensor in model.sensors if sensor.kind in _WIRED_KINDS]
    matches = [sensor for sensor in sensors if pin.sensor in (sensor.name, sensor.kind)]
    if not matches:
        names = dict.fromkeys(filter(None, (name for sensor in sensors for name in (sensor.name, sensor.kind))))
        raise document.error(
            place, f"'{model.name}' has no sensor '{pin.sensor}' that a pin can read. {suggest(pin.sensor, names)}"
        )
    if pin.index >= len(matches):
        raise document.error(
            place, f"there are {len(matches)} of '{pin.sensor}'. Give an index from 0 to {len(matches) - 1}."
        )
    chosen = matches[pin.index]
    same_kind = [id(sensor) for sensor in sensors if sensor.kind == chosen.kind]
    return msgspec.structs.replace(pin, sensor=chosen.kind, index=same_kind.index(id(chosen)))
