"""A robot model: body, wheels, motors and sensors."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from msgspec import Meta

from trundle._core.geometry import Point, Pose
from trundle._formats.reading.tables import (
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
    check_order,
)

_Turn = Annotated[float, Meta(ge=-360, le=360)]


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
    stall_torque: Positive | None = None  # with this it is a DC motor, and the robot's mass takes the place of `lag`
    delay: Annotated[float, Meta(ge=0, le=10)] = 0.0
    when_off: Literal["brake", "coast"] = "brake"


class Tolerance(Table, frozen=True, kw_only=True):
    """How far the robot as built may be from its drawing. The seed picks each error, up to these, either way."""

    wheel_radius: Annotated[float, Meta(ge=0, le=0.25)] = 0.0  # a share, for each wheel
    wheel_base: Annotated[float, Meta(ge=0, le=0.25)] = 0.0  # a share
    sensor_at: Annotated[float, Meta(ge=0, le=0.1)] = 0.0  # metres, along each axis
    sensor_deg: Annotated[float, Meta(ge=0, le=45)] = 0.0
    steer_deg: Annotated[float, Meta(ge=0, le=5)] = 0.0


class Wheel(Placed, frozen=True, kw_only=True):
    radius: Annotated[float, Meta(ge=0.001, le=2)]
    width: Length | None = None
    gain: Annotated[float, Meta(ge=0, le=2)] = 1.0
    grip: Annotated[float, Meta(gt=0, le=10)] = 1.0
    roller_deg: Annotated[float, Meta(ge=-75, le=75)] | None = None  # a mecanum or omni wheel grips only this way
    driven: bool = True
    steer_deg: Annotated[float, Meta(ge=0, le=80)] = 0.0  # its lock; 0 for a wheel that does not steer
    steer_speed_deg: Positive = 360.0  # a second

    def __post_init__(self) -> None:
        if self.steer_deg and self.heading_deg:
            raise RuleError("steers, and so it must point forward. Remove its 'heading_deg'.", "heading_deg")
        if self.steer_deg and self.roller_deg is not None:
            raise RuleError("has both 'steer_deg' and 'roller_deg'. Only a plain tyre steers; keep one.", "steer_deg")

    @property
    def slant(self) -> float | None:
        """The one direction in which it grips, in radians from its heading. None for a plain tyre."""
        return None if self.roller_deg is None else math.radians(self.roller_deg)


class Mouth(NamedTuple):
    """The space in front of a part in which it meets things."""

    width: float
    reach: float


class ActuatorTable(Placed, frozen=True, kw_only=True):
    """Base class for an actuator's keys."""

    kind: ClassVar[str]  # the name of its table in a model
    example: ClassVar[str]  # the fewest lines that make one, with {front} for the front of the body
    is_many: ClassVar[bool] = False  # a robot may have several, and so its table has double brackets
    delay: NonNegative = 0.0

    @property
    def own_name(self) -> str:
        return ""

    @property
    def mouth(self) -> Mouth | None:
        return None


