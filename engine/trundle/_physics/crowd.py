"""`Chassis.prepare` for a crowd: the same sums, for all plain wheels at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymunk
from pymunk import batch

from trundle._physics import motor
from trundle._physics.chassis import Chassis

WORTHWHILE = 8  # robots; with fewer, numpy's overhead outweighs the loop that it saves

_MOTION = batch.BodyFields.ANGLE | batch.BodyFields.VELOCITY | batch.BodyFields.ANGULAR_VELOCITY


class Crowd:
    def __init__(self, space: pymunk.Space, members: Sequence[Chassis]) -> None:
        self._space = space
        self._members = members
        self._wheels = [wheel for chassis in members for wheel in chassis.wheels]
        self._owners = [chassis for chassis in members for _ in chassis.wheels]
        self.along = np.array([wheel.along for wheel in self._wheels])
        self.speed, self.travel = np.zeros((2, len(self._wheels)))
        self._layout = batch.get_body_layout(_MOTION)
        self._ids = b""
        self._incoming, self._outgoing = batch.Buffer(), batch.Buffer()

    def begin(self, dt: float) -> None:
        """Before the steps of a tick."""
        self.target = np.array([wheel.target for wheel in self._wheels])
        self._share: Any = np.array([motor.response(chassis.model.motor.lag, dt) for chassis in self._owners])
        self._incoming.clear()
        batch.get_space_bodies(self._space, batch.BodyFields.BODY_ID, self._incoming)
        if (ids := bytes(self._incoming.int_buf())) != self._ids:  # the order changes when a thing is picked up
            self._ids, rows = ids, {body: row for row, body in enumerate(np.frombuffer(ids, np.uintp).tolist())}
            self._chassis_rows = np.array([rows[chassis.body.id] for chassis in self._owners])
            self._carrier_rows = np.array([rows[wheel.carrier.id] for wheel in self._wheels])

    def prepare(self, dt: float) -> None:
        self._incoming.clear()
        batch.get_space_bodies(self._space, _MOTION, self._incoming)
        bodies = np.frombuffer(self._incoming.float_buf()).reshape(-1, self._layout.float_stride)
        velocity = self._layout[batch.BodyFields.VELOCITY][0]
        chassis = bodies[self._chassis_rows].T
        turn = chassis[self._layout[batch.BodyFields.ANGULAR_VELOCITY][0]] * dt
        heading = chassis[self._layout[batch.BodyFields.ANGLE][0]] + turn
        carried = motor.advance(
            self, dt, self._share, np.exp(1j * heading), chassis[velocity] + 1j * chassis[velocity + 1], turn
        )
        velocities = bodies[:, velocity : velocity + 2].copy()
        velocities.view(complex)[self._carrier_rows, 0] = carried
        self._outgoing.set_float_buf(velocities.ravel())
        batch.set_space_bodies(self._space, batch.BodyFields.VELOCITY, self._outgoing)

    def end(self) -> None:
        """After them."""
        for wheel, speed, travel in zip(self._wheels, self.speed.tolist(), self.travel.tolist(), strict=True):
            wheel.speed, wheel.travel = speed, travel
