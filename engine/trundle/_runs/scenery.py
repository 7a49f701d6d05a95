"""Describes a world for the renderer."""

import io
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from msgspec.structs import asdict
from numpy.typing import NDArray

from trundle._core.colors import color_code
from trundle._core.frame import FloorImage, Patch, RobotLook, Scenery, SensorLook, Shape, Solid, Stroke, WheelLook
from trundle._core.geometry import Bounds, Point, bounds_of, box_corners
from trundle._core.inputs import ScriptSource
from trundle._formats.tracks import road
from trundle._formats.tracks.track import FloorPicture, Tape
from trundle._formats.world import RobotEntry, World

_LARGEST_WHOLE_VIEW = 60  # robot widths


def describe_world(world: World, sources: Sequence[ScriptSource | None], landmarks: list[Point]) -> Scenery:
    fixed = [obstacle for obstacle in world.obstacles if obstacle.is_scenery]
    track = world.track
    strokes = (
        [Stroke(tuple(map(tuple, s.tolist())), track.width) for s in track.strokes] if isinstance(track, Tape) else []
    )
    return Scenery(
        title=world.title,
        description=world.description,
        seed=world.seed,
        bounds=_view(world, landmarks),
        arena=world.arena.size,
        patches=tuple(filter(None, (thing.floor_look() for thing in world.things))),
        solids=(
            *(Solid(wall.shape, "wall", wall.code, wall.label) for wall in world.walls),
            *(Solid(obstacle.shape, "obstacle", obstacle.code, obstacle.label) for obstacle in fixed),
        ),
        objects=tuple(filter(None, (thing.look() for thing in world.movables))),
        robots=tuple(_look(entry, source) for entry, source in zip(world.robots, sources, strict=False)),
        tiles=_grid(world),
        strokes=tuple(strokes),
        images=(_image(255 - track.darkness, track.bounds),) if isinstance(track, FloorPicture) else (),
        floor_color=world.arena.color and color_code(world.arena.color),
        mat=None if world.mat is None else _image(world.mat, bounds_of(box_corners(*world.arena.size or (0, 0)))),
        road=tuple(map(_road_piece, world.road.pieces.tolist())) if world.road else (),
    )


def _road_piece(corners: list[complex]) -> Patch:
    return Patch(Shape(tuple((corner.real, corner.imag) for corner in corners)), None, road.COLOR)


def _grid(world: World) -> tuple[Bounds, float] | None:
    if world.maze:
        return world.maze.bounds, world.maze.cell
    return (world.tiles.bounds, world.tiles.size) if world.tiles else None


def _image(pixels: NDArray[np.uint8], bounds: Bounds) -> FloorImage:
    from PIL import Image

    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "PNG", compress_level=1)
    return FloorImage(png.getvalue(), bounds)


def _view(world: World, landmarks: list[Point]) -> Bounds:
    size = 2 * max(robot.model.radius for robot in world.robots)
    places = [*landmarks, *(robot.start.position for robot in world.robots)]
    if world.arena.size is not None:
        return bounds_of([*places, *box_corners(*world.arena.size)], 0.1)
    contents = [corner for thing in (*world.walls, *world.things) for corner in thing.corners]
    for floor in filter(None, (world.track, world.tiles)):
        contents += [floor.bounds[:2], floor.bounds[2:]]
    west, south, east, north = whole = bounds_of([*places, *contents], (1 if contents else 6) * size)
    if landmarks and max(east - west, north - south) > _LARGEST_WHOLE_VIEW * size:
        return bounds_of(places, 8 * size)
    return whole


def _look(entry: RobotEntry, source: ScriptSource | None) -> RobotLook:
    model = entry.model
    wheels = tuple(WheelLook(w.pose, w.radius, w.width or w.radius * 0.6, w.slant) for w in model.wheels)
    # A servo draws the sensors that ride on it.
    sensors = tuple(SensorLook(s.kind, s.pose, asdict(s).get("range") or 0.0) for s in model.sensors if s.on is None)
    return RobotLook(
        entry.name, entry.color, model.outline, wheels, sensors, PurePath(source.file).name if source else ""
    )
