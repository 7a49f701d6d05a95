"""Turns a world's [[robot]] tables into robots with a model, a name, a colour and a place."""

import math
from pathlib import Path

from trundle._core import limits
from trundle._core.colors import color_code
from trundle._core.geometry import Point, Pose
from trundle._core.tile_map import TileMap
from trundle._files.bundled import Kind, NotFoundError, locate
from trundle._formats.document import Document
from trundle._formats.explain import KeyPath
from trundle._formats.model import Model
from trundle._formats.track import Tape, Track
from trundle._formats.world import RobotEntry, TaskTable
from trundle._loading.file_tables import RobotTable
from trundle._loading.model import fit_model, read_model

_TEAM_COLORS = ("blue", "orange", "purple", "teal", "pink", "yellow", "green", "red")


def read_robots(
    document: Document,
    tables: tuple[RobotTable, ...],
    track: Track | None,
    tiles: TileMap | None,
    task: TaskTable | None,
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
        script = table.controller
        controller = None if script is None else _locate("controllers", script, document, (*keys, "controller"))
        start = _start_pose(table, model, track, tiles, task)
        robots[name] = RobotEntry(name, model, color_code(table.color or color) or "", start, controller, table.params)

    rates = sorted({robot.model.control_rate for robot in robots.values()})
    if math.lcm(*rates) > limits.CONTROL_RATE:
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


def _start_pose(
    table: RobotTable, model: Model, track: Track | None, tiles: TileMap | None, task: TaskTable | None
) -> Pose:
    """Where its table puts it, or else where the tile map, the track or the task begins."""
    heading = None if table.heading_deg is None else math.radians(table.heading_deg)
    if table.at is not None:
        return Pose(*table.at, heading or 0.0)
    if tiles is not None and (tiles.start or track is None):
        # A map with no S, as the Moving AI ones are, starts it on the free tile nearest the middle.
        cells = [tiles.start] if tiles.start else tiles.cells_of(" ")
        centre = min(map(tiles.centre, cells), key=lambda point: math.hypot(*point), default=(0.0, 0.0))
        return Pose(*centre, -math.pi / 2 if heading is None else heading)
    course: list[Point] = track.points[:2].tolist() if isinstance(track, Tape) else getattr(task, "checkpoints", [])
    if len(course) >= 2:
        line = Pose(*course[0], Pose(*course[0]).bearing_to(course[1]) if heading is None else heading)
        return Pose(*line.to_world((-model.nose[0], -model.nose[1])), line.heading)
    return Pose(heading=heading or 0.0)
