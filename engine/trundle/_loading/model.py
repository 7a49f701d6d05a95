"""Reads a robot model, and fits it with what a world adds or overrides."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import msgspec
from msgspec.structs import asdict

from trundle._arduino.wiring_check import wired
from trundle._core.errors import suggest
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import METRES, KeyPath, table_name
from trundle._formats.reading.tables import Placed, Table
from trundle._formats.robots.model import ActuatorTable, Model, SensorTable, Wheel
from trundle._loading.file_tables import ModelFile, RobotTable
from trundle._parts.actuators import ACTUATORS
from trundle._parts.sensors import SENSORS

T = TypeVar("T", bound=Table)

_SHAPE_KEYS = ("box", "circle", "polygon")


def read_model(document: Document) -> tuple[Model, str]:
    """The model, and its colour."""
    file = document.convert(document.data, ModelFile)
    model = Model(
        document.path.stem, file.control_rate, file.body, file.motor, file.wheel, (), (), None, file.tolerance
    )
    for number, wheel in enumerate(model.wheels):
        _check_on_board(wheel, model, document, ("wheel", number))
    _check_wheels(model, document, ("wheel",))
    for name in ("motor", "tolerance"):
        model = _stating(model, name, 0, document.data.get(name, ()))
    return wired(_with_parts(model, file, document, ()), file.wiring, document, ("wiring",)), file.color


def fit_model(model: Model, robot: RobotTable, document: Document, keys: KeyPath) -> Model:
    """Applies a [[robot]] table's overrides and added parts to its model. The table is at `keys`."""
    model = _with_parts(model, robot, document, keys)
    for part, changes in robot.override.items():
        place = (*keys, "override", part)
        if part not in (parts := dict.fromkeys(name for table in _parts(model) for name in _names_of(table))):
            raise document.error(place, f"the robot has no '{part}' to override. {suggest(part, parts)}")
        if not isinstance(changes, dict):
            raise document.error(place, f"the override of '{part}' must be a table: override.{part}.KEY = VALUE")
        if "kind" in changes:
            raise document.error(place, "a sensor's kind cannot be overridden. Add a [[robot.sensor]] instead.")
        model = _overridden(model, part, changes, document, place)
        _check_wheels(model, document, place)
        for sensor in model.sensors:
            _check_rider(sensor, model, document, place)
    return wired(model, robot.wiring, document, (*keys, "wiring"))


def _with_parts(model: Model, owner: ModelFile | RobotTable, document: Document, keys: KeyPath) -> Model:
    """Adds the actuators and the sensors of a model's file, or of a [[robot]] table."""
    for kind in ACTUATORS:
        given = getattr(owner, kind)
        for number, table in enumerate(given if isinstance(given, tuple) else filter(None, [given])):
            place = (*keys, kind, number) if table.is_many else (*keys, kind)
            _check_on_board(table, model, document, place)
            if any(_names_of(other) == _names_of(table) for other in model.actuators):
                advice = (
                    "Give each its own 'name'." if table.is_many else f"Change it with override.{kind}.KEY = VALUE."
                )
                raise document.error(place, f"the robot already has this {kind}. {advice}")
            model = _stating(model, "actuators", len(model.actuators), document.value_at(place))
            model = dataclasses.replace(model, actuators=(*model.actuators, table))
    for number, data in enumerate(owner.sensor):
        sensor = document.convert_kind(data, SENSORS, place := (*keys, "sensor", number))
        _check_on_board(sensor, model, document, place)
        _check_rider(sensor, model, document, place)
        model = _stating(model, "sensors", len(model.sensors), data)
        model = dataclasses.replace(model, sensors=(*model.sensors, sensor))
    return model


def _stating(model: Model, field: str, index: int, keys: Iterable[str]) -> Model:
    return dataclasses.replace(model, stated=model.stated | {(field, index, key) for key in keys})


def _check_on_board(part: Placed, model: Model, document: Document, keys: KeyPath) -> None:
    if (distance := part.pose.distance_to((0, 0))) > 3 * model.radius + 0.5:
        message = f"{table_name(keys)} is {distance:g} m from the robot's middle, far outside its body."
        raise document.error((*keys, "at"), f"{message} {METRES}")


