"""What a script is told of its robot: the drawing's figures, and none of the errors with which it was built."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from trundle._core.robot_info import ActuatorSpec, RobotSpec, SensorSpec
from trundle._formats.robots.model import Model
from trundle._parts.actuators.base import Actuator
from trundle._parts.sensors.base import Sensor


def spec_of(model: Model, sensors: Sequence[Sensor[Any, Any]], actuators: Sequence[Actuator[Any]]) -> RobotSpec:
    sides = [wheel.at[1] for wheel in model.wheels]
    radius = next(wheel.radius for wheel in model.wheels if wheel.driven)
    return RobotSpec(
        model=model.name,
        mass=model.body.mass,
        outline=model.outline,
        radius=model.radius,
        wheel_radius=radius,
        wheel_base=max(sides) - min(sides),
        max_speed=model.motor.max_speed,
        max_wheel_rate=model.motor.max_speed / radius,
        max_turn_rate=model.max_turn_rate,
        motor_lag=model.motor_lag,
        motor_delay=model.motor.delay,
        dead_band=model.motor.dead_band,
        max_steer=model.linkage.lock if model.linkage else 0.0,
        axle_distance=model.linkage.length if model.linkage else 0.0,
        **{name: figure for actuator in actuators for name, figure in actuator.robot_figures().items()},
        _motion_per_turn=_motion_per_turn(model),
        actuators=tuple(
            ActuatorSpec(kind=a.table.kind, name=a.name, pose=a.mount, delay=a.table.delay, **a.nominal())
            for a in actuators
        ),
        sensors=tuple(
            SensorSpec(
                kind=table.kind,
                name=table.name,
                delay=table.delay,
                on=table.on,
                **model.mount_of(table)._asdict(),
                **sensor.nominal(),
            )
            for table, sensor in zip(model.sensors, sensors, strict=True)
        ),
    )


def _motion_per_turn(model: Model) -> tuple[tuple[float, ...], ...]:
    """A steered wheel is left out, since its turning says nothing without its angle."""
    mix = [(0.0, 0.0, 0.0) if w.steer_deg else row for w, row in zip(model.wheels, model.wheel_mix, strict=True)]
    motion = np.linalg.pinv(mix, 1e-9) * [wheel.radius for wheel in model.wheels]
    if model.linkage:
        motion[2] -= model.linkage.axle * motion[1]  # an origin off the fixed axle swings sideways
    return tuple(map(tuple, motion.round(14).tolist()))
