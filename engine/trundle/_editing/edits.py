"""The editable things in a world, and functions that return the world's text after each kind of edit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
import tomlkit

from trundle._core.geometry import Point, Polygon, Pose, circle_corners
from trundle._core.tile_map import Cell
from trundle._editing.sections import dumps, parse, without_element
from trundle._editing.toml_values import add_table, pop_value, remove_table, set_pose, set_value, tidy
from trundle._formats.tracks.track import RandomTrack
from trundle._formats.world import World
from trundle._things.ball import Ball


@dataclass(frozen=True)
class Handle:
    kind: str  # its table's name in a world, or "goal", or "point" for a point of the track
    index: int
    pose: Pose
    outline: Polygon = ()  # in its own frame; a goal or a track's point has none
    is_round: bool = False

    @property
    def turns(self) -> bool:
        return self.kind in ("robot", "obstacle") and not self.is_round


def handles_of(text: str, world: World) -> list[Handle]:
    """Returns everything that can be dragged, topmost first."""
    track = _expanded(text, world).get("track", {})
    scale = track.get("scale", 1.0)
    handles = [Handle("point", i, Pose(x * scale, y * scale)) for i, (x, y) in enumerate(track.get("points", ()))]
    if world.goal and world.task_has_goal:
        handles.append(Handle("goal", 0, Pose(*world.goal)))
    placed = (robot for robot in world.robots if not robot.is_scattered)
    handles += [Handle("robot", robot.table, robot.start, robot.model.outline) for robot in placed]
    for index, ball in enumerate(world.things_of(Ball)):
        handles.append(Handle("ball", index, Pose(*ball.at), circle_corners(ball.radius)))
    for index, obstacle in reversed(list(enumerate(world.obstacles))):
        handles.append(Handle("obstacle", index, obstacle.pose, obstacle.outline, bool(obstacle.circle)))
    return handles


def moved(text: str, world: World, handle: Handle, pose: Pose) -> str:
    document = _expanded(text, world)
    if handle.kind == "goal":
        set_value(document["task"], "goal", tidy(pose.position))
    elif handle.kind == "point":
        track = document["track"]
        track["points"][handle.index] = tidy([value / track.get("scale", 1.0) for value in pose.position])
    else:
        set_pose(document[handle.kind][handle.index], pose, turns=handle.turns)
    return dumps(document)


def with_obstacle(text: str, world: World, shape: dict[str, Any], at: Point) -> str:
    document = _expanded(text, world)
    add_table(document, "obstacle", {**shape, "at": tidy(at)})
    return dumps(document)


def without(text: str, world: World, handle: Handle) -> str:
    document = _expanded(text, world)
    if handle.kind == "point":
        del document["track"]["points"][handle.index]
    elif (shorter := without_element(dumps(document), handle.kind, handle.index)) is not None:
        return shorter
    else:
        del document[handle.kind][handle.index]
    return dumps(document)


def painted(text: str, world: World, cells: set[Cell], mark: str) -> str:
    assert world.tiles is not None
    document = _expanded(text, world)
    rows = [row.replace("S", " ") if mark == "S" else row for row in world.tiles.rows]
    for column, row in cells:
        rows[row] = rows[row][:column] + mark + rows[row][column + 1 :]
    document["tiles"].pop("file", None)
    _set_tile_map(document, rows)
    return dumps(document)


def _set_tile_map(document: Any, rows: Sequence[str]) -> None:
    """Floor at the end of a row is written as dots, because editors strip trailing spaces."""
    lines = "\n".join(row.rstrip().ljust(len(row), ".") for row in rows)
    set_value(document["tiles"], "map", tomlkit.parse(f'map = """\n{lines}\n"""')["map"])


def _expanded(text: str, world: World) -> Any:
    """Parses the world, and replaces each random generator with its output for this seed, which can be edited."""
    document: Any = parse(text)
    if "field" in document:
        remove_table(document, "field")
        for box in world.obstacles[len(document.get("obstacle", ())) :]:
            add_table(document, "obstacle", {"box": tidy(box.box or ())})
            set_pose(document["obstacle"][-1], box.pose)
        if world.goal and world.task_has_goal:
            set_value(document["task"], "goal", tidy(world.goal))
    if "random_balls" in document:
        remove_table(document, "random_balls")
        for ball in world.things_of(Ball)[len(document.get("ball", ())) :]:
            add_table(document, "ball", {"color": ball.color, "at": tidy(ball.at), "radius": ball.radius})
    if (generator := pop_value(document.get("track", {}), "random")) is not None:
        track = document["track"]
        points = msgspec.convert(generator.unwrap(), RandomTrack).pick_points(bool(track.get("smooth")), world.seed)
        set_value(track, "points", tomlkit.item([tidy(point) for point in points]).multiline(True))
    if (generator := document.get("maze", {}).get("random", False)) is not False:
        kept = tomlkit.inline_table()
        kept.update({"seed": world.seed} | ({} if generator is True else generator.unwrap()))
        set_value(document["maze"], "random", kept)
    if world.tiles and pop_value(document["tiles"], "random") is not None:
        _set_tile_map(document, world.tiles.rows)
    return document
