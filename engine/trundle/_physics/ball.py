"""A ball that rolls, slows down and bounces."""

from collections.abc import Sequence

import pymunk

from trundle._geometry import Point, Pose
from trundle._physics.chassis import Chassis
from trundle._physics.shapes import FIXED, GRAVITY, MOVING, as_friction
from trundle._spec.balls import Ball, Basket

BALL_SHAPE = 2
_PADDING_FRICTION = 0.25  # a basket's floor is soft, so that it keeps what rolls in


class RollingBall:
    kind = "ball"

    def __init__(self, space: pymunk.Space, ball: Ball, baskets: Sequence[Basket]) -> None:
        self.color = ball.color
        self.radius = ball.radius
        self.holder: Chassis | None = None
        self.touched_by: set[int] = set()  # robots
        self.basket: Basket | None = None
        self._ball = ball
        self._space = space
        self._baskets = baskets
        self._was_at: Point = ball.at
        self.body = pymunk.Body(ball.mass, float("inf"))
        self.body.position, self.body.velocity = ball.at, ball.velocity
        self.shapes = [pymunk.Circle(self.body, ball.radius)]
        self.shapes[0].collision_type = BALL_SHAPE
        self.shapes[0].filter = pymunk.ShapeFilter(categories=MOVING)
        self._rolling = as_friction(pymunk.PivotJoint(space.static_body, self.body, (0, 0), (0, 0)), 0)
        space.add(self.body, *self.shapes, self._rolling)
        self._land()

    @property
    def pose(self) -> Pose:
        return self.holder.pose if self.holder else Pose(*self.body.position)

    @property
    def speed(self) -> float:
        return 0.0 if self.holder else abs(self.body.velocity)

    @property
    def bounce(self) -> float:
        return 0.0 if self.basket else self._ball.bounce

    def after_step(self) -> None:
        """A heavy robot can squeeze a light ball deep into a wall. Its centre is never let in, so it comes back."""
        if self.holder or (place := self.body.position) == self._was_at:
            return
        if self._space.segment_query_first(self._was_at, place, 0, pymunk.ShapeFilter(mask=FIXED)):
            self.body.position, self.body.velocity = self._was_at, (0, 0)
        else:
            self._was_at = place
            self._land()

    def was_put(self) -> None:
        self._was_at = self.body.position
        self._land()

    def pick_up(self, holder: Chassis) -> None:
        self.holder, self.basket = holder, None
        self.touched_by.add(holder.index)
        self._space.remove(self._rolling, *self.shapes, self.body)

    def put_down(self, place: Point, velocity: Point) -> None:
        self.holder, self._was_at = None, place
        self.body.position, self.body.velocity = place, velocity
        self._space.add(self.body, *self.shapes, self._rolling)
        self._land()

    def _land(self) -> None:
        self.basket = next((basket for basket in self._baskets if basket.holds(self._was_at)), None)
        friction = _PADDING_FRICTION if self.basket else self._ball.rolling_friction
        self._rolling.max_force = friction * self._ball.mass * GRAVITY
