"""Reads a robot model, and fits it with what a world adds or overrides."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

import msgspec

from trundle._errors import suggest
from trundle._loading.kinds import convert_kind
from trundle._loading.wiring import wired
from trundle._sensors import SENSORS
from trundle._spec.base import Placed, Table
from trundle._spec.document import Document
from trundle._spec.explain import METRES, KeyPath, table_name
from trundle._spec.model import Model, ModelFile, SensorTable
from trundle._spec.wiring import Wiring
from trundle._spec.world import RobotTable

T = TypeVar("T", bound=Table)

_SHAPE_KEYS = ("box", "circle", "polygon")


def read_model(document: Document) -> tuple[Model, str]:
    """The model, and its colour."""
    file = document.convert(document.data, ModelFile)
    sensors = _read_sensors(document, file.sensor, ())
    model = Model(
        document.path.stem, file.control_rate, file.body, file.motor, file.wheel, sensors, file.roller, Wiring()
    )
    _check_on_board(model.wheels, model, document, ("wheel",))
    _check_on_board(sensors, model, document, ("sensor",))
    return wired(model, file.wiring, document, ("wiring",)), file.color


def fit_model(model: Model, robot: RobotTable, document: Document, keys: KeyPath) -> Model:
    """`robot` stands at `keys` in `document`."""
    added = _read_sensors(document, robot.sensor, keys)
    _check_on_board(added, model, document, (*keys, "sensor"))
    model = dataclasses.replace(model, sensors=model.sensors + added)
    for part, changes in robot.override.items():
        place = (*keys, "override", part)
        if part not in (parts := _part_names(model)):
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

    return dataclasses.replace(
        model,
        body=changed(model.body) if part == "body" else model.body,
        motor=changed(model.motor) if part == "motor" else model.motor,
        roller=changed(model.roller) if part == "roller" and model.roller else model.roller,
        wheels=tuple(map(changed, model.wheels)) if part == "wheel" else model.wheels,
        sensors=tuple(changed(sensor) if part in (sensor.kind, sensor.name) else sensor for sensor in model.sensors),
    )


def value_of(model: Model, part: str, key: str) -> float:
    """The number that `override.PART.KEY` would replace; of the first, if there are several such parts."""
    table = _parts(model, part)[0]
    extras = {"x": table.at[0], "y": table.at[1], "spread": _spread(model, part)} if isinstance(table, Placed) else {}
    return float(extras.get(key, getattr(table, key, None)) or 0.0)


def _part_names(model: Model) -> list[str]:
    names = ["body", "motor", "wheel", "roller"] if model.roller else ["body", "motor", "wheel"]
    names += [sensor.kind for sensor in model.sensors] + [sensor.name for sensor in model.sensors if sensor.name]
    return list(dict.fromkeys(names))


def _parts(model: Model, part: str) -> Sequence[Table]:
    named: dict[str, Sequence[Table]] = {"body": [model.body], "motor": [model.motor], "wheel": model.wheels}
    named["roller"] = [model.roller] if model.roller else []
    return named.get(part) or [sensor for sensor in model.sensors if part in (sensor.kind, sensor.name)]


def _spread(model: Model, part: str) -> float:
    """How far to the side the outermost of these parts is."""
    return max(abs(table.at[1]) for table in _parts(model, part) if isinstance(table, Placed))


def _read_sensors(document: Document, tables: tuple[dict[str, Any], ...], keys: KeyPath) -> tuple[SensorTable, ...]:
    return tuple(
        convert_kind(document, table, SENSORS, (*keys, "sensor", number)) for number, table in enumerate(tables)
    )
