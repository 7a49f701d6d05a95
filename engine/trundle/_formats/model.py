"""A robot model: body, wheels, motors and sensors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, ClassVar

from msgspec import Meta

from trundle._core.geometry import Point
from trundle._formats.tables import (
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
)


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

    @property
    def slant(self) -> float | None:
        """The one direction in which it grips, in radians from its heading. None for a plain tyre."""
        return None if self.roller_deg is None else math.radians(self.roller_deg)


class ActuatorTable(Placed, frozen=True, kw_only=True):
    """Base class for an actuator's keys."""

    kind: ClassVar[str]  # the name of its table in a model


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


@dataclass(frozen=True)
class Model:
    """One robot's model, including the overrides and added sensors from its world."""

    name: str
    control_rate: int
    body: Body
    motor: Motor
    wheels: tuple[Wheel, ...]
    sensors: tuple[SensorTable, ...]
    actuators: tuple[ActuatorTable, ...]
    wiring: Any = None  # of a board's pins, if it has been given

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
            slant = wheel.slant or 0.0
            cos, sin = math.cos(heading + slant) / math.cos(slant), math.sin(heading + slant) / math.cos(slant)
            rows.append((cos, x * sin - y * cos, sin))
        return tuple(rows)

    @cached_property
    def nose(self) -> Point:
        """The point that follows a line: the middle of the floor sensors, or else the origin."""
        spots = [sensor.at for sensor in self.sensors if sensor.kind == "reflectance"] or [(0.0, 0.0)]
        return (sum(x for x, _ in spots) / len(spots), sum(y for _, y in spots) / len(spots))

    @cached_property
    def can_strafe(self) -> bool:
        return any(abs(sideways) > 1e-6 for _, _, sideways in self.wheel_mix)

    @cached_property
    def sides(self) -> tuple[int, ...]:
        """For each wheel: 0 if it is on the left, 1 on the right, and 2 on the middle line."""
        return tuple(0 if wheel.at[1] > 0 else 1 if wheel.at[1] < 0 else 2 for wheel in self.wheels)

    def powers_for(self, tyre_speeds: list[float]) -> list[float]:
        """The powers that nominally give these speeds. Too fast a wheel is held to its limit."""
        top, dead_band, powers = self.motor.max_speed, self.motor.dead_band, []
        for speed in tyre_speeds:
            share = abs(speed) / top
            power = dead_band + (1.0 - dead_band) * (share if share < 1.0 else 1.0)
            powers.append(power if speed > 0.0 else -power if speed else 0.0)
        return powers

    def drive_powers(self, speed: float, turn_rate: float, sideways: float) -> list[float]:
        """Too fast a command slows all wheels alike, which keeps its curve."""
        if (size := abs(speed) + abs(turn_rate) + abs(sideways)) > 1e9:  # so that no sum below overflows
            return self.drive_powers(*[amount / min(size, 1e308) * 1e8 for amount in (speed, turn_rate, sideways)])
        speeds, fastest = [], 0.0
        for per_speed, per_turn, per_sideways in self.wheel_mix:
            speeds.append(tyre := speed * per_speed + turn_rate * per_turn + sideways * per_sideways)
            if abs(tyre) > fastest:
                fastest = abs(tyre)
        if (excess := fastest / self.motor.max_speed) > 1.0:
            speeds = [tyre / excess for tyre in speeds]
        return self.powers_for(speeds)
