"""Builds a world's baskets, and scatters its balls."""

import dataclasses
import math
from random import Random
from typing import Any

from trundle._geometry import Point, distance_to_polygon, placed
from trundle._spec.balls import BASKET_WALL, MARKER_COLOR, MARKER_RADIUS, Basket, RandomBalls
from trundle._spec.base import COLORS
from trundle._spec.document import Document
from trundle._spec.world import Obstacle, World

_BASKET_COLOR = "#8a6d4b"


def read_baskets(tables: dict[str, Any] | tuple[dict[str, Any], ...], document: Document) -> tuple[Basket, ...]:
    """There may be one [basket], or several [[basket]]."""
    if isinstance(tables, dict):
        return (document.convert(tables, Basket, ("basket",)),)
    return tuple(document.convert(table, Basket, ("basket", number)) for number, table in enumerate(tables))


def basket_walls(basket: Basket) -> list[Obstacle]:
    (depth, width), thick = basket.size, BASKET_WALL
    sides = [((-thick / 2, side * (width + thick) / 2), (depth + thick, thick)) for side in (1, -1)]
    return [
        *(
            Obstacle(box=size, at=basket.pose.to_world(at), heading_deg=basket.heading_deg, color=_BASKET_COLOR)
            for at, size in (((-(depth + thick) / 2, 0.0), (thick, width + 2 * thick)), *sides)
        ),
        *(Obstacle(circle=MARKER_RADIUS, at=at, color=COLORS[MARKER_COLOR]) for at in basket.markers),
    ]


def with_random_balls(world: World, table: RandomBalls) -> World:
    outlines = [solid.corners for solid in (*world.walls, *world.obstacles)]
    outlines += [placed(robot.model.outline, robot.start) for robot in world.robots]

    def is_clear(point: Point) -> bool:
        return (
            world.arena.holds(point)
            and all(math.dist(point, ball.at) >= table.spacing for ball in world.balls)
            and all(distance_to_polygon(point, outline) > 2 * table.radius for outline in outlines)
        )

    return dataclasses.replace(world, balls=(*world.balls, *table.pick_balls(is_clear, Random(f"{world.seed}:balls"))))
