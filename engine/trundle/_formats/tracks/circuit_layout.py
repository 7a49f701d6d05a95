"""Lays out the corners of a race circuit at random."""

import math
from random import Random

import numpy as np

from trundle._formats.reading.tables import RuleError
from trundle._formats.tracks.curves import Points
from trundle._formats.tracks.road import Places, cross

_MOVES = 600
_STEP = 0.2  # of the area's shorter side: the usual distance that a corner is moved
_SHRINKING = 0.05  # of that side: a move that shortens the lap by this much is kept about one time in three
_MAIN_STRAIGHT = 0.6  # of the area's longer side; up to this length, a longer main straight counts as a gain


def pick_corners(count: int, size: tuple[float, float], spacing: float, bend_radius: float, random: Random) -> Points:
    """Starts from an oval, and moves one corner at a time. A longer lap is favoured, so it folds into the infield.

    The first point is the middle of the longest straight.
    """
    east, north = size[0] / 2, size[1] / 2
    angles = random.choice((-1, 1)) * np.arange(count) * math.tau / count
    corners = east * np.cos(angles) + 1j * north * np.sin(angles)
    if not _is_drivable(corners, spacing, bend_radius):
        advice = "Raise 'size', or lower 'points', 'spacing' or 'min_bend_radius'."
        raise RuleError(f"has no room for {count} corners in {size[0]:g} x {size[1]:g} m. {advice}", "random")
    for _ in range(_MOVES):
        moved, index = corners.copy(), random.randrange(count)
        place = moved[index] + _STEP * min(size) * complex(random.gauss(0, 1), random.gauss(0, 1))
        moved[index] = complex(min(max(place.real, -east), east), min(max(place.imag, -north), north))
        loss = _merit(corners, size) - _merit(moved, size)
        if loss < random.expovariate(1) * _SHRINKING * min(size) and _is_drivable(moved, spacing, bend_radius):
            corners = moved
    points = _with_start(corners)
    # In whole millimetres, so that the editor, which rounds the points that it writes, keeps the same walls.
    return np.asarray(np.column_stack((points.real, points.imag)).round(3), float)


def _sides(corners: Places) -> Places:
    return np.concatenate((corners[1:], corners[:1])) - corners


def _merit(corners: Places, size: tuple[float, float]) -> float:
    lengths = np.abs(_sides(corners))
    return float(lengths.sum() + min(lengths.max(), _MAIN_STRAIGHT * max(size)))


def _with_start(corners: Places) -> Places:
    corners = np.roll(corners, -1 - int(np.argmax(np.abs(_sides(corners)))))
    return np.concatenate(([(corners[0] + corners[-1]) / 2], corners))


def _is_drivable(corners: Places, spacing: float, bend_radius: float) -> bool:
    """Whether its sides keep apart, and each corner has room for an arc in half of each of its sides."""
    sides = _sides(corners)
    if np.abs(sides).min() < max(spacing, 1e-6):
        return False
    offsets = corners[:, None] - corners  # of each corner from the start of each side
    gaps = np.abs(offsets - (offsets / sides).real.clip(0, 1) * sides)
    if (gaps < max(spacing, 1e-6)).sum() > 2 * len(corners):  # each corner lies on two sides
        return False
    asides = cross(sides, offsets)
    straddles = asides * np.roll(asides, -1, axis=0) < -1e-9
    if (straddles & straddles.T).any():
        return False
    after = _sides(_with_start(corners))
    before = np.roll(after, 1)
    cuts = bend_radius * np.tan(np.abs(np.angle(after / before)) / 2)
    return bool((cuts <= np.minimum(np.abs(before), np.abs(after)) / 2).all())
