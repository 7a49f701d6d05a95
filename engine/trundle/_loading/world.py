"""Reads a world file, and runs its generators for one seed."""

import dataclasses
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trundle._core.colors import color_code
from trundle._core.errors import InputError, closest
from trundle._files.bundled import bundled_names, locate
from trundle._files.paths import find_file
from trundle._files.pictures import read_picture, stretched_over
from trundle._formats.maps.maze import maze_walls, read_maze
from trundle._formats.maps.obstacle_field import Field
from trundle._formats.maps.occupancy import read_occupancy
from trundle._formats.maps.tiles import read_tiles, tile_walls
from trundle._formats.maps.wall_blocks import walls_of
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import METRES
from trundle._formats.reading.tables import RuleError
from trundle._formats.tracks.road_walls import road_walls
from trundle._formats.tracks.track import Tape, read_track
from trundle._formats.world import (
    WALL_THICKNESS,
    Arena,
    GoalTable,
    Obstacle,
    RefereeTable,
    TaskTable,
    ThingTable,
    World,
)
from trundle._loading.clearance import check_road_width, check_starts
from trundle._loading.file_tables import WorldFile
from trundle._loading.hints import other_hints, unit_hints
from trundle._loading.robots import named_in, read_robots
from trundle._loading.scatter import with_robots_scattered
from trundle._tasks import TASKS
from trundle._things.ball import Ball, with_random_balls
from trundle._things.basket import read_baskets

_START_CLEARANCE = 0.03


def load_world(name: str, seed: int = 0) -> World:
    """`name` is a bundled name or a path."""
    return read_world(open_document(locate("worlds", name)), seed)


def open_document(path: Path) -> Document:
    if path.suffix.lower() in (".py", ".ino"):
        twin = path.with_suffix(".toml")
        command = f"trundle play {twin}" if twin.is_file() else f"trundle play obstacles -c {path}"
        raise InputError(f"this is a script, and a world belongs here. Try: {command}", path)
    return Document(path)


def read_world(document: Document, seed: int) -> World:
    if is_model(document):
        raise document.error((), "this is a robot model, not a world. Name it as the model of a world's [[robot]].")
    file = document.convert(document.data, WorldFile)
    task = None if file.task is None else _read_task(file.task, document)
    with _blaming(document, "track"):
        track = None if file.track is None else read_track(file.track, document, seed)
    things = (*_in_file_order(file, document), *read_baskets(file.basket, document))
    walls = [*_arena_walls(file.arena), *(wall for thing in things for wall in thing.walls())]
    with _blaming(document, "track"):
        walls += road_walls(track.road) if isinstance(track, Tape) and track.road else []
    with _blaming(document, "tiles"):
        tiles = None if file.tiles is None else read_tiles(file.tiles, document, seed)
        walls += tile_walls(tiles) if tiles else []
    with _blaming(document, "occupancy"):
        grid = None if file.occupancy is None else read_occupancy(file.occupancy, document)
        walls += walls_of(grid.solid, grid.size, grid.corner) if grid else []
    maze = None if file.maze is None else read_maze(file.maze, document, seed)
    walls += maze_walls(maze) if maze else []
    world = World(
        path=document.path,
        seed=seed,
        title=file.title or document.path.stem,
        description=file.description,
        player_hints=tuple(filter(str.strip, [file.hint] if isinstance(file.hint, str) else file.hint)),
        arena=file.arena,
        walls=tuple(walls),
        things=things,
        robots=(),
        task=task,
        referee=_referee_of(task, document),
        maze=maze,
        has_map=grid is not None,
        mat=_read_mat(file.arena, document),
        track=track,
        tiles=tiles,
        goal=task.goal if isinstance(task, GoalTable | RefereeTable) else None,
    )
    world = dataclasses.replace(world, robots=read_robots(document, file.robot, world))
    check_road_width(world, document)
    world = with_robots_scattered(world, file.robot, document)
    _check_names(file, world, document)
    if file.field is not None:
        with _blaming(document, "field"):
            world = _with_field(world, file.field)
    if file.random_balls is not None:
        with _blaming(document, "random_balls"):
            world = with_random_balls(world, file.random_balls)
    hints = unit_hints(file, world, document)
    try:
        check_starts(world, document)
    except InputError as error:
        error.args = (f"{error} {METRES}",) if hints else error.args
        raise
    if isinstance(task, TaskTable):
        with _blaming(document, "task"):
            TASKS[task.kind].check(task, world)
    return dataclasses.replace(world, hints=hints + other_hints(file, world, grid, document))


