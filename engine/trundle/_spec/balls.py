"""Balls, baskets, and the generator that scatters balls."""

import math
from collections.abc import Callable
from random import Random
from typing import Annotated

from msgspec import Meta
from msgspec.structs import force_setattr

from trundle import _limits
from trundle._geometry import Point
from trundle._spec.base import Fraction, Length, Mass, Place, Placed, RuleError, Size, Table, check_color, plain_color

BASKET_WALL = 0.02
MARKER_RADIUS = 0.02
MARKER_COLOR = "green"

_Radius = Annotated[float, Meta(ge=0.005, le=1)]
_Speed = Annotated[float, Meta(ge=-50, le=50)]


class Ball(Table, frozen=True, kw_only=True):
    color: str
    at: Place = (0.0, 0.0)
    radius: _Radius = 0.037
    mass: Mass = 0.1
    velocity: tuple[_Speed, _Speed] = (0.0, 0.0)
    bounce: Fraction = 0.6
    rolling_friction: Fraction = 0.03

    def __post_init__(self) -> None:
        force_setattr(self, "color", plain_color(self.color))


class Basket(Placed, frozen=True, kw_only=True):
    size: Size = (0.15, 0.55)  # inside: depth, width

    @property
    def markers(self) -> tuple[Point, Point]:
        depth, width = self.size
        left, right = (self.pose.to_world((depth / 2, side * (width / 2 + MARKER_RADIUS))) for side in (1, -1))
        return left, right

    def holds(self, point: Point) -> bool:
        ahead, aside = self.pose.to_local(point)
        return abs(ahead) <= self.size[0] / 2 and abs(aside) <= self.size[1] / 2


class RandomBalls(Table, frozen=True, kw_only=True):
    count: dict[str, Annotated[int, Meta(ge=0, le=_limits.BALLS)]]  # by colour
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
