"""The things in a world that can be taken hold of, and what changing each does to the world's text."""

from dataclasses import dataclass
from typing import Any

import msgspec
import tomlkit

from trundle._core.geometry import Point, Polygon, Pose, circle_corners
from trundle._core.tile_map import Cell
from trundle._editing.toml_values import (
    add_table,
    point_list,
    pop_value,
    remove_table,
    set_pose,
    set_value,
    text_block,
    tidy,
)
from trundle._formats.track import RandomTrack
from trundle._formats.world import World
from trundle._things.ball import Ball


@dataclass(frozen=True)
class Handle:
    kind: str  # the name of its table in a world, or else goal, or point for one of a track's
    index: int
    pose: Pose
    outline: Polygon = ()  # in its own frame; a goal or a track's point has none
    is_round: bool = False

    @property
    def turns(self) -> bool:
        return self.kind in ("robot", "obstacle") and not self.is_round


def handles_of(text: str, world: World) -> list[Handle]:
    """The topmost first."""
    track = _spelt_out(text, world).get("track", {})
    scale = track.get("scale", 1.0)
    return [
        *(Handle("point", i, Pose(x * scale, y * scale)) for i, (x, y) in enumerate(track.get("points", ()))),
        *([Handle("goal", 0, Pose(*world.goal))] if world.goal and world.task and hasattr(world.task, "goal") else []),
        *(Handle("robot", i, robot.start, robot.model.outline) for i, robot in enumerate(world.robots)),
        *(
            Handle("ball", i, Pose(*ball.at), circle_corners(ball.radius))
            for i, ball in enumerate(world.things_of(Ball))
        ),
        *reversed(
            [Handle("obstacle", i, it.pose, it.outline, bool(it.circle)) for i, it in enumerate(world.obstacles)]
        ),
    ]


def moved(text: str, world: World, handle: Handle, pose: Pose) -> str:
    document = _spelt_out(text, world)
    if handle.kind == "goal":
        set_value(document["task"], "goal", tidy(pose.position))
    elif handle.kind == "point":
        track = document["track"]
        track["points"][handle.index] = tidy([value / track.get("scale", 1.0) for value in pose.position])
    else:
        set_pose(document[handle.kind][handle.index], pose, turns=handle.turns)
    return tomlkit.dumps(document)


def with_obstacle(text: str, world: World, shape: dict[str, Any], at: Point) -> str:
    document = _spelt_out(text, world)
    add_table(document, "obstacle", {**shape, "at": tidy(at)})
    return tomlkit.dumps(document)


def without(text: str, world: World, handle: Handle) -> str:
    document = _spelt_out(text, world)
    if handle.kind == "point":
        del document["track"]["points"][handle.index]
    else:
        remove_table(document, handle.kind, handle.index)
    return tomlkit.dumps(document)


def painted(text: str, world: World, cells: set[Cell], mark: str) -> str:
    assert world.tiles is not None
    document = _spelt_out(text, world)
    rows = [row.replace("S", " ") if mark == "S" else row for row in world.tiles.rows]
    for column, row in cells:
        rows[row] = rows[row][:column] + mark + rows[row][column + 1 :]
    document["tiles"].pop("file", None)
    set_value(document["tiles"], "map", text_block(rows))
    return tomlkit.dumps(document)


def _spelt_out(text: str, world: World) -> Any:
    """The document with each generator replaced by what it made for this seed, so that there is something to edit."""
    document: Any = tomlkit.parse(text)
    if "field" in document:
        remove_table(document, "field")
        for box in world.obstacles[len(document.get("obstacle", ())) :]:
            add_table(document, "obstacle", {"box": tidy(box.box or ())})
            set_pose(document["obstacle"][-1], box.pose)
        if world.goal and hasattr(world.task, "goal"):
            set_value(document["task"], "goal", tidy(world.goal))
    if "random_balls" in document:
        remove_table(document, "random_balls")
        for ball in world.things_of(Ball)[len(document.get("ball", ())) :]:
            add_table(document, "ball", {"color": ball.color, "at": tidy(ball.at), "radius": ball.radius})
    if (generator := pop_value(document.get("track", {}), "random")) is not None:
        track = document["track"]
        points = msgspec.convert(generator.unwrap(), RandomTrack).pick_points(bool(track.get("smooth")), world.seed)
        set_value(track, "points", point_list(points.tolist()))
    if world.tiles and pop_value(document["tiles"], "random") is not None:
        set_value(document["tiles"], "map", text_block(world.tiles.rows))
    return document
