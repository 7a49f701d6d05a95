"""A kicker: a plate that strikes a ball, and then needs time to recharge."""

import cmath
import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from trundle._core.frame import Drawing
from trundle._formats.reading.tables import Fraction, Length, NonNegative
from trundle._formats.robots.model import ActuatorTable, Mouth
from trundle._parts.actuators.base import METAL, SLACK, Actuator
from trundle._things.ball import RollingBall

_REACH = 0.01  # metres from the plate to a ball's edge
_HEAVIEST = 0.25  # of the robot's mass; a heavier ball gets only the same momentum, or the robot would fly instead
_STROKE_TIME = 0.15  # seconds for which the plate is drawn out
_CHARGED, _CHARGING = "#7dffb0", "#fabc46"


class KickerTable(ActuatorTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "kicker"
    example: ClassVar[str] = "at = [{front}, 0]\nwidth = 0.08\nspeed = 2.0"
    width: Length
    speed: Annotated[float, Meta(gt=0, le=30)] = 2.0  # m/s of the ball, at full power
    recharge: NonNegative = 1.0  # seconds
    noise: Fraction = 0.0  # the spread of the ball's speed, as a share
    noise_deg: NonNegative = 0.0  # the spread of its direction

    @property
    def mouth(self) -> Mouth:
        return Mouth(self.width, _REACH)


class Kicker(Actuator[KickerTable]):
    """Its command is a share of the speed, and lasts for one tick. It fires only if a ball is there."""

    table_type = KickerTable
    flaws = ("noise", "noise_deg")
    typical = {"noise": 0.05, "noise_deg": 2.0}
    keys, help = {"f": 1.0}, "Kick"

    def prepare(self) -> None:
        self._balls = [thing for thing in self.stage.things if isinstance(thing, RollingBall)]
        self._kicked_at = -math.inf
        self._furthest = math.hypot(*self.table.at) + self.table.width + 2 * _REACH

    @property
    def is_ready(self) -> bool:
        """Whether a kick now would strike a ball."""
        return self._wait <= 0 and self._ball() is not None

    @property
    def _wait(self) -> float:
        return self._kicked_at + self.table.recharge - self.stage.time - SLACK

    def obey(self, keys: float | None) -> None:
        super().obey(keys)
        self.command = 0.0
        if self.power > 0 and self._wait <= 0 and (ball := self._ball()):
            self._kick(ball)

    def _ball(self) -> RollingBall | None:
        near: list[tuple[float, int, RollingBall]] = []
        for ball in self._balls:
            if self.chassis.pose.distance_to(ball.pose) > self._furthest + ball.radius:
                continue
            ahead, aside = self.mount.to_local(self.chassis.pose.to_local(ball.pose))
            is_free = ball.holder is None and ball.gripped_by in (None, self.chassis)
            is_near = 0 <= ahead <= ball.radius + _REACH + 1e-9 and abs(aside) <= self.table.width / 2
            if is_free and is_near and self.can_reach(ball):
                near.append((abs(aside), len(near), ball))
        return min(near)[2] if near else None

    def _kick(self, ball: RollingBall) -> None:
        table, body, self._kicked_at = self.table, self.chassis.body, self.stage.time
        speed = self.power * table.speed * max(self.random.gauss(1.0, table.noise), 0.0)
        heading = self.chassis.pose.heading + self.mount.heading + self.random.gauss(0, math.radians(table.noise_deg))
        push, place = cmath.rect(speed, heading), ball.pose.position
        velocity = body.velocity_at_world_point(place) + (push.real, push.imag)  # noqa: RUF005
        if (share := _HEAVIEST * body.mass / ball.body.mass) < 1:
            velocity = ball.body.velocity + (velocity - ball.body.velocity) * share
        self.stage.free(ball)
        body.apply_impulse_at_world_point((ball.body.velocity - velocity) * ball.body.mass, place)  # the recoil
        ball.body.velocity = velocity
        ball.touched_by.add(self.chassis.index)
        self.stage.note_meeting(self.chassis, ball)

    def nominal(self) -> dict[str, Any]:
        return {"width": self.table.width, "reach": _REACH, "speed": self.table.speed, "recharge": self.table.recharge}

    def numbers(self) -> Sequence[float]:
        return (self.is_ready,)

    def describe(self) -> str:
        return f"charging, {self._wait:.1f} s" if self._wait > 0 else "on a ball" if self._ball() else "charged"

    def drawings(self) -> tuple[Drawing, ...]:
        """A plate that is green when charged, and that flies out on a kick. Its dark rim shows on any floor."""
        half, place = self.table.width / 2, self.mount.to_world
        out = half * 0.7 * max(1 - (self.stage.time - self._kicked_at) / _STROKE_TIME, 0.0) - half / 10
        plate = (place((out, half)), place((out, -half)))
        rod = Drawing("path", (place((-half / 2, 0)), place((out, 0))), METAL, half / 4)
        face = Drawing("path", plate, _CHARGING if self._wait > 0 else _CHARGED, half / 3)
        return rod, Drawing("path", plate, METAL, half / 1.5), face
