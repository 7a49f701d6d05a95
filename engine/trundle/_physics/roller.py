"""A roller that takes balls into a robot, and lets them out again."""

from collections.abc import Sequence

import pymunk

from trundle._physics.ball import RollingBall
from trundle._physics.chassis import Chassis
from trundle._spec.model import Roller

_LEAST_POWER = 0.2  # below it the roller has no bite
_BITE = 0.01  # metres from the mouth at which a ball meets the roller
_INTERVAL = 0.25  # seconds between balls on their way out, at full power


class Intake:
    def __init__(self, space: pymunk.Space, chassis: Chassis, roller: Roller) -> None:
        self.power = 0.0
        self.held: list[RollingBall] = []
        self.taken: list[RollingBall] = []  # every ball that it has ever taken in
        self._space = space
        self._chassis = chassis
        self._roller = roller
        self._mouth = roller.pose
        self._fed = 0.0
        self._released = 0

    def work(self, balls: Sequence[RollingBall], dt: float) -> None:
        if self.power >= _LEAST_POWER:
            for ball in balls:
                if len(self.held) < self._roller.capacity and ball.holder is None and self._is_in_mouth(ball):
                    ball.pick_up(self._chassis)
                    self.held.append(ball)
                    self.taken += [ball] * (ball not in self.taken)
        self._fed = self._fed - self.power * dt if self.power <= -_LEAST_POWER and self.held else 0.0
        if self._fed >= _INTERVAL:
            self._release(self.held[-1])

    def _is_in_mouth(self, ball: RollingBall) -> bool:
        ahead, aside = self._mouth.to_local(self._chassis.pose.to_local(ball.pose))
        return 0 <= ahead <= ball.radius + _BITE and abs(aside) <= self._roller.width / 2 >= ball.radius

    def _release(self, ball: RollingBall) -> None:
        """Balls leave side by side. One whose way is blocked stays inside."""
        chassis, room = self._chassis, max(self._roller.width / 2 - ball.radius - 0.002, 0.0)
        for turn in range(3):
            aside = ((self._released + turn) % 3 - 1) * room
            place = chassis.pose.to_world(self._mouth.to_world((ball.radius + 0.002, aside)))
            is_walled_off = self._space.segment_query_first(chassis.pose.position, place, 0, chassis.filter)
            if not is_walled_off and not self._space.point_query_nearest(place, ball.radius, chassis.filter):
                push = pymunk.Vec2d.from_polar(
                    -self.power * self._roller.speed, chassis.pose.heading + self._mouth.heading
                )
                ball.put_down(place, chassis.body.velocity_at_world_point(place) + push)
                self.held.pop()
                self._released += turn + 1
                self._fed = 0.0
                return