class ServoTable(ActuatorTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "servo"
    example: ClassVar[str] = 'name = "neck"\nat = [{front}, 0]\nrange_deg = [-90, 90]'
    is_many: ClassVar[bool] = True
    name: str = ""
    range_deg: tuple[_Turn, _Turn] = (-90.0, 90.0)
    speed_deg: Positive = 360.0  # a second
    error_deg: NonNegative = 0.0  # the spread of the fixed error that a run starts with
    noise_deg: NonNegative = 0.0  # the spread of where each move ends

    def __post_init__(self) -> None:
        check_order(self, "range_deg")
        if self.range_deg[0] == self.range_deg[1]:
            raise RuleError("cannot turn. Give it two different angles, such as [-90, 90].", "range_deg")

    @property
    def own_name(self) -> str:
        return self.name

    @property
    def rest(self) -> float:
        """The radians at which it starts: 0, or the nearest that it can reach."""
        return math.radians(min(max(0.0, self.range_deg[0]), self.range_deg[1]))

    def carrying(self, rider: Pose, angle: float) -> Pose:
        """Where on the robot something is that is placed from the servo."""
        horn = Pose(*self.at, math.radians(self.heading_deg) + angle)
        return Pose(*horn.to_world(rider), horn.heading + rider.heading)


def check_range(nearest: float, furthest: float) -> None:
    if nearest >= furthest:
        raise RuleError(f"needs a 'range' above its 'min_range' of {nearest:g}.", "range")


class SensorTable(Placed, frozen=True, kw_only=True):
    """The keys that every sensor has. Each kind adds its own."""

    can_turn: ClassVar[bool] = True  # its reading depends on its place alone, so it can ride on a servo
    kind: str
    name: str = ""
    on: str | None = None  # the servo that it is placed from, and turns with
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


class Linkage(NamedTuple):
    """The steering of a car."""

    axle: float  # the x of the wheels that do not steer
    length: float  # from there to the steered wheels; negative if those are behind
    lock: float  # radians, of an imagined middle wheel
    speed: float  # rad/s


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
    tolerance: Tolerance = field(default_factory=Tolerance)
    stated: frozenset[tuple[str, int, str]] = frozenset()  # the keys that its files give: in which field, of which item

    @cached_property
    def outline(self) -> tuple[Point, ...]:
        return self.body.corners

    @cached_property
    def radius(self) -> float:
        return max(math.hypot(*corner) for corner in self.outline)

    @cached_property
    def motor_lag(self) -> float:
        """Seconds to make 63% of a change of speed, if the tyres hold."""
        if self.motor.stall_torque is None:
            return self.motor.lag
        force = sum(self.motor.stall_torque / wheel.radius for wheel in self.wheels if wheel.driven)
        return self.body.mass * self.motor.max_speed / force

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
        spots = [self.mount_of(s).position for s in self.sensors if s.kind == "reflectance"] or [(0.0, 0.0)]
        return (sum(x for x, _ in spots) / len(spots), sum(y for _, y in spots) / len(spots))

    @cached_property
    def servos(self) -> dict[str, ServoTable]:
        return {table.name: table for table in self.actuators if isinstance(table, ServoTable)}

    def mount_of(self, sensor: SensorTable) -> Pose:
        """Where a sensor is on the robot, with its servo at rest."""
        if sensor.on is None:
            return sensor.pose
        return self.servos[sensor.on].carrying(sensor.pose, self.servos[sensor.on].rest)

    @cached_property
    def drive_mix(self) -> tuple[tuple[float, float, float], ...]:
        """As `wheel_mix`, with zeros for the wheels that no motor drives."""
        return tuple(row if w.driven else (0.0, 0.0, 0.0) for w, row in zip(self.wheels, self.wheel_mix, strict=True))

    @cached_property
    def can_strafe(self) -> bool:
        return self.linkage is None and any(abs(sideways) > 1e-6 for _, _, sideways in self.drive_mix)

    @cached_property
    def linkage(self) -> Linkage | None:
        if not (steered := [wheel for wheel in self.wheels if wheel.steer_deg]):
            return None
        fixed = [wheel.at[0] for wheel in self.wheels if not wheel.steer_deg]
        axle = sum(fixed) / len(fixed)
        return Linkage(
            axle,
            max((wheel.at[0] - axle for wheel in steered), key=abs),
            math.radians(min(wheel.steer_deg for wheel in steered)),
            math.radians(min(wheel.steer_speed_deg for wheel in steered)),
        )

    def ackermann(self, angle: float) -> tuple[list[float], list[float], float]:
        """With the middle wheel at this angle: each wheel's angle, and its speed as a share of the driven ones' mean.

        The last number is that mean, as a multiple of the speed of the fixed axle's middle.
        """
        assert self.linkage is not None
        curvature, angles, speeds = math.tan(angle) / self.linkage.length, [], []
        for wheel in self.wheels:
            ahead = 1 - curvature * wheel.at[1]
            aside = curvature * (wheel.at[0] - self.linkage.axle) if wheel.steer_deg else 0.0
            angles.append(math.atan2(aside, ahead) if wheel.steer_deg else 0.0)
            speeds.append(math.hypot(ahead, aside) if wheel.steer_deg else ahead)
        driven = [abs(speed) for wheel, speed in zip(self.wheels, speeds, strict=True) if wheel.driven]
        mean = max(sum(driven) / len(driven), 1e-3)
        return angles, [speed / mean for speed in speeds], mean

    @cached_property
    def max_turn_rate(self) -> float:
        if linkage := self.linkage:
            speed = self.motor.max_speed / self.ackermann(linkage.lock)[2]
            return speed * math.tan(linkage.lock) / abs(linkage.length)
        return self.motor.max_speed / (max(abs(turn) for _, turn, _ in self.drive_mix) or math.inf)

    def steering_for(self, speed: float, turn_rate: float) -> float:
        """The middle wheel's angle for a curve. With no speed, it is the lock on that side."""
        assert self.linkage is not None
        angle = math.atan2(turn_rate * self.linkage.length * (-1 if speed < 0 else 1), abs(speed))
        return min(max(angle, -self.linkage.lock), self.linkage.lock)

    def car_powers(self, speed: float, angle: float) -> list[float]:
        """The powers that give a car this speed while it steers at this angle."""
        speed *= self.ackermann(angle)[2]
        return self.powers_for([speed * forward for forward, _, _ in self.drive_mix])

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
        for per_speed, per_turn, per_sideways in self.drive_mix:
            speeds.append(tyre := speed * per_speed + turn_rate * per_turn + sideways * per_sideways)
            if abs(tyre) > fastest:
                fastest = abs(tyre)
        if (excess := fastest / self.motor.max_speed) > 1.0:
            speeds = [tyre / excess for tyre in speeds]
        return self.powers_for(speeds)
