"""Describes a world for the renderer."""

import io
import math
from collections.abc import Sequence
from pathlib import PurePath

from trundle._frame import (
    FloorImage,
    ObjectLook,
    Patch,
    RobotLook,
    Scenery,
    SensorLook,
    Shape,
    Solid,
    Stroke,
    WheelLook,
)
from trundle._geometry import Bounds, Point, bounds_of, box_corners, placed
from trundle._inputs import ScriptSource
from trundle._spec.balls import Ball, Basket
from trundle._spec.base import Shaped, color_code
from trundle._spec.model import Wheel
from trundle._spec.track import FloorPicture, Tape
from trundle._spec.world import Obstacle, Region, RobotEntry, World

_LARGEST_WHOLE_VIEW = 60  # robot widths


def describe_world(world: World, sources: Sequence[ScriptSource | None], landmarks: list[Point]) -> Scenery:
    fixed = [obstacle for obstacle in world.obstacles if obstacle.mass is None]
    track = world.track
    return Scenery(
        title=world.title,
        description=world.description,
        seed=world.seed,
        bounds=_view(world, landmarks),
        arena=world.arena.size,
        patches=(
            *(Patch(_in_place(patch), patch.friction, _color(patch), patch.label) for patch in world.patches),
            *map(_basket_floor, world.baskets),
        ),
        solids=(
            *(Solid(_in_place(wall), "wall", wall.color, wall.label) for wall in world.walls),
            *(Solid(_in_place(obstacle), "obstacle", _color(obstacle), obstacle.label) for obstacle in fixed),
        ),
        objects=tuple(map(_object_look, world.movables)),
        robots=tuple(_look(entry, source) for entry, source in zip(world.robots, sources, strict=True)),
        tiles=(world.tiles.bounds, world.tiles.size) if world.tiles else None,
        strokes=tuple(Stroke(tuple(map(tuple, s.tolist())), track.width) for s in track.strokes)
        if isinstance(track, Tape)
        else (),
        images=(_image(track),) if isinstance(track, FloorPicture) else (),
    )


def _object_look(thing: Obstacle | Ball) -> ObjectLook:
    if isinstance(thing, Ball):
        return ObjectLook("ball", Shape(radius=thing.radius), color_code(thing.color))
    shape = Shape(radius=thing.circle) if thing.circle else Shape(thing.outline)
    return ObjectLook("obstacle", shape, _color(thing), thing.label)


def _basket_floor(basket: Basket) -> Patch:
    return Patch(Shape(placed(box_corners(*basket.size), basket.pose)), 1.0, "#ecdfc4")


def _wheel_look(wheel: Wheel) -> WheelLook:
    slant = None if wheel.roller_deg is None else math.radians(wheel.roller_deg)
    return WheelLook(wheel.pose, wheel.radius, wheel.width or wheel.radius * 0.6, slant)


def _image(picture: FloorPicture) -> FloorImage:
    from PIL import Image

    png = io.BytesIO()
    Image.fromarray(255 - picture.darkness).save(png, "PNG", compress_level=1)
    return FloorImage(png.getvalue(), picture.bounds)


def _view(world: World, landmarks: list[Point]) -> Bounds:
    size = 2 * max(robot.model.radius for robot in world.robots)
    places = [*landmarks, *(robot.start.position for robot in world.robots)]
    if world.arena.size is not None:
        return bounds_of([*places, *box_corners(*world.arena.size)], 0.1)
    contents = [corner for thing in (*world.walls, *world.obstacles, *world.patches) for corner in thing.corners]
    contents += [ball.at for ball in world.balls]
    for floor in filter(None, (world.track, world.tiles)):
        contents += [floor.bounds[:2], floor.bounds[2:]]
    west, south, east, north = whole = bounds_of([*places, *contents], (1 if contents else 6) * size)
    if landmarks and max(east - west, north - south) > _LARGEST_WHOLE_VIEW * size:
        return bounds_of(places, 8 * size)
    return whole


def _in_place(table: Shaped) -> Shape:
    return Shape(centre=table.at, radius=table.circle) if table.circle else Shape(table.corners)


def _color(region: Region) -> str | None:
    return region.color and color_code(region.color)


def _look(entry: RobotEntry, source: ScriptSource | None) -> RobotLook:
    roller = entry.model.roller
    return RobotLook(
        entry.name,
        entry.color,
        entry.model.outline,
        tuple(map(_wheel_look, entry.model.wheels)),
        tuple(SensorLook(sensor.kind, sensor.pose) for sensor in entry.model.sensors),
        PurePath(source.file).name if source else "",
        (roller.pose.to_world((0, roller.width / 2)), roller.pose.to_world((0, -roller.width / 2))) if roller else None,
    )
