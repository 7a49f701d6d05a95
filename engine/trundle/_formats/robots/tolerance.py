"""A robot as it was built, which differs a little from its drawing."""

import dataclasses
from random import Random

from msgspec.structs import replace

from trundle._formats.robots.model import Model, SensorTable, Tolerance, Wheel


def as_built(model: Model, seed: str) -> Model:
    """Each kind of error has its own generator, so that to change one tolerance leaves the other errors alone."""
    if (tolerance := model.tolerance) == Tolerance():
        return model
    radii, places = Random(f"{seed}:radii"), Random(f"{seed}:sensors")
    spread = 1 + Random(f"{seed}:base").uniform(-1, 1) * tolerance.wheel_base

    def built_wheel(wheel: Wheel) -> Wheel:
        size = 1 + radii.uniform(-1, 1) * tolerance.wheel_radius
        # A larger wheel turns no slower, so its tread is faster.
        return replace(
            wheel, at=(wheel.at[0], wheel.at[1] * spread), radius=wheel.radius * size, gain=wheel.gain * size
        )

    def built_sensor(sensor: SensorTable) -> SensorTable:
        ahead, left, turn = (places.uniform(-1, 1) for _ in range(3))
        if not sensor.can_turn:
            return sensor
        at = (sensor.at[0] + ahead * tolerance.sensor_at, sensor.at[1] + left * tolerance.sensor_at)
        return replace(sensor, at=at, heading_deg=sensor.heading_deg + turn * tolerance.sensor_deg)

    wheels, sensors = tuple(map(built_wheel, model.wheels)), tuple(map(built_sensor, model.sensors))
    return dataclasses.replace(model, wheels=wheels, sensors=sensors)
