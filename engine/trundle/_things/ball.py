"""A ball, which rolls, slows down and bounces; and the generator that scatters balls."""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Annotated, ClassVar

from msgspec import Meta
from msgspec.structs import force_setattr

from trundle._core import limits
from trundle._core.colors import color_code
from trundle._core.frame import ObjectLook, Shape
from trundle._core.geometry import Point, Polygon, distance_to_polygon, placed
from trundle._formats.reading.tables import (
    Fraction,
    Length,
    Mass,
    Place,
    RuleError,
    Shaped,
    Table,
    check_color,
    plain_color,
)
from trundle._formats.world import ThingTable, World
from trundle._physics.ground import Ground
from trundle._physics.shapes import GRAVITY
from trundle._physics.thing import Thing
from trundle._things.basket import Basket

_PADDING_FRICTION = 0.25  # a basket's floor is soft, so that it keeps what rolls in
_Radius = Annotated[float, Meta(ge=0.005, le=1)]
_Speed = Annotated[float, Meta(ge=-50, le=50)]


class Ball(Table, ThingTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "ball"
    color: str
    name: str = ""
    at: Place = (0.0, 0.0)
    radius: _Radius = 0.037
    mass: Mass = 0.1
    velocity: tuple[_Speed, _Speed] = (0.0, 0.0)
    bounce: Fraction = 0.6
    rolling_friction: Fraction = 0.03

    def __post_init__(self) -> None:
        force_setattr(self, "color", plain_color(self.color))

    @property
    def corners(self) -> Polygon:
        return (self.at,)

    @property
    def sights(self) -> list[tuple[Point, float]]:
        return [((0.0, 0.0), self.radius)]

    def look(self) -> ObjectLook:
        return ObjectLook(RollingBall.kind, Shape(radius=self.radius), color_code(self.color))

    def build(self, ground: Ground) -> "RollingBall":
        return RollingBall(ground, self)


class RollingBall(Thing):
    kind = "ball"
    rolls = True
    color: str
    _was_at: Point

    def __init__(self, ground: Ground, table: Ball) -> None:
        super().__init__(ground, Shaped(circle=table.radius, at=table.at), table.mass, table.color)
        self.body.velocity = table.velocity
        self.radius = table.radius
        self._table = table
        self._baskets = ground.world.things_of(Basket)
        self.after_teleport()

    def before_tick(self) -> int:
        """It may move half of its radius in a step."""
        return math.ceil(2 * self.speed * self.ground.dt / self.radius)

    def after_step(self) -> None:
        """A heavy robot can squeeze a light ball deep into a wall. Its centre is never let in, so it comes back."""
        if self.holder or (place := self.position()) == self._was_at:
            return
        if self.ground.meets_wall(self._was_at, place):
            self.body.position, self.body.velocity = self._was_at, (0, 0)
        else:
            self._was_at = place
            if self._baskets:
                self._feel_floor()

    def after_teleport(self) -> None:
        super().after_teleport()
        self._was_at = self.position()
        self._feel_floor()

    def _feel_floor(self) -> None:
        self.basket = None if self.holder else next((b for b in self._baskets if b.holds(self._was_at)), None)
        self.bounce = 0.0 if self.basket else self._table.bounce
        self.set_drag((_PADDING_FRICTION if self.basket else self._table.rolling_friction) * self._table.mass * GRAVITY)


class RandomBalls(Table, frozen=True, kw_only=True):
    count: dict[str, Annotated[int, Meta(ge=0, le=limits.BALLS)]]  # by colour
    area: tuple[Place, Place]  # two opposite corners
    spacing: Length = 0.5
    radius: _Radius = 0.037
    symmetric: bool = False

    def __post_init__(self) -> None:
        for color in self.count:
            check_color(color)
        if self.symmetric and (len(self.count) != 2 or len(set(self.count.values())) != 1):
            raise RuleError("needs as many balls of one colour as of one other to be symmetric.", "symmetric")

    def pick_balls(self, is_clear: Callable[[Point], bool], random: Random) -> list[Ball]:
        """A symmetric layout has each ball's opposite across the origin, in the other colour."""
        colors = list(self.count)
        teams = (
            [colors] * self.count[colors[0]] if self.symmetric else [[c] for c in colors for _ in range(self.count[c])]
        )
        (west, south), (east, north) = self.area
        spacing = max(self.spacing, 2 * self.radius)
        for _ in range(20):
            balls: list[Ball] = []
            tries = 0
            for team in teams:
                while (tries := tries + 1) < 200 + 20 * len(teams):
                    x, y = random.uniform(west, east), random.uniform(south, north)
                    places = [(x, y), (-x, -y)][: len(team)]
                    others = [*(ball.at for ball in balls), *places[1:]]
                    if all(math.dist((x, y), other) >= spacing for other in others) and all(map(is_clear, places)):
                        balls += [Ball(color=c, at=at, radius=self.radius) for c, at in zip(team, places, strict=True)]
                        break
            if len(balls) == sum(self.count.values()):
                return balls
        raise RuleError("has no room for its balls. Enlarge 'area', or lower 'spacing' or 'count'.", "area")


def with_random_balls(world: World, table: RandomBalls) -> World:
    outlines = world.solid_parts + [placed(robot.model.outline, robot.start) for robot in world.robots]

    def is_clear(point: Point) -> bool:
        return (
            world.arena.holds(point)
            and all(math.dist(point, ball.at) >= table.spacing for ball in world.things_of(Ball))
            and all(distance_to_polygon(point, outline) > 2 * table.radius for outline in outlines)
        )

    return replace(world, things=(*world.things, *table.pick_balls(is_clear, Random(f"{world.seed}:balls"))))
