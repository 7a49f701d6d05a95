"""The solver's own C functions, for the calls that are made on every step.

pymunk's wrappers take three to ten times as long. These names are private to pymunk, so its version is pinned.
"""

from typing import Any

import pymunk
from pymunk._chipmunk_cffi import ffi, lib

step = lib.cpSpaceStep
position = lib.cpBodyGetPosition
angle = lib.cpBodyGetAngle
velocity = lib.cpBodyGetVelocity
turn_rate = lib.cpBodyGetAngularVelocity
velocity_at = lib.cpBodyGetVelocityAtLocalPoint
to_world = lib.cpBodyLocalToWorld
set_angle = lib.cpBodySetAngle
set_position = lib.cpBodySetPosition
set_velocity = lib.cpBodySetVelocity
first_on_segment = lib.cpSpaceSegmentQueryFirst
nearest_to_point = lib.cpSpacePointQueryNearest


def handle(thing: pymunk.Body | pymunk.Space) -> Any:
    """What the functions above take in place of a body or a space."""
    return thing._body if isinstance(thing, pymunk.Body) else thing._space


def new(struct: str, *values: object) -> Any:
    return ffi.new(f"{struct} *", values or None)
