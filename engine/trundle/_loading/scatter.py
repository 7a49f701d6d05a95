"""Picks clear places, by the seed, for robots that have a `count` or an `area`."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from trundle._core.geometry import Pose, bounds_of, distance_to_polygon
from trundle._formats.reading.document import Document
from trundle._formats.world import World
from trundle._loading.file_tables import RobotTable
from trundle._things.ball import Ball

_GAP = 0.01  # metres, at least, from everything else
_TRIES = 2000  # for each robot


def with_robots_scattered(world: World, tables: tuple[RobotTable, ...], document: Document) -> World:
    if not any(robot.is_scattered for robot in world.robots):
        return world
    outlines = world.solid_parts
    boxes = np.array([bounds_of(outline) for outline in outlines]).reshape(-1, 4)
    taken = [(*robot.start.position, robot.model.radius) for robot in world.robots if not robot.is_scattered]
    discs = np.array(taken + [(*ball.at, ball.radius) for ball in world.things_of(Ball)]).reshape(-1, 3)

    def is_clear(x: float, y: float, reach: float) -> bool:
        if not world.arena.holds((x, y)) or (np.hypot(discs[:, 0] - x, discs[:, 1] - y) < discs[:, 2] + reach).any():
            return False
        near = ((boxes[:, :2] - reach <= (x, y)) & (boxes[:, 2:] + reach >= (x, y))).all(axis=1)
        return all(distance_to_polygon((x, y), outlines[index]) >= reach for index in np.flatnonzero(near))

    random, robots = Random(f"{world.seed}:robots"), list(world.robots)
    for index, robot in enumerate(robots):
        if not robot.is_scattered:
            continue
        table, keys = tables[robot.table], ("robot", robot.table)
        if table.area is not None:
            west, south, east, north = bounds_of(table.area)
        elif world.arena.size is not None:
            east, north = (side / 2 for side in world.arena.size)
            west, south = -east, -north
        else:
            advice = "Give two opposite corners, such as area = [[-1, -1], [1, 1]]."
            raise document.error((*keys, "count"), f"[[robot]] needs an 'area' to scatter its robots in. {advice}")
        places = ((random.uniform(west, east), random.uniform(south, north)) for _ in range(_TRIES))
        if (place := next((place for place in places if is_clear(*place, robot.model.radius + _GAP)), None)) is None:
            placed = sum(other.table == robot.table for other in robots[:index])
            is_inside = world.arena.holds((west, south)) and world.arena.holds((east, north))
            advice = "Enlarge 'area', or lower 'count'." if is_inside else "Its 'area', in metres, leaves the arena."
            message = f"[[robot]] has room for only {placed} of its {table.count}. {advice}"
            raise document.error((*keys, "area" if table.area else "count"), message)
        heading = random.uniform(-math.pi, math.pi) if table.heading_deg is None else robot.start.heading
        robots[index] = replace(robot, start=Pose(*place, heading))
        discs = np.vstack((discs, (*place, robot.model.radius)))
    return replace(world, robots=tuple(robots))
