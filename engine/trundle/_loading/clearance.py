"""Refuses a robot or a ball that starts inside something, and notes other things that are out of place."""

from collections.abc import Iterator

import numpy as np

from trundle._core.geometry import (
    Bounds,
    Point,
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
from trundle._formats.world import Obstacle, World
from trundle._things.ball import Ball
from trundle._things.light import Light

_TOUCHING = 0.0005  # metres of overlap that count as resting against something


class _Solids:
    """The parts of a world's walls and obstacles, by where they are."""

    def __init__(self, world: World, document: Document) -> None:
        self._document = document
        solids = enumerate((*world.walls, *world.obstacles), -len(world.walls))
        self._parts = [(number, solid, part) for number, solid in solids for part in solid.placed_parts]
        self._bounds = np.array([bounds_of(part) for _, _, part in self._parts]).reshape(-1, 4).T.copy()

    def near(self, corners: Polygon) -> Iterator[tuple[str, Obstacle, Polygon]]:
        """Each comes with the words for its solid."""
        (west, south, east, north), (wests, souths, easts, norths) = bounds_of(corners), self._bounds
        for index in np.flatnonzero((wests <= east) & (souths <= north) & (easts >= west) & (norths >= south)).tolist():
            number, solid, part = self._parts[index]
            yield "a wall" if number < 0 else self._document.words_for("obstacle", number), solid, part


def check_starts(world: World, document: Document) -> None:
    solids, robots = _Solids(world, document), list[tuple[str, Polygon, Bounds]]()

    def near(corners: Polygon) -> Iterator[tuple[str, Polygon]]:
        yield from ((name, part) for name, _, part in solids.near(corners))
        bounds = bounds_of(corners)
        yield from ((name, body) for name, body, box in robots if bounds_overlap(bounds, box))

    for robot in world.robots:
        if robot.is_scattered:
            continue
        keys = ("robot", robot.table, "at")
        where = f"[[robot]] starts at [{robot.start.x:g}, {robot.start.y:g}]"
        if not world.arena.holds(robot.start.position):
            message = f"{where}, outside the arena, which is centred on [0, 0]. Change its 'at', which is in metres."
            raise document.error(keys, message)
        body = placed(robot.model.outline, robot.start)
        for name, corners in near(body):
            if _overlap(body, corners):
                if world.maze and not can_turn_in(world.maze, robot.model.radius):
                    advice = "Choose a smaller model, or a larger 'cell'."
                    raise document.error(keys, f"{where}, and is too large for the maze's cells. {advice}")
                raise document.error(keys, f"{where}, inside {name}. Move one of them, with 'at'.")
        robots.append((f"the robot '{robot.name}'", body, bounds_of(body)))
    for number, ball in enumerate(world.things_of(Ball)):
        where = f"[[ball]] lies at [{ball.at[0]:g}, {ball.at[1]:g}]"
        faults = [f"inside {name}" for name, shape in near((ball.at,)) if contains(shape, ball.at)]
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


def misplaced(world: World, listed_obstacles: int, document: Document) -> Iterator[tuple[KeyPath, str]]:
    """Yields notes on things that are out of place. They are not errors, since released worlds may have them."""
    listed = enumerate(world.obstacles[:listed_obstacles])
    crates = [(number, crate) for number, crate in listed if crate.mass is not None and crate.hinge is None]
    lights = world.things_of(Light)
    if not (crates or lights or world.goal):
        return
    solids = _Solids(world, document)
    for number, crate in crates:
        met = (
            name
            for own in crate.placed_parts
            for name, solid, part in solids.near(own)
            if solid is not crate and _overlap(own, part)
        )
        if not world.arena.holds(crate.pose.to_world(crate.line[0]) if crate.line else crate.at):
            yield ("obstacle", number, "at"), "this pushable obstacle is outside the arena. Change its 'at'."
        elif name := next(met, None):
            advice = "It will be thrown out as the run starts. Move one of them, with 'at'."
            yield ("obstacle", number, "at"), f"this pushable obstacle overlaps {name}. {advice}"

    def fixed_at(place: Point) -> str | None:
        near = solids.near((place,))
        return next((name for name, solid, part in near if solid.mass is None and contains(part, place)), None)

    for number, light in enumerate(lights):
        if name := fixed_at(light.at):
            yield ("light", number, "at"), f"this light is inside {name}, which hides it. Move one of them."
    if world.goal and (name := fixed_at(world.goal)):
        yield ("task", "goal"), f"the goal is inside {name}, where no robot can go. Move one of them."


def _overlap(a: Polygon, b: Polygon) -> bool:
    return polygons_overlap(a, b, _TOUCHING)
