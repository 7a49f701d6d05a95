"""A model with none of its imperfections, or with typical ones wherever it states none."""

import dataclasses
from typing import Any, TypeVar

from msgspec.structs import replace

from trundle._formats.reading.tables import Table
from trundle._formats.robots.model import Model, Tolerance
from trundle._parts.actuators import ACTUATORS
from trundle._parts.sensors import SENSORS

T = TypeVar("T", bound=Table)

# docs/reference/real-robots.md gives the source of each typical value, here and in each part's `typical`.
TYPICAL_MOTOR = {"error": 0.05, "dead_band": 0.05, "delay": 0.02}
TYPICAL_TOLERANCE = {"wheel_radius": 0.003, "wheel_base": 0.02, "sensor_at": 0.001, "sensor_deg": 1.0, "steer_deg": 1.0}
_CHANNEL_FLAWS = ("delay", "jitter", "noise", "dropout")


def ideal(model: Model) -> Model:
    """Mass, grip, torque and lag are physics, and stay."""
    return dataclasses.replace(
        model,
        motor=_zeroed(model.motor, *TYPICAL_MOTOR),
        wheels=tuple(replace(wheel, gain=1.0) for wheel in model.wheels),
        sensors=tuple(
            replace(_zeroed(table, *_CHANNEL_FLAWS, *SENSORS[table.kind].flaws), rate=None, outage_every=None)
            for table in model.sensors
        ),
        actuators=tuple(_zeroed(table, "delay", *ACTUATORS[table.kind].flaws) for table in model.actuators),
        tolerance=Tolerance(),
    )


def realistic(model: Model) -> Model:
    """What a file states stays, even if that is 0."""

    def filled(table: T, field: str, index: int, typical: dict[str, Any]) -> T:
        return replace(
            table, **{key: value for key, value in typical.items() if (field, index, key) not in model.stated}
        )

    return dataclasses.replace(
        model,
        motor=filled(model.motor, "motor", 0, TYPICAL_MOTOR),
        tolerance=filled(model.tolerance, "tolerance", 0, TYPICAL_TOLERANCE),
        sensors=tuple(filled(s, "sensors", n, SENSORS[s.kind].typical(s)) for n, s in enumerate(model.sensors)),
        actuators=tuple(filled(a, "actuators", n, ACTUATORS[a.kind].typical) for n, a in enumerate(model.actuators)),
    )


def _zeroed(table: T, *keys: str) -> T:
    return replace(table, **dict.fromkeys(keys, 0.0))
