"""A roller that takes balls into a robot, and lets them out again."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from trundle._core.colors import color_code
from trundle._core.frame import Drawing
from trundle._core.geometry import Point, Polygon, bounds_of
from trundle._formats.reading.tables import Count, Length
from trundle._formats.robots.model import ActuatorTable, Mouth
from trundle._parts.actuators.base import Actuator
from trundle._things.ball import RollingBall

_LEAST_POWER = 0.2  # below it, the roller moves no ball
_REACH = 0.01  # metres from the mouth at which a ball meets the roller
_INTERVAL = 0.25  # seconds between balls on their way out, at full power


class RollerTable(ActuatorTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "roller"
    example: ClassVar[str] = "at = [{front}, 0]\nwidth = 0.1"
    width: Length
    capacity: Count = 3
    speed: Annotated[float, Meta(gt=0, le=10)] = 0.5  # m/s of a ball that it lets out

    @property
    def mouth(self) -> Mouth:
        return Mouth(self.width, _REACH)


class Roller(Actuator[RollerTable]):
    table_type = RollerTable
    keys, help = {"z": 1.0, "x": -1.0}, "Roller in, out"

    def prepare(self) -> None:
        self._balls = [thing for thing in self.stage.things if isinstance(thing, RollingBall)]
        self._held: list[RollingBall] = []
        self._fed = 0.0  # seconds of feeding the next ball out
        self._released = 0

    def after_tick(self) -> None:
        if self._held:  # a referee may have taken one away
            self._held = [ball for ball in self._held if ball.holder is self.chassis]
        for ball in self._balls if self.power >= _LEAST_POWER else ():
            if len(self._held) < self.table.capacity and ball.holder is None and self._is_in_mouth(ball):
                self.stage.free(ball)
                ball.pick_up(self.chassis)
                self._held.append(ball)
        self._fed = self._fed - self.power * self.stage.dt if self.power <= -_LEAST_POWER and self._held else 0.0
        if self._fed >= _INTERVAL:
            self._release(self._held[-1])

    def nominal(self) -> dict[str, Any]:
        return {"width": self.table.width, "speed": self.table.speed}

    def robot_figures(self) -> dict[str, Any]:
        return {"mouth": self.mount, "capacity": self.table.capacity}

    def drawings(self) -> tuple[Drawing, ...]:
        ends = [self.mount.to_world((0, side * self.table.width / 2)) for side in (1, -1)]
        return roller_picture(self.chassis.model.outline, ends, self.power, [ball.color for ball in self._held])

    def _is_in_mouth(self, ball: RollingBall) -> bool:
        ahead, aside = self.mount.to_local(self.chassis.pose.to_local(ball.pose))
        half_width = self.table.width / 2
        is_near = 0 <= ahead <= ball.radius + _REACH and abs(aside) <= half_width
        return is_near and ball.radius <= half_width and self.can_reach(ball)

    def _release(self, ball: RollingBall) -> None:
        """Balls leave side by side. One whose way is blocked stays inside."""
        chassis, rays, room = self.chassis, self.stage.rays, max(self.table.width / 2 - ball.radius - 0.002, 0.0)
        for turn in range(3):
            aside = ((self._released + turn) % 3 - 1) * room
            place = chassis.pose.to_world(self.mount.to_world((ball.radius + 0.002, aside)))
            if rays.cast(chassis, chassis.pose.position, place) == 1 and not rays.is_anything_within(
                chassis, ball.radius, place
            ):
                speed, heading = -self.power * self.table.speed, chassis.pose.heading + self.mount.heading
                push = (speed * math.cos(heading), speed * math.sin(heading))
                ball.put_down(place, chassis.body.velocity_at_world_point(place) + push)
                self._held.pop()
                self._released += turn + 1
                self._fed = 0.0
                return


def roller_picture(outline: Polygon, ends: Sequence[Point], power: float, held: Sequence[str]) -> tuple[Drawing, ...]:
    """A bar that is green while it takes in and amber while it lets out, and a disc for each ball aboard."""
    back, right, front, left = bounds_of(outline)
    bar = Drawing(
        "path", tuple(ends), "#48c784" if power > 0 else "#fabc46" if power < 0 else "#222630", (front - back) / 20
    )
    gap = (left - right) * 0.7 / max(len(held), 3)
    places = [(back * 0.62, (left + right) / 2 + (index - (len(held) - 1) / 2) * gap) for index in range(len(held))]
    return bar, *(
        Drawing("disc", (at,), color_code(color) or "", gap * 0.42) for at, color in zip(places, held, strict=True)
    )