def _check_rider(sensor: SensorTable, model: Model, document: Document, keys: KeyPath) -> None:
    if sensor.on is None:
        return
    if not sensor.can_turn:
        raise document.error(
            (*keys, "on"), f"a sensor of the kind '{sensor.kind}' cannot ride on a servo. Remove 'on'."
        )
    if sensor.on not in model.servos:
        names = list(filter(None, model.servos))
        advice = suggest(sensor.on, names) if names else f'Give a [[servo]] the line name = "{sensor.on}".'
        raise document.error((*keys, "on"), f"the robot has no servo called '{sensor.on}'. {advice}")


def _check_wheels(model: Model, document: Document, keys: KeyPath) -> None:
    if not any(wheel.driven for wheel in model.wheels):
        raise document.error(keys, "no wheel is driven, so the robot cannot move. Remove driven = false from one.")
    if all(wheel.steer_deg for wheel in model.wheels):
        raise document.error(keys, "every wheel steers. Leave 'steer_deg' out of the wheels of one axle.")
    if model.linkage and abs(model.linkage.length) < 1e-3:
        message = "the steered wheels are level with the fixed ones, so they cannot turn it. Move them along its x."
        raise document.error(keys, message)


def _overridden(model: Model, part: str, changes: dict[str, Any], document: Document, place: KeyPath) -> Model:
    def changed(table: T) -> T:
        values = msgspec.structs.asdict(table)
        if changes.keys() & _SHAPE_KEYS:
            values = {key: value for key, value in values.items() if key not in _SHAPE_KEYS}
        values |= changes
        if isinstance(table, Wheel) and model.linkage and not table.steer_deg:
            values["steer_deg"] = 0.0  # a car's lock is for the wheels that steer
        if isinstance(table, Placed) and isinstance(values["at"], tuple):
            x, y = values.pop("x", table.at[0]), values.pop("y", table.at[1])
            if isinstance(values.get("spread"), int | float):
                y = values.pop("spread") * table.at[1] / (_spread(model, part) or 1.0)
            values["at"] = (x, y)
        return document.convert(values, type(table), place)

    def if_named(table: T) -> T:
        return changed(table) if part in _names_of(table) else table

    tables: dict[str, Sequence[Table]] = {
        "motor": [model.motor],
        "tolerance": [model.tolerance],
        "sensors": model.sensors,
        "actuators": model.actuators,
    }
    for field, group in tables.items():
        for index in [index for index, table in enumerate(group) if part in _names_of(table)]:
            model = _stating(model, field, index, changes)
    groups: dict[str, Any] = {
        name: tuple(map(if_named, getattr(model, name))) for name in ("wheels", "sensors", "actuators")
    }
    return dataclasses.replace(
        model, body=if_named(model.body), motor=if_named(model.motor), tolerance=if_named(model.tolerance), **groups
    )


def value_of(model: Model, part: str, key: str) -> float:
    """The number that `override.PART.KEY` would replace; of the first, if there are several such parts."""
    table = _parts(model, part)[0]
    extras = {"x": table.at[0], "y": table.at[1], "spread": _spread(model, part)} if isinstance(table, Placed) else {}
    return float((asdict(table) | extras).get(key) or 0.0)


def _names_of(table: Table) -> list[str]:
    """What an override can call it: its kind, and its own name if it has one."""
    kind = table.kind if isinstance(table, SensorTable | ActuatorTable) else type(table).__name__.lower()
    return list(filter(None, (kind, asdict(table).get("name"))))


def _parts(model: Model, name: str = "") -> list[Table]:
    tables: list[Table] = [model.body, model.motor, model.tolerance, *model.wheels, *model.actuators, *model.sensors]
    return [table for table in tables if not name or name in _names_of(table)]


def _spread(model: Model, part: str) -> float:
    """How far to the side the outermost of these parts is."""
    return max(abs(table.at[1]) for table in _parts(model, part) if isinstance(table, Placed))
