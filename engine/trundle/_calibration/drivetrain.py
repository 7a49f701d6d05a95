"""A robot as calibration sees it: a left side and a right side."""

import math
from dataclasses import dataclass

import numpy as np
from msgspec.structs import asdict

from trundle._files.bundled import is_bundled
from trundle._formats.reading.document import Document
from trundle._formats.robots.model import Model
from trundle._formats.robots.robot_log import Floats


@dataclass(frozen=True)
class Drivetrain:
    ticks_per_turn: float
    radii: tuple[float, float]  # left and right, as are the gains
    base: float
    offset: tuple[float, float]  # of the middle between the sides, from the origin
    skids: bool  # it has several wheels on a side
    max_speed: float
    gains: tuple[float, float]
    dead_band: float
    lag: float
    delay: float

    def travel(self, ticks: Floats) -> Floats:
        """Metres of tread on each side."""
        return ticks * (math.tau / self.ticks_per_turn) * self.radii


def wheels_by_side(model: Model) -> list[list[int]]:
    """The wheels whose turning a log holds: those of each side that do not steer."""
    return [
        [n for n, wheel in enumerate(model.wheels) if model.sides[n] == side and not wheel.steer_deg] for side in (0, 1)
    ]


def drivetrain_of(model: Model, document: Document) -> Drivetrain:
    sides = [[model.wheels[index] for index in side] for side in wheels_by_side(model)]
    if not all(sides) or any(wheel.heading_deg or wheel.roller_deg is not None for wheel in model.wheels):
        message = "calibration needs plain tyres that point forward, some with a positive y and some with a negative."
        raise document.error(("wheel",), message)
    counting = [n for n, sensor in enumerate(model.sensors) if sensor.kind == "encoders"]
    if not counting or ("sensors", counting[0], "ticks_per_turn") not in model.stated:
        lines = '\n    [[sensor]]\n    kind = "encoders"\n    ticks_per_turn = THE_COUNT'
        where = "A copy of it" if is_bundled(document.path) else "It"
        advice = f"Turn a wheel once by hand, and read its count. {where} needs these lines:{lines}"
        raise document.error((), f"does not say how many ticks make a turn of a wheel. {advice}")
    encoders = model.sensors[counting[0]]
    left, right = (
        np.mean([(*wheel.at, wheel.radius, wheel.gain) for wheel in side], axis=0).tolist() for side in sides
    )
    return Drivetrain(
        ticks_per_turn=asdict(encoders)["ticks_per_turn"],
        radii=(left[2], right[2]),
        base=left[1] - right[1],
        offset=((left[0] + right[0]) / 2, (left[1] + right[1]) / 2),
        skids=len(sides[0]) > 1,
        max_speed=model.motor.max_speed,
        gains=(left[3], right[3]),
        dead_band=model.motor.dead_band,
        lag=model.motor_lag,
        delay=model.motor.delay,
    )
