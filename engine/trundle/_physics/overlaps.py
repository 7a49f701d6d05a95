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
    if isinstance(other, Mover) and other.is_loose and (not moved.is_loose or other.body.mass < moved.body.mass):
        return other
    return moved if moved.is_loose else None


def nearest_free_place(ground: Ground, mover: Mover) -> Point | None:
    """Where it would overlap nothing, on its own side of every wall and door."""
    body, radius = mover.body, SUNK
    x, y = start = body.position
    try:
        for _ in range(_RINGS):
            for turn in range(_DIRECTIONS):
                shift = cmath.rect(radius, body.angle + math.tau * turn / _DIRECTIONS)
                body.position = place = (x + shift.real, y + shift.imag)
                if not ground.overlapped_by(mover, 0.0) and not ground.meets_fixed(start, place):
                    return place
            radius = radius * _GROWTH + SUNK
        return None
    finally:
        body.position = start
        ground.space.reindex_shapes_for_body(body)
