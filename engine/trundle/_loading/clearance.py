"""Refuses a robot or a ball that starts inside something, and notes other things that are out of place."""

from collections.abc import Iterator

from trundle._core.geometry import (
    Bounds,
    Polygon,
    bounds_of,
    bounds_overlap,
    contains,
    placed,
    polygons_overlap,
)
from trundle._formats.maps.maze import can_turn_in
from trundle._formats.reading.document import Document
from trundle._formats.reading.explain import KeyPath
from trundle._formats.world import World
from trundle._things.ball import Ball

_TOUCHING = 0.0005  # metres of overlap that count as resting against something


def check_starts(world: World, document: Document) -> None:
    solids: list[tuple[str, Polygon]] = [("a wall", wall.corners) for wall in world.walls]
    solids += [(f"obstacle number {n}", obstacle.corners) for n, obstacle in enumerate(world.obstacles, 1)]
    taken: list[tuple[str, Polygon, Bounds]] = [(name, corners, bounds_of(corners)) for name, corners in solids]
    for robot in world.robots:
        if robot.is_scattered:
            continue
        keys = ("robot", robot.table, "at")
        where = f"[[robot]] starts at [{robot.start.x:g}, {robot.start.y:g}]"
        if not world.arena.holds(robot.start.position):
            message = f"{where}, outside the arena, which is centred on [0, 0]. Change its 'at', which is in metres."
            raise document.error(keys, message)
        body = placed(robot.model.outline, robot.start)
        bounds = bounds_of(body)
        for name, corners, other_bounds in taken:
            if bounds_overlap(bounds, other_bounds) and _overlap(body, corners):
                if world.maze and not can_turn_in(world.maze, robot.model.radius):
                    advice = "Choose a smaller model, or a larger 'cell'."
                    raise document.error(keys, f"{where}, and is too large for the maze's cells. {advice}")
                raise document.error(keys, f"{where}, inside {name}. Move one of them, with 'at'.")
        taken.append((f"the robot '{robot.name}'", body, bounds))
    for number, ball in enumerate(world.things_of(Ball)):
        where, bounds = f"[[ball]] lies at [{ball.at[0]:g}, {ball.at[1]:g}]", bounds_of([ball.at])
        faults = [
            f"inside {name}" for name, shape, box in taken if bounds_overlap(bounds, box) and contains(shape, ball.at)
        ]
        if faults or not world.arena.holds(ball.at):
            place = faults[0] if world.arena.holds(ball.at) else "outside the arena"
            raise document.error(("ball", number, "at"), f"{where}, {place}. Change its 'at', which is in metres.")


def check_road_width(world: World, document: Document) -> None:
    """Every robot must fit between the walls of the track, all along it."""
    if (road := world.road) is None:
        return
    width, place = road.narrowest
    for robot in world.robots:
        _, right, _, left = bounds_of(robot.model.outline)
        if width <= left - right:
            fix = "Raise the table's widths, check their unit and 'scale'" if road.stations else "Raise 'width'"
            message = (
                f"[track] has its walls {width:.3g} m apart at {road.name_of(place)}, "
                f"and '{robot.name}' is {left - right:.3g} m wide. {fix}, or choose a smaller model."
            )
            raise document.error(("track", "width"), message)


def misplaced(world: World, listed_obstacles: int) -> Iterator[tuple[KeyPath, str]]:
    """Yields notes on things that are out of place. They are not errors, since released worlds may have them."""
    solids = [("a wall", wall) for wall in world.walls]
    solids += [(f"obstacle number {n}", obstacle) for n, obstacle in enumerate(world.obstacles, 1)]
    crates = [(n, crate) for n, crate in enumerate(world.obstacles[:listed_obstacles]) if crate.mass is not None]
    taken = [(name, solid, bounds_of(solid.corners)) for name, solid in solids] if crates or world.goal else []
    for number, crate in crates:
        bounds = bounds_of(crate.corners)
        near = ((name, solid) for name, solid, box in taken if solid is not crate and bounds_overlap(bounds, box))
        if not world.arena.holds(crate.at):
            yield ("obstacle", number, "at"), "this pushable obstacle is outside the arena. Change its 'at'."
        elif name := next((name for name, solid in near if _overlap(crate.corners, solid.corners)), None):
            advice = "It will be thrown out as the run starts. Move one of them, with 'at'."
            yield ("obstacle", number, "at"), f"this pushable obstacle overlaps {name}. {advice}"
    if goal := world.goal:
        fixed = (name for name, solid, _ in taken if solid.mass is None and contains(solid.corners, goal))
        if name := next(fixed, None):
            yield ("task", "goal"), f"the goal is inside {name}, where no robot can go. Move one of them."


def _overlap(a: Polygon, b: Polygon) -> bool:
    return polygons_overlap(a, b, _TOUCHING)
