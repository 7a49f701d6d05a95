"""Reads a robot model, and fits it with what a world adds or overrides."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

import msgspec

from trundle._arduino.wiring_check import wired
from trundle._core.errors import suggest
from trundle._formats.document import Document
from trundle._formats.explain import METRES, KeyPath, table_name
from trundle._formats.model import Model, SensorTable
from trundle._formats.tables import Placed, Table
from trundle._loading.file_tables import ModelFile, RobotTable
from trundle._parts.actuators import ACTUATORS
from trundle._parts.sensors import SENSORS

T = TypeVar("T", bound=Table)

_SHAPE_KEYS = ("box", "circle", "polygon")


def read_model(document: Document) -> tuple[Model, str]:
    """The model, and its colour."""
    file = document.convert(document.data, ModelFile)
    sensors = _read_sensors(document, file.sensor, ())
    actuators = tuple(filter(None, (getattr(file, kind) for kind in ACTUATORS)))
    model = Model(document.path.stem, file.control_rate, file.body, file.motor, file.wheel, sensors, actuators)
    _check_on_board(model.wheels, model, document, ("wheel",))
    _check_on_board(sensors, model, document, ("sensor",))
    return wired(model, file.wiring, document, ("wiring",)), file.color


def fit_model(model: Model, robot: RobotTable, document: Document, keys: KeyPath) -> Model:
    """Applies a [[robot]] table's overrides and added sensors to its model. The table is at `keys`."""
    added = _read_sensors(document, robot.sensor, keys)
    _check_on_board(added, model, document, (*keys, "sensor"))
    model = dataclasses.replace(model, sensors=model.sensors + added)
    for part, changes in robot.override.items():
        place = (*keys, "override", part)
        if part not in (parts := dict.fromkeys(name for table in _parts(model) for name in _names_of(table))):
            raise document.error(place, f"the robot has no '{part}' to override. {suggest(part, parts)}")
        if not isinstance(changes, dict):
            raise document.error(place, f"the override of '{part}' must be a table: override.{part}.KEY = VALUE")
        if "kind" in changes:
            raise document.error(place, "a sensor's kind cannot be overridden. Add a [[robot.sensor]] instead.")
        model = _overridden(model, part, changes, document, place)
    return wired(model, robot.wiring, document, (*keys, "wiring"))


def _check_on_board(parts: Sequence[Placed], model: Model, document: Document, keys: KeyPath) -> None:
    for number, part in enumerate(parts):
        if (distance := part.pose.distance_to((0, 0))) > 3 * model.radius + 0.5:
            message = f"{table_name((*keys, number))} is {distance:g} m from the robot's middle, far outside its body."
            raise document.error((*keys, number, "at"), f"{message} {METRES}")


def _overridden(model: Model, part: str, changes: dict[str, Any], document: Document, place: KeyPath) -> Model:
    def changed(table: T) -> T:
        values = msgspec.structs.asdict(table)
        if changes.keys() & _SHAPE_KEYS:
            values = {key: value for key, value in values.items() if key not in _SHAPE_KEYS}
        values |= changes
        if isinstance(table, Placed) and isinstance(values["at"], tuple):
            x, y = values.pop("x", table.at[0]), values.pop("y", table.at[1])
            if isinstance(values.get("spread"), int | float):
                y = values.pop("spread") * table.at[1] / (_spread(model, part) or 1.0)
            values["at"] = (x, y)
        return document.convert(values, type(table), place)

    def if_named(table: T) -> T:
        return changed(table) if part in _names_of(table) else table

    groups: dict[str, Any] = {
        name: tuple(map(if_named, getattr(model, name))) for name in ("wheels", "sensors", "actuators")
    }
    return dataclasses.replace(model, body=if_named(model.body), motor=if_named(model.motor), **groups)


def value_of(model: Model, part: str, key: str) -> float:
    """The number that `override.PART.KEY` would replace; of the first, if there are several such parts."""
    table = _parts(model, part)[0]
    extras = {"x": table.at[0], "y": table.at[1], "spread": _spread(model, part)} if isinstance(table, Placed) else {}
    return float(extras.get(key, getattr(table, key, None)) or 0.0)


def _names_of(table: Table) -> list[str]:
    """What an override can call it: its kind, and its own name if it has one."""
    return list(filter(None, (getattr(table, "kind", type(table).__name__.lower()), getattr(table, "name", ""))))


def _parts(model: Model, name: str = "") -> list[Table]:
    tables: list[Table] = [model.body, model.motor, *model.wheels, *model.actuators, *model.sensors]
    return [table for table in tables if not name or name in _names_of(table)]


def _spread(model: Model, part: str) -> float:
    """How far to the side the outermost of these parts is."""
    return max(abs(table.at[1]) for table in _parts(model, part) if isinstance(table, Placed))


def _read_sensors(document: Document, tables: tuple[dict[str, Any], ...], keys: KeyPath) -> tuple[SensorTable, ...]:
    return tuple(
        document.convert_kind(table, SENSORS, (*keys, "sensor", number)) for number, table in enumerate(tables)
    )