def is_model(document: Document) -> bool:
    return "robot" not in document.data and bool(document.data.keys() & {"body", "motor", "wheel"})


def _read_task(data: dict[str, Any], document: Document) -> TaskTable | RefereeTable:
    if "referee" in data and "kind" in data:
        raise document.error(("task", "kind"), "[task] has both 'kind' and 'referee'. Keep one of them.")
    if "kind" not in data and any(closest(key, ["referee"]) for key in data):
        return document.convert(data, RefereeTable, ("task",))
    if "kind" not in data:
        message = f"[task] needs the key 'kind': one of {', '.join(TASKS)}. Or name a script as its 'referee'."
        raise document.error(("task",), message)
    if data["kind"] in bundled_names("referees"):
        raise document.error(("task", "kind"), f'that is a referee. Write referee = "{data["kind"]}".')
    table: TaskTable = document.convert_kind(data, TASKS, ("task",))
    return table


def _referee_of(task: TaskTable | RefereeTable | None, document: Document) -> Path | None:
    if not isinstance(task, RefereeTable):
        return None
    keys = ("task", "referee")
    if task.referee in TASKS and not find_file(f"{task.referee}.py", document.path.parent):
        raise document.error(keys, f'that is a kind of task. Write kind = "{task.referee}".')
    if (path := named_in("referees", task.referee, document, keys)).suffix.lower() != ".py":
        raise document.error(keys, f"a referee is a Python script, and '{task.referee}' is not. Name a .py file.")
    return path


def _read_mat(arena: Arena, document: Document) -> NDArray[np.uint8] | None:
    if arena.image is None or arena.size is None:
        return None
    picture = read_picture(document.named_file(arena.image, ("arena", "image")))
    return np.asarray(stretched_over(picture, arena.size, color_code(arena.color or "white") or ""))


def _check_names(file: WorldFile, world: World, document: Document) -> None:
    """A referee finds things and robots by name, so no two may share one."""
    taken = {robot.name for robot in world.robots}
    for kind in ("patch", "obstacle", "ball", "light"):
        for number, table in enumerate(getattr(file, kind)):
            if table.name in taken:
                raise document.error((kind, number, "name"), f"two things are called '{table.name}'. Rename one.")
            taken.update([table.name] * bool(table.name))


@contextmanager
def _blaming(document: Document, table: str) -> Iterator[None]:
    try:
        yield
    except RuleError as rule:
        raise document.error((table, rule.key or ""), f"[{table}] {rule}") from None


def _in_file_order(file: WorldFile, document: Document) -> list[ThingTable]:
    arrays = ((name, getattr(file, name)) for name in file.__struct_fields__)
    tables = {
        name: iter(array)
        for name, array in arrays
        if type(array) is tuple and array and isinstance(array[0], ThingTable)
    }
    return [next(tables[name]) for name in document.order_of(*tables)]


def _arena_walls(arena: Arena) -> tuple[Obstacle, ...]:
    if arena.size is None or not arena.walled:
        return ()
    (width, depth), thick = arena.size, WALL_THICKNESS
    return (
        *(Obstacle(box=(width + 2 * thick, thick), at=(0.0, side * (depth + thick) / 2)) for side in (-1, 1)),
        *(Obstacle(box=(thick, depth + 2 * thick), at=(side * (width + thick) / 2, 0.0)) for side in (-1, 1)),
    )


def _with_field(world: World, field: Field) -> World:
    random = Random(f"{world.seed}:boxes")
    start = world.robots[0].start.position
    goal = world.goal or field.pick_goal(start, world.arena.holds, random)
    keep_clear = [(robot.start.position, robot.model.radius + _START_CLEARANCE) for robot in world.robots]
    keep_clear += [(ball.at, ball.radius) for ball in world.things_of(Ball)]
    boxes = field.pick_boxes(start, [*keep_clear, (goal, field.goal_clearance)], random)
    added = [Obstacle(box=size, at=pose.position, heading_deg=math.degrees(pose.heading)) for size, pose in boxes]
    return dataclasses.replace(world, things=(*world.things, *added), goal=goal)
