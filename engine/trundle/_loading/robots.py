"""Turns a world's [[robot]] tables into robots with a model, a name, a colour and a place."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from trundle._core import limits
from trundle._core.colors import color_code
from trundle._core.geometry import Point, Pose, bounds_of
from trundle._files.bundled import Kind, NotFoundError, locate
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import KeyPath
from trundle._formats.robots.model import Model
from trundle._formats.tracks.course import Course
from trundle._formats.tracks.track import Tape
from trundle._formats.world import RobotEntry, World
from trundle._loading.file_tables import RobotTable
from trundle._loading.model import fit_model, read_model
from trundle._tasks import LapsTable

_TEAM_COLORS = ("blue", "orange", "purple", "teal", "pink", "yellow", "green", "red")
_GRID_STEP = 2.0  # lengths of the longest robot, from one place on a starting grid to the next


def read_robots(document: Document, tables: tuple[RobotTable, ...], world: World) -> tuple[RobotEntry, ...]:
    """`world` has all but its robots. Those that are scattered have no true place yet."""
    models: dict[str, tuple[Model, str]] = {}
    robots: dict[str, RobotEntry] = {}
    groups = list(dict.fromkeys(table.team or number for number, table in enumerate(tables)))
    is_alone = len(tables) == tables[0].count == 1
    for number, table in enumerate(tables):
        keys = ("robot", number)
        if table.model not in models:
            models[table.model] = read_model(Document(named_in("models", table.model, document, (*keys, "model"))))
        model, color = models[table.model]
        model = fit_model(model, table, document, keys)
        if table.team and color_code(table.team):
            color = table.team
        elif len(tables) > 1:
            color = _TEAM_COLORS[groups.index(table.team or number) % len(_TEAM_COLORS)]
        script = table.controller
        controller = None if script is None else named_in("controllers", script, document, (*keys, "controller"))
        code, start = color_code(table.color or color) or "", _start_pose(table, model, world)
        for copy in range(1, table.count + 1):
            if table.name:
                name = table.name if table.count == 1 else f"{table.name}-{copy}"
            else:
                name = model.name if is_alone else f"{model.name}-{len(robots) + 1}"
            if name in robots:
                raise document.error((*keys, "name"), f"two robots are called '{name}'. Rename one.")
            robots[name] = RobotEntry(
                name, model, code, start, controller, table.params, table.team, number, table.is_scattered
            )

    if isinstance(world.track, Tape) and world.road and not (world.maze or world.tiles):
        waiting = [robot for robot in robots.values() if not (tables[robot.table].at or tables[robot.table].area)]
        robots |= {robot.name: robot for robot in _on_grid(waiting, tables, Course(world.track))}

    rates = sorted({robot.model.control_rate for robot in robots.values()})
    if math.lcm(*rates) > limits.CONTROL_RATE:
        message = (
            f"the robots' control rates {rates} share no clock. Use rates that divide 1000, such as 20, 50 or 100."
        )
        raise document.error(("robot",), message)
    return tuple(robots.values())


def named_in(kind: Kind, name: str, document: Document, keys: KeyPath) -> Path:
    try:
        return locate(kind, name, document.path.parent)
    except NotFoundError as error:
        raise document.error(keys, str(error)) from None


def _on_grid(robots: list[RobotEntry], tables: tuple[RobotTable, ...], course: Course) -> Iterator[RobotEntry]:
    """Lines robots up on a walled track, one behind the other, and to the left and the right in turn."""
    boxes = [bounds_of(robot.model.outline) for robot in robots]
    step = _GRID_STEP * max((front - back for back, _, front, _ in boxes), default=0.0)
    pole = 0.0 if course.closed else step * (len(robots) - 1)  # an open track has no room behind its start
    for place, (robot, box) in enumerate(zip(robots, boxes, strict=True)):
        line, (left, right) = course.pose_at(pole - place * step), course.sides_at(pole - place * step)
        room = max(left + right - (box[3] - box[1]), 0.0) if len(robots) > 1 else 0.0
        aside = (left - right) / 2 + (-1) ** place * room / 4
        heading = tables[robot.table].heading_deg
        start = Pose(*line.to_world((0.0, aside)), line.heading if heading is None else math.radians(heading))
        yield replace(robot, start=start, is_scattered=False)


def _start_pose(table: RobotTable, model: Model, world: World) -> Pose:
    """Where its table puts it, or else where the maze, the tile map, the track or the task begins."""
    track, tiles, task = world.track, world.tiles, world.task
    heading = None if table.heading_deg is None else math.radians(table.heading_deg)
    if table.at is not None:
        return Pose(*table.at, heading or 0.0)
    if world.maze is not None:
        return Pose(*world.maze.centre(world.maze.start), math.pi / 2 if heading is None else heading)
    if tiles is not None and (tiles.start or track is None):
        # A map with no S, as the Moving AI ones are, starts it on the free tile nearest the middle.
        cells = [tiles.start] if tiles.start else tiles.cells_of(" ")
        centre = min(map(tiles.centre, cells), key=lambda point: math.hypot(*point), default=(0.0, 0.0))
        return Pose(*centre, -math.pi / 2 if heading is None else heading)
    checkpoints = task.checkpoints if isinstance(task, LapsTable) else ()
    course: Sequence[Point] = track.points[:2].tolist() if isinstance(track, Tape) else checkpoints
    if len(course) >= 2:
        line = Pose(*course[0], Pose(*course[0]).bearing_to(course[1]) if heading is None else heading)
        return Pose(*line.to_world((-model.nose[0], -model.nose[1])), line.heading)
    return Pose(heading=heading or 0.0)
