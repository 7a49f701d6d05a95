"""Writes fitted figures into a model's text, and keeps its comments."""

from typing import Any, NamedTuple

from trundle._calibration.drivetrain import Drivetrain, wheels_by_side
from trundle._editing.sections import dumps, parse
from trundle._editing.toml_values import set_value
from trundle._formats.robots.model import Model
from trundle._formats.robots.robot_log import SIDES


class Change(NamedTuple):
    name: str
    before: float
    after: float


def rewritten(
    text: str, model: Model, old: Drivetrain, new: Drivetrain, *, wheels: bool, motors: bool
) -> tuple[str, list[Change]]:
    """Also lists each figure of the wheels or the motors, whichever were fitted."""
    document: Any = parse(text)
    changes: list[Change] = []

    def put(table: Any, key: str, name: str, before: float, after: float) -> None:
        if after != before:
            after = round(float(f"{after:.5g}"), 6) if key == "radius" else round(float(f"{after:.4g}"), 5)
            set_value(table, key, after)
        changes.append(Change(name, before, after))

    for side, indices in enumerate(wheels_by_side(model)):
        for index in indices:
            table, wheel = document["wheel"][index], model.wheels[index]
            name = f"{SIDES[side]} wheel" if len(indices) == 1 else f"{SIDES[side]} wheel {index + 1}"
            if wheels:
                put(table, "radius", f"{name} radius", wheel.radius, wheel.radius * (new.radii[side] / old.radii[side]))
                if (y := wheel.at[1] + (new.base - old.base) * (0.5 - side)) != wheel.at[1]:
                    table["at"][1] = y = round(y, 6)
                changes.append(Change(f"{name} at, y", wheel.at[1], y))
            if motors:
                gain = wheel.gain if new.gains[side] == old.gains[side] else min(new.gains[side], 2.0)
                put(table, "gain", f"{name} gain", wheel.gain, gain)
    if not motors:
        return dumps(document), changes
    motor = document["motor"]
    put(motor, "max_speed", "max_speed", old.max_speed, new.max_speed)
    put(motor, "dead_band", "dead_band", old.dead_band, new.dead_band)
    if (torque := model.motor.stall_torque) is None:
        put(motor, "lag", "lag", old.lag, new.lag)
    elif new.lag != old.lag:  # a DC motor's lag is the mass times the top speed and the radius, over the torque
        needed = new.max_speed / old.max_speed * sum(new.radii) / sum(old.radii) * old.lag / max(new.lag, 1e-3)
        put(motor, "stall_torque", "stall_torque", torque, torque * needed)
    put(motor, "delay", "delay", old.delay, new.delay)
    if model.motor.error and new.max_speed != old.max_speed:
        put(motor, "error", "error", model.motor.error, 0.0)  # each motor's own gain is known now
    return dumps(document), changes
