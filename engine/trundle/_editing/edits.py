"""The editable things in a world, and functions that return the world's text after each kind of edit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
import tomlkit

from trundle._core.errors import InputError
from trundle._core.geometry import Point, Polygon, Pose, circle_corners
from trundle._core.tile_map import Cell
from trundle._editing.sections import dumps, parse, without_element
from trundle._editing.toml_values import add_table, inline, pop_value, remove_table, set_pose, set_value, tidy
from trundle._formats.tracks.track import RandomTrack
from trundle._formats.world import GoalTable, RefereeTable, Region, World
from trundle._things.ball import Ball
from trundle._things.light import Light
from trundle._things.patch import Patch

_SMALLEST = 0.005  # metres


@dataclass(frozen=True)
class Handle:
    kind: str  # its table's name in a world, or "goal", or "point" for a point of the track
    index: int
    pose: Pose
    outline: Polygon = ()  # in its own frame; a goal or a track's point has none
    is_round: bool = False
    parts: tuple[Polygon, ...] = ()  # of a line, whose outline is larger than it is
    grips: Polygon = ()  # the points by which it is resized or reshaped
    pivot: Point | None = None  # the hinge about which alone it can move

    @property
    def turns(self) -> bool:
        return self.kind in ("robot", "obstacle", "patch") and not self.is_round


def handles_of(text: str, world: World) -> list[Handle]:
    """Returns everything that can be dragged, topmost first."""
    track = expanded(text, world).get("track", {})
    scale = track.get("scale", 1.0)
    handles = [Handle("point", i, Pose(x * scale, y * scale)) for i, (x, y) in enumerate(track.get("points", ()))]
    if world.goal and world.task_has_goal:
        handles.append(Handle("goal", 0, Pose(*world.goal)))
    handles += [Handle("light", index, Pose(*light.at)) for index, light in enumerate(world.things_of(Light))]
    placed = (robot for robot in world.robots if not robot.is_scattered)
    handles += [Handle("robot", robot.table, robot.start, robot.model.outline) for robot in placed]
    for index, ball in enumerate(world.things_of(Ball)):
        handles.append(Handle("ball", index, Pose(*ball.at), circle_corners(ball.radius)))
    regions: list[Sequence[Region]] = [world.obstacles, world.things_of(Patch)]
    for index, region in (each for kind in regions for each in reversed(list(enumerate(kind)))):
        grips = ((0.0, region.circle),) if region.circle else region.line or region.outline
        parts = region.parts if region.line else ()
        handles.append(Handle(region.kind, index, region.pose, region.outline, bool(region.circle), parts, grips))
    return handles


def table_of(document: Any, handle: Handle) -> Any:
    return document["task"] if handle.kind == "goal" else document[handle.kind][handle.index]


def moved(text: str, world: World, handle: Handle, pose: Pose) -> str:
    document = expanded(text, world)
    if handle.kind == "goal":
        set_value(document["task"], "goal", tidy(pose.position))
    elif handle.kind == "point":
        track = document["track"]
        track["points"][handle.index] = tidy([value / track.get("scale", 1.0) for value in pose.position])
    else:
        set_pose(table_of(document, handle), pose, turns=handle.turns)
    return dumps(document)


def reshaping(region: Region, grip: int, to: Point) -> dict[str, Any]:
    """The keys that change when one of its grips is taken to a place. A box keeps its opposite corner."""
    x, y = region.pose.to_local(to)
    if region.circle:
        return {"circle": max(round(math.hypot(x, y), 4), _SMALLEST)}
    if region.box:
        far_x, far_y = region.outline[grip - 2]
        middle = region.pose.to_world(((x + far_x) / 2, (y + far_y) / 2))
        return {"box": tidy([max(abs(side), _SMALLEST) for side in (x - far_x, y - far_y)]), "at": tidy(middle)}
    points = [list(point) for point in region.line or region.outline]
    points[grip] = tidy((x, y))
    return {"line" if region.line else "polygon": points}


def region_of(world: World, handle: Handle) -> Region:
    return (world.obstacles if handle.kind == "obstacle" else world.things_of(Patch))[handle.index]


def with_keys(text: str, world: World, handle: Handle, keys: dict[str, Any]) -> str:
    table = table_of(document := expanded(text, world), handle)
    for key, value in keys.items():
        set_value(table, key, value)
    if "hinge" in table and "box" in keys:  # it keeps its place on the box
        shares = zip(table["hinge"], keys["box"], region_of(world, handle).box or (), strict=True)
        set_value(table, "hinge", tidy([along * new / old for along, new, old in shares]))
    return dumps(document)


def with_table(text: str, world: World, kind: str, keys: dict[str, Any]) -> str:
    add_table(document := expanded(text, world), kind, keys)
    return dumps(document)


def with_robot(text: str, world: World, at: Point) -> str:
    """Another like the first, with the same parts and the same script."""
    first = expanded(text, world)["robot"][0].unwrap()
    own = ("name", "at", "heading_deg", "count", "area", "color", "team")
    keys = {key: inline(value) for key, value in first.items() if key not in own}
    return with_table(text, world, "robot", keys | {"at": tidy(at)})


def with_goal(text: str, world: World, at: Point) -> str:
    """A world with no task gets that of reaching it."""
    document = expanded(text, world)
    if world.task is None:
        document["task"] = {"kind": "reach_goal"}
    elif not isinstance(world.task, GoalTable | RefereeTable):
        raise InputError(f"the task of this world, {world.task.kind}, has no use for a goal.")
    set_value(document["task"], "goal", tidy(at))
    return dumps(document)


def without(text: str, world: World, handle: Handle) -> str:
    document = expanded(text, world)
    if handle.kind == "goal":
        if document["task"].keys() - {"goal"} != {"kind"}:
            raise InputError("This world needs its goal.")
        remove_table(document, "task")
    elif handle.kind == "point":
        del document["track"]["points"][handle.index]
    elif (shorter := without_element(dumps(document), handle.kind, handle.index)) is not None:
        return shorter
    else:
        del document[handle.kind][handle.index]
    return dumps(document)


def painted(text: str, world: World, cells: set[Cell], mark: str) -> str:
    assert world.tiles is not None
    document = expanded(text, world)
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


def expanded(text: str, world: World) -> Any:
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
