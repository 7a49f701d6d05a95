"""Notes on what a world is allowed to say, but probably does not mean."""

import itertools
import math
from collections.abc import Iterator

from trundle._core.geometry import bounds_of, bounds_overlap, box_corners, distance_to_polygon
from trundle._formats.maps.maze import can_turn_in, has_path
from trundle._formats.maps.occupancy import Occupancy
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import METRES, KeyPath
from trundle._formats.tracks.track import Tape
from trundle._formats.world import WALL_THICKNESS, Obstacle, World
from trundle._loading.clearance import misplaced
from trundle._loading.file_tables import WorldFile
from trundle._loading.model_hints import model_notes
from trundle._tasks import GoalRushTable, LapsTable, ReachGoalTable
from trundle._things.basket import Basket
from trundle._things.lap_progress import usual_offset
from trundle._things.line import coverage_of
from trundle._things.patch import Patch

_MOST_NOTES = 10
_ROBOT_WIDTHS = 200  # a length beyond this many is more likely a slip than a plan


def unit_hints(file: WorldFile, world: World, document: Document) -> tuple[str, ...]:
    """Notes a length that seems to be in the wrong unit. One note is enough, as the rest will be alike."""
    width = 2 * max(robot.model.radius for robot in world.robots)
    for keys, what, length, usual in _lengths(file, world):
        if length > (usual or _ROBOT_WIDTHS * width):
            advice = "If it is in other units, give it a scale, such as 0.01." if keys == ("track",) else METRES
            note = f"note: {what} {length:g} m, and the robot is {width:.2f} m across. {advice}"
            return (str(document.error(keys, note)),)
    return ()


def other_hints(file: WorldFile, world: World, grid: Occupancy | None, document: Document) -> tuple[str, ...]:
    models = {robot.table: robot.model for robot in world.robots}
    notes = itertools.chain(
        [((), f"this file {document.encoding_advice}")] * bool(document.encoding_advice),
        misplaced(world, len(file.obstacle), document),
        _off_the_map(world, grid),
        _out_of_reach(world),
        _odd_shapes(file, world),
        [(("robot", table), note) for table, model in models.items() for note in dict.fromkeys(model_notes(model))],
    )
    return tuple(str(document.error(keys, f"note: {note}")) for keys, note in itertools.islice(notes, _MOST_NOTES))


def _out_of_reach(world: World) -> Iterator[tuple[KeyPath, str]]:
    track, advice = world.track, "The arena is centred on [0, 0]."
    if any(not world.arena.holds(basket.at) for basket in world.things_of(Basket)):
        yield ("basket",), f"a basket is outside the arena. {advice}"
    if world.maze and not all(can_turn_in(world.maze, robot.model.radius) for robot in world.robots):
        yield (
            ("maze", "cell"),
            "a robot is too large to turn in these cells. Choose a smaller model, or a larger 'cell'.",
        )
    if world.maze and not has_path(world.maze):
        yield ("maze", "file"), "this maze has no path from its start to a goal. Take out a wall to make one."
    if isinstance(track, Tape) and not all(map(world.arena.holds, (track.bounds[:2], track.bounds[2:]))):
        yield ("track",), f"the track leaves the arena. {advice}"
    if not isinstance(world.task, LapsTable):
        return
    for x, y in world.task.checkpoints:
        if not coverage_of(track, world.task.max_offset or usual_offset(track))(x, y):
            advice = "They are in metres, from the picture's middle."
            yield ("task", "checkpoints"), f"the checkpoint [{x:g}, {y:g}] is not near the line. {advice}"


def _odd_shapes(file: WorldFile, world: World) -> Iterator[tuple[KeyPath, str]]:
    floor = (
        bounds_of(box_corners(*world.arena.size), WALL_THICKNESS) if world.arena.size and world.arena.walled else None
    )
    for name, shapes in (("obstacle", file.obstacle), ("patch", file.patch)):
        for number, shape in enumerate(shapes):
            is_idle = not shape.name and not (isinstance(shape, Obstacle) and shape.mass)  # a referee may bring one in
            if floor and is_idle and not bounds_overlap(floor, bounds_of(shape.corners)):
                yield (name, number, "at"), f"this {name} is outside the arena, which is centred on [0, 0]. {METRES}"
            elif shape.width and shape.width > 0.99 and shape.line and shape.width > math.dist(*shape.line[:2]):
                yield (name, number, "width"), f"this line is {shape.width:g} m wide. {METRES}"
            elif isinstance(shape, Patch) and shape.line and is_idle and not shape.color and shape.friction is None:
                yield (name, number), 'no sensor sees this line. For tape, add color = "black".'
            elif isinstance(shape, Obstacle) and shape.hinge and distance_to_polygon(shape.hinge, shape.outline) > 0.1:
                yield (name, number, "hinge"), "this hinge is far from its obstacle. It is measured from the 'at'."


def _off_the_map(world: World, grid: Occupancy | None) -> Iterator[tuple[KeyPath, str]]:
    places: list[tuple[KeyPath, str, tuple[float, float]]] = [
        (("robot", robot.table, "at"), "the robot starts", robot.start.position) for robot in world.robots
    ]
    for keys, what, (x, y) in places + ([(("task", "goal"), "the goal is", world.goal)] if world.goal else []):
        if grid and not grid.is_mapped((x, y)) and (free := grid.free_place()):
            advice = f"There is free floor at [{free[0]:.2f}, {free[1]:.2f}], for example."
            yield keys, f"{what} at [{x:g}, {y:g}], outside the mapped building. {advice}"
        elif world.tiles and not world.track and not bounds_overlap(world.tiles.bounds, (x, y, x, y)):
            yield keys, f"{what} at [{x:g}, {y:g}], outside the tile map, which is centred on [0, 0]."


def _lengths(file: WorldFile, world: World) -> Iterator[tuple[KeyPath, str, float, float | None]]:
    """Where each is written, what it is, its value, and the most that is usual if that does not depend on the robot."""
    if file.arena.size:
        yield ("arena", "size"), "the arena's side is", max(file.arena.size), None
    for name, shapes in (("obstacle", file.obstacle), ("patch", file.patch)):
        for number, shape in enumerate(shapes):
            west, south, east, north = bounds_of(shape.outline)
            yield (name, number), f"this {name} measures", max(east - west, north - south), None
    if world.track and file.track:
        west, south, east, north = world.track.bounds
        if file.track.scale is None or not isinstance(world.track, Tape):
            yield ("track",), "the track spans", round(max(east - west, north - south), 1), None
        if world.road is None:
            yield ("track", "width"), "the line's width is", world.track.width, 0.99
    if world.goal and world.tiles is None:
        way = math.dist(world.goal, world.robots[0].start.position)
        yield ("task", "goal"), "the way to the goal is", round(way, 1), None
    if isinstance(world.task, ReachGoalTable | GoalRushTable):
        yield ("task", "tolerance"), "the tolerance is", world.task.tolerance, 1.99
