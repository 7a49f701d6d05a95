"""A servo, which turns the sensors that ride on it."""

import math
from collections.abc import Sequence
from typing import Any

from trundle._core.frame import Drawing
from trundle._core.geometry import Pose
from trundle._formats.robots.model import ServoTable
from trundle._parts.actuators.base import METAL, Actuator
from trundle._parts.sensors.base import Sensor

_KEYBOARD_SPEED = math.radians(120)  # a second, at most


class Servo(Actuator[ServoTable]):
    """Its command is an angle in radians."""

    table_type = ServoTable
    flaws = ("error_deg", "noise_deg")
    typical = {"error_deg": 2.0, "noise_deg": 0.5, "delay": 0.02}
    keys, help = {"j": 1.0, "l": -1.0}, "Servo left, right"

    def prepare(self) -> None:
        table = self.table
        self.riders: list[Sensor[Any, Any]] = []
        self.least, self.most = map(math.radians, table.range_deg)
        self.command = self.power = self.wanted = self._moving_for = table.rest
        self._error = self.random.gauss(0.0, math.radians(table.error_deg))
        self.angle = self._target = table.rest + self._error

    def carry(self, sensor: Sensor[Any, Any]) -> None:
        self.riders.append(sensor)
        sensor.remount(self.table.carrying(sensor.table.pose, self.angle))

    def by_keys(self, keys: float) -> float:
        """It stays where the keys leave it, until the script sets it again."""
        if keys:
            turn = keys * min(math.radians(self.table.speed_deg), _KEYBOARD_SPEED) * self.stage.dt
            self.command = self.wanted = min(max(self.wanted + turn, self.least), self.most)
        return self.wanted

    def by_agent(self, action: float) -> None:
        self.command = self.least + (action + 1) / 2 * (self.most - self.least)

    @property
    def at_rest(self) -> float:
        return self.power

    def stop(self) -> None:
        """It goes on to its angle."""

    def after_tick(self) -> None:
        if self.power != self._moving_for:
            self._moving_for = self.power
            self._target = self.power + self._error + self.random.gauss(0.0, math.radians(self.table.noise_deg))
        if gap := self._target - self.angle:
            furthest = math.radians(self.table.speed_deg) * self.stage.dt
            self.angle = self._target if abs(gap) <= furthest else self.angle + math.copysign(furthest, gap)
            for sensor in self.riders:
                sensor.remount(self.table.carrying(sensor.table.pose, self.angle))

    def nominal(self) -> dict[str, Any]:
        return {"angles": (self.least, self.most), "speed": math.radians(self.table.speed_deg)}

    def numbers(self) -> Sequence[float]:
        return (self.angle - self._error,)

    def describe(self) -> str:
        return f"{round(math.degrees(self.angle))}°"

    def drawings(self) -> tuple[Drawing, ...]:
        """A head on a hub, with an arm to each sensor."""
        size, hub = self.chassis.model.radius / 4, self.mount.position
        horn = Pose(*hub, self.mount.heading + self.angle)
        arms = [Drawing("path", (hub, sensor.mount.position), METAL, size / 4) for sensor in self.riders]
        head = Drawing("path", (horn.to_world((0, size)), horn.to_world((0, -size))), METAL, size / 2)
        nose = Drawing("path", (hub, horn.to_world((size, 0))), METAL, size / 4)
        return *arms, head, nose, Drawing("disc", (hub,), "#fabc46", size / 3)
