"""A robot model: body, wheels, motors and sensors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

from msgspec import Meta

from trundle import _limits
from trundle._geometry import Point
from trundle._spec.base import (
    Count,
    Fraction,
    Length,
    Mass,
    NonNegative,
    Place,
    Placed,
    Positive,
    RuleError,
    Shaped,
    Table,
    check_color,
)
from trundle._spec.wiring import Wiring, WiringTable


class Body(Shaped, frozen=True, kw_only=True):
    mass: Mass
    centre_of_mass: Place = (0.0, 0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (reach := max(math.hypot(*corner) for corner in self.corners)) > 4:
            raise RuleError(f"reaches {reach:g} m from its middle. Lengths are in metres: 12 cm is 0.12.")


class Motor(Table, frozen=True, kw_only=True):
    max_speed: Annotated[float, Meta(gt=0, le=30)]  # m/s at the tyre
    lag: NonNegative = 0.05
    max_torque: Positive | None = None
    dead_band: Annotated[float, Meta(ge=0, lt=1)] = 0.0
    error: Annotated[float, Meta(ge=0, lt=1)] = 0.0


class Wheel(Placed, frozen=True, kw_only=True):
    radius: Annotated[float, Meta(ge=0.001, le=2)]
    width: Length | None = None
    gain: Annotated[float, Meta(ge=0, le=2)] = 1.0
    grip: Annotated[float, Meta(gt=0, le=10)] = 1.0
    roller_deg: Annotated[float, Meta(ge=-75, le=75)] | None = None  # a mecanum or omni wheel grips only this way


class Roller(Placed, frozen=True, kw_only=True):
    width: Length
    capacity: Count = 3
    speed: Annotated[float, Meta(gt=0, le=10)] = 0.5  # m/s of a ball that it lets out


def check_range(nearest: float, furthest: float) -> None:
    if nearest >= furthest:
        raise RuleError(f"needs a 'range' above its 'min_range' of {nearest:g}.", "range")


class SensorTable(Placed, frozen=True, kw_only=True):
    """The keys that every sensor has. Each kind adds its own."""

    kind: str
    name: str = ""
    rate: Positive | None = None
    delay: NonNegative = 0.0
    jitter: NonNegative = 0.0
    noise: NonNegative = 0.0
    dropout: Fraction = 0.0
    outage_every: Annotated[float, Meta(ge=0.01)] | None = None
    outage_length: Positive = 1.0

    def note(self) -> str:
        """Advice on keys that are allowed, but are unlikely to do what was meant."""
        return ""


class ModelFile(Table, frozen=True, kw_only=True):
    format: Literal[1] = 1
    title: str = ""
    color: str = "blue"
    control_rate: Annotated[int, Meta(ge=1, le=_limits.CONTROL_RATE)] = 50
    body: Body
    motor: Motor
    roller: Roller | None = None
    wiring: WiringTable | None = None
    wheel: tuple[Wheel, ...] = ()
    sensor: tuple[dict[str, Any], ...] = ()

    def __post_init__(self) -> None:
        check_color(self.color)
        if len({wheel.at for wheel in self.wheel}) < 2:
            raise RuleError("needs at least two [[wheel]] tables, each with its own 'at'.", "wheel")


@dataclass(frozen=True)
class Model:
    """A model as one robot has it: with its world's overrides and added sensors."""

    name: str
    control_rate: int
    body: Body
    motor: Motor
    wheels: tuple[Wheel, ...]
    sensors: tuple[SensorTable, ...]
    roller: Roller | None
    wiring: Wiring

    @cached_property
    def outline(self) -> tuple[Point, ...]:
        return self.body.corners

    @cached_property
    def radius(self) -> float:
        return max(math.hypot(*corner) for corner in self.outline)

    @cached_property
    def wheel_mix(self) -> tuple[tuple[float, float, float], ...]:
        """For each wheel, its tyre speed for a unit of speed, of turn rate and of sideways speed."""
        rows = []
        for wheel in self.wheels:
            x, y, heading = wheel.pose
            slant = math.radians(wheel.roller_deg or 0.0)
            cos, sin = math.cos(heading + slant) / math.cos(slant), math.sin(heading + slant) / math.cos(slant)
            rows.append((cos, x * sin - y * cos, sin))
        return tuple(rows)

    @cached_property
    def nose(self) -> Point:
        """The point that follows a line: the middle of the floor sensors, or else the origin."""
        spots = [sensor.at for sensor in self.sensors if sensor.kind == "reflectance"] or [(0.0, 0.0)]
        return (sum(x for x, _ in spots) / len(spots), sum(y for _, y in spots) / len(spots))

    @property
    def can_strafe(self) -> bool:
        return any(abs(sideways) > 1e-6 for _, _, sideways in self.wheel_mix)

    def powers_for(self, tyre_speeds: list[float]) -> tuple[float, ...]:
        """The powers that nominally give these speeds. Too fast a wheel is held to its limit."""
        top, dead_band = self.motor.max_speed, self.motor.dead_band
        return tuple(
            [
                math.copysign(dead_band + (1 - dead_band) * min(abs(speed) / top, 1.0), speed) if speed else 0.0
                for speed in tyre_speeds
            ]
        )

    def drive_powers(self, speed: float, turn_rate: float, sideways: float) -> tuple[float, ...]:
        """Too fast a command slows all wheels alike, which keeps its curve."""
        if (size := abs(speed) + abs(turn_rate) + abs(sideways)) > 1e9:  # so that no sum below overflows
            speed, turn_rate, sideways = (amount / min(size, 1e308) * 1e9 for amount in (speed, turn_rate, sideways))
        speeds = [speed * a + turn_rate * b + sideways * c for a, b, c in self.wheel_mix]
        excess = max(map(abs, speeds)) / self.motor.max_speed
        return self.powers_for([speed / excess for speed in speeds] if excess > 1 else speeds)
