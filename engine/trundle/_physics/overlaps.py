"""Parts solids that a teleport has left in each other. The solver cannot: a hollow body pushes inwards too."""

import cmath
import math

from trundle._core.geometry import Point
from trundle._physics.ground import Ground
from trundle._physics.mover import Mover, Owner

SUNK = 0.002  # metres; solids that merely rest against each other overlap by less
_DIRECTIONS, _RINGS, _GROWTH = 24, 60, 1.1


def which_gives_way(moved: Mover, other: Owner) -> Mover | None:
    """The lighter of the two, or between equals, the one that was moved."""
    if isinstance(other, Mover) and not other.is_fixed and (moved.is_fixed or other.body.mass < moved.body.mass):
        return other
    return None if moved.is_fixed else moved


def nearest_free_place(ground: Ground, mover: Mover) -> Point | None:
    """Where it would overlap nothing, on its own side of every wall."""
    body, radius = mover.body, SUNK
    x, y = start = body.position
    is_in_wall = ground.is_in_wall(start)
    try:
        for _ in range(_RINGS):
            for turn in range(_DIRECTIONS):
                shift = cmath.rect(radius, body.angle + math.tau * turn / _DIRECTIONS)
                body.position = place = (x + shift.real, y + shift.imag)
                if (is_in_wall or not ground.meets_wall(start, place)) and not ground.overlapped_by(mover, 0.0):
                    return place
            radius = radius * _GROWTH + SUNK
        return None
    finally:
        body.position = start
        ground.space.reindex_shapes_for_body(body)
