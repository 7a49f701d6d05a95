"""`Chassis.step_motors` for many robots: the same sums, for all their wheels at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymunk
from pymunk import batch

from trundle._physics import motor, native
from trundle._physics.chassis import Chassis
from trundle._physics.floor import Floor
from trundle._physics.wheel import FAR

WORTHWHILE = 8  # robots; with fewer, numpy's overhead outweighs the loop that it saves
_Fields = batch.BodyFields
_MOTION = _Fields.ANGLE | _Fields.POSITION | _Fields.VELOCITY | _Fields.ANGULAR_VELOCITY  # in this order


class Crowd:
    """Its arrays have a row for each wheel, and the names that a `DrivenWheel` has."""

    def __init__(self, space: pymunk.Space, robots: Sequence[Chassis], floor: Floor) -> None:
        self._space, self._robots, self._floor = space, robots, floor
        self._wheels = wheels = [wheel for chassis in robots for wheel in chassis.wheels]
        self._owners = np.array([chassis.index for chassis in robots for _ in chassis.wheels])
        self.x, self.y, self.slope, self.speed, self.travel, self.clearance = (
            np.array([getattr(wheel, name) for wheel in wheels])
            for name in ("x", "y", "slope", "speed", "travel", "clearance")
        )
        self.looked_at = np.zeros(len(wheels), complex)
        self._varying = [(row, wheel) for row, wheel in enumerate(wheels) if wheel.has_varying_force]
        self._has_steering = any(chassis.steering for chassis in robots)
        self.may_stall = np.array([wheel.may_stall for wheel in wheels])
        self._centres = np.array([complex(*chassis.body.center_of_gravity) for chassis in robots])
        self._with_axis = np.flatnonzero([wheel.axis for wheel in wheels])
        self._read_directions()
        self._axis_states = [wheel.state for wheel in wheels if wheel.axis]
        self._step, self._last_step, self._ids = 0.0, 0.0, b""
        self._incoming, self._outgoing = batch.Buffer(), batch.Buffer()

    def begin(self, dt: float) -> None:
        """Before the steps of a tick."""
        self.read_targets()
        if self._has_steering:
            self._read_directions()
        if dt != self._step:
            shares = np.array([motor.response(chassis.model, dt) for chassis in self._robots])
            self._step, self._share = dt, shares[self._owners]
        self._incoming.clear()
        batch.get_space_bodies(self._space, _Fields.BODY_ID, self._incoming)
        if (ids := bytes(self._incoming.int_buf())) != self._ids:  # the order changes when a thing is picked up
            self._ids, rows = ids, {body: row for row, body in enumerate(np.frombuffer(ids, np.uintp).tolist())}
            self._chassis_rows = np.array([rows[chassis.body.id] for chassis in self._robots])
            self._carrier_rows = np.array([rows[wheel.carrier.id] for wheel in self._wheels])

    def read_targets(self) -> None:
        self.target = np.array([wheel.target for wheel in self._wheels])

    def step_motors(self, dt: float) -> None:
        bodies, owners = self._read(), self._owners
        angle, x, y, east, north, turn_rate = bodies.take(self._chassis_rows, axis=0).T
        turn, velocity = turn_rate * dt, east + 1j * north
        facing = np.exp(1j * (angle + turn))[owners]
        if not self._floor.is_even:
            self._feel_floor((x + 1j * y)[owners] + np.exp(1j * angle)[owners] * (self.x + 1j * self.y))
        drift = (velocity * (0.5j * turn))[owners]
        if self._varying or (len(self._axes) and self.may_stall.any()):
            origin = velocity - 1j * turn_rate * self._centres * np.exp(1j * angle)
            local = (origin * np.exp(-1j * (angle + turn_rate * self._last_step / 2)))[owners]
            ground, across = motor.ground_speed(self, local.real, local.imag, turn_rate[owners])
            speeds = np.where(self.may_stall, ground, self.speed)
            for row, wheel in self._varying:
                speeds[row] = wheel.vary_force(ground.item(row), across.item(row), self.speed.item(row), dt)
                if wheel.bias:
                    drift[row] += wheel.bias * facing.item(row)
            self.speed = speeds
        if len(self._axes):
            for carrier, end in zip(self._axis_states, (self._axes * facing[self._with_axis]).tolist(), strict=True):
                carrier[native.X], carrier[native.Y] = end.real, end.imag
        carried = motor.advance(self, dt, self._share, facing, drift)
        velocities = bodies[:, 3:5].copy().ravel()
        velocities.view(complex)[self._carrier_rows] = carried
        self._outgoing.set_float_buf(velocities)
        batch.set_space_bodies(self._space, _Fields.VELOCITY, self._outgoing)

    def end(self) -> None:
        """After the steps of a tick."""
        self._last_step = step = self._step
        for wheel, speed, travel in zip(self._wheels, self.speed.tolist(), self.travel.tolist(), strict=True):
            wheel.speed, wheel.travel = speed, travel
        angles, xs, ys = self._read().take(self._chassis_rows, axis=0).T[:3].tolist()
        for chassis, x, y, angle in zip(self._robots, xs, ys, angles, strict=True):
            chassis.update_pose(step, x, y, angle)

    def stop_wheels(self, chassis: Chassis) -> None:
        self.speed[self._owners == chassis.index] = 0.0

    def _read_directions(self) -> None:
        self.along = np.array([wheel.along for wheel in self._wheels])
        self._axes = np.array([wheel.axis * FAR for wheel in self._wheels])[self._with_axis]

    def _read(self) -> Any:
        self._incoming.clear()
        batch.get_space_bodies(self._space, _MOTION, self._incoming)
        return np.frombuffer(self._incoming.float_buf()).reshape(-1, 6)

    def _feel_floor(self, places: Any) -> None:
        for row in np.flatnonzero(np.abs(places - self.looked_at) >= self.clearance).tolist():
            wheel = self._wheels[row]
            wheel.feel_floor(self._floor, complex(places[row]))
            self.looked_at[row], self.clearance[row], self.may_stall[row] = (
                places[row],
                wheel.clearance,
                wheel.may_stall,
            )
