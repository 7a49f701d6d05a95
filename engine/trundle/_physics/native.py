"""The solver's own C functions, for the calls that are made on every step.

pymunk's wrappers take three to ten times as long. These names are private to pymunk, so its version is pinned.
"""

from typing import Any

import pymunk
from pymunk._chipmunk_cffi import ffi, lib

_NUMBERS = 17  # at the start of a body, among which are its place and its motion

step = lib.cpSpaceStep
position = lib.cpBodyGetPosition
angle = lib.cpBodyGetAngle
velocity_at = lib.cpBodyGetVelocityAtLocalPoint
to_world = lib.cpBodyLocalToWorld
set_angle = lib.cpBodySetAngle
first_on_segment = lib.cpSpaceSegmentQueryFirst
nearest_to_point = lib.cpSpacePointQueryNearest


def handle(thing: pymunk.Body | pymunk.Space) -> Any:
    """What the functions above take in place of a body or a space."""
    return thing._body if isinstance(thing, pymunk.Body) else thing._space


def state_of(body: pymunk.Body) -> Any:
    """The body's own numbers, by the indices below. It is valid while the body lives.

    Its place is that of its centre of mass, and a new one takes effect with the next step.
    """
    return memoryview(ffi.buffer(ffi.cast("double *", handle(body)), _NUMBERS * 8)).cast("d")


def _find_indices() -> list[int]:
    """They are looked for, so that another layout of the solver's bodies can never go unnoticed."""
    body = pymunk.Body(1, 1)
    body.angle, body.angular_velocity, body.position, body.velocity = 15, 16, (11, 12), (13, 14)
    numbers = list(state_of(body))
    return [numbers.index(marker) for marker in range(11, 17)]


X, Y, EAST, NORTH, ANGLE, TURN_RATE = _find_indices()


def shape_of(pointer: Any) -> pymunk.Shape | None:
    """The shape that a query has returned, if any."""
    return pymunk.Shape._from_cp_shape(pointer) if pointer else None


def new(struct: str, *values: object) -> Any:
    return ffi.new(f"{struct} *", values or None)
