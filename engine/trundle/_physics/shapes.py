"""From a shape in a file to shapes in the solver."""

from functools import lru_cache

import pymunk

from trundle._core.geometry import Point, Polygon, convex_pieces, signed_area
from trundle._formats.reading.tables import Shaped

GRAVITY = 9.81
ROBOT, BOUNCY, HINGED = 1, 2, 3  # types of shape, for collision callbacks; each hinged thing has its own from there
FIXED, MOVING = 0b01, 0b10  # categories of shape, for queries
FIXED_ONLY = pymunk.ShapeFilter(mask=FIXED)
# The solver multiplies the two surfaces' values, which gives 0.25 between any two things that touch.
_SURFACE_FRICTION = 0.5


def make_shapes(body: pymunk.Body, table: Shaped, *, in_place: bool) -> list[pymunk.Shape]:
    """With `in_place`, the shapes stand at the table's pose on the body; without, at the body's origin."""
    shapes: list[pymunk.Shape]
    if table.circle is not None:
        shapes = [pymunk.Circle(body, table.circle, table.at if in_place else (0, 0))]
    else:
        parts = table.placed_parts if in_place else table.parts
        shapes = [pymunk.Poly(body, piece) for part in parts for piece in convex_pieces(part)]
    for shape in shapes:
        shape.friction = _SURFACE_FRICTION
        shape.filter = pymunk.ShapeFilter(categories=FIXED if body.body_type == pymunk.Body.STATIC else MOVING)
    return shapes


@lru_cache(maxsize=16)  # the robots of a crowd all ask the same
def moment_about(point: Point, parts: tuple[Polygon, ...], mass: float) -> float:
    """The moment of inertia of an even plate."""
    density = mass / sum(abs(signed_area(part)) for part in parts)
    return sum(
        pymunk.moment_for_poly(density * signed_area(piece), piece, (-point[0], -point[1]))
        for part in parts
        for piece in convex_pieces(part)
    )


def as_friction(joint: pymunk.Constraint, limit: float) -> pymunk.Constraint:
    """Makes a joint resist motion up to a limit, and never pull back to where it was."""
    joint.max_bias = 0
    joint.max_force = limit
    return joint
