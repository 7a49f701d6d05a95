"""Turns a world's [[robot]] tables into robots with a model, a name, a colour and a place."""

import math
from collections.abc import Callable
from pathlib import Path

from trundle import _limits
from trundle._files.bundled import Kind, NotFoundError, locate
from trundle._geometry import Pose
from trundle._loading.model import fit_model, read_model
from trundle._spec.base import color_code
from trundle._spec.document import Document
from trundle._spec.explain import KeyPath
from trundle._spec.model import Model
from trundle._spec.world import RobotEntry, RobotTable

_TEAM_COLORS = ("blue", "orange", "purple", "teal", "pink", "yellow", "green", "red")


def read_robots(
    document: Document, tables: tuple[RobotTable, ...], place: Callable[[RobotTable, Model], Pose]
) -> tuple[RobotEntry, ...]:
    models: dict[str, tuple[Model, str]] = {}
    robots: dict[str, RobotEntry] = {}
    for number, table in enumerate(tables):
        keys = ("robot", number)
        if table.model not in models:
            models[table.model] = read_model(Document(_locate("models", table.model, document, (*keys, "model"))))
        model, color = models[table.model]
        model = fit_model(model, table, document, keys)
        name = table.name or (model.name if len(tables) == 1 else f"{model.name}-{number + 1}")
        if name in robots:
            raise document.error((*keys, "name"), f"two robots are called '{name}'. Rename one.")
        if len(tables) > 1:
            color = _TEAM_COLORS[number % len(_TEAM_COLORS)]
        controller = None
        if table.controller is not None:
            controller = _locate("controllers", table.controller, document, (*keys, "controller"))
        start = place(table, model)
        robots[name] = RobotEntry(name, model, color_code(table.color or color) or "", start, controller, table.params)

    rates = sorted({robot.model.control_rate for robot in robots.values()})
    if math.lcm(*rates) > _limits.CONTROL_RATE:
        message = (
            f"the robots' control rates {rates} share no clock. Use rates that divide 1000, such as 20, 50 or 100."
        )
        raise document.error(("robot",), message)
    return tuple(robots.values())


def _locate(kind: Kind, name: str, document: Document, keys: KeyPath) -> Path:
    try:
        return locate(kind, name, document.path.parent)
    except NotFoundError as error:
        raise document.error(keys, str(error)) from None
