"""Many evenly spaced rays at once. Each edge is tried only against the beams that point at it."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


_FEW_BEAMS, _FEW_PAIRS = 128, 20_000


def scan(edges: Floats, circles: Floats, first: float, step: float, count: int, reach: float) -> Floats:
    """Distances from the origin along `count` beams, at most `reach`.

    `edges` has rows x1, y1, x2, y2 of counter-clockwise outlines; `circles` has rows x, y, radius.
    """
    angles = first + step * np.arange(count)
    east, north = np.cos(angles), np.sin(angles)
    distances = np.full(count, reach)
    if count <= _FEW_BEAMS and count * (len(edges) + len(circles)) <= _FEW_PAIRS:
        _every_pair(edges, circles, east, north, distances)
        return distances
    if len(edges):
        cross = edges[:, 0] * edges[:, 3] - edges[:, 1] * edges[:, 2]
        facing = cross < 0
        x1, y1, x2, y2 = edges[facing].T
        cross = cross[facing]
        edge, beam = _beams_within(np.arctan2(y2, x2), np.arctan2(-cross, x1 * x2 + y1 * y2), first, step, count)
        slant = np.minimum(east[beam] * (y2 - y1)[edge] - north[beam] * (x2 - x1)[edge], -1e-300)
        np.minimum.at(distances, beam, cross[edge] / slant)
    if len(circles):
        x, y, radius = circles.T
        away = np.maximum(np.hypot(x, y), radius)
        half = np.arcsin(radius / away)
        circle, beam = _beams_within(np.arctan2(y, x) - half, 2 * half, first, step, count)
        along = east[beam] * x[circle] + north[beam] * y[circle]
        depth = np.sqrt(np.maximum((radius**2 - away**2)[circle] + along**2, 0.0))
        np.minimum.at(distances, beam, np.maximum(along - depth, 0.0))
    return distances


def _every_pair(edges: Floats, circles: Floats, east: Floats, north: Floats, distances: Floats) -> None:
    """Shortens the distances by trying every beam against everything, which takes fewer of numpy's calls."""
    cross = edges[:, 0] * edges[:, 3] - edges[:, 1] * edges[:, 2]
    facing = cross < 0
    x1, y1, x2, y2 = edges[facing].T
    # Which side of each beam an edge's two ends are on, and how far aside each circle is, in one product.
    vectors = np.concatenate((edges[facing].reshape(-1, 2), circles[:, :2]))
    asides = vectors @ np.array((-north, east))
    ends = 2 * len(x1)
    edge, beam = ((asides[0:ends:2] >= -1e-12) & (asides[1:ends:2] <= 1e-12)).nonzero()
    slant = np.minimum(east[beam] * (y2 - y1)[edge] - north[beam] * (x2 - x1)[edge], -1e-300)
    np.minimum.at(distances, beam, cross[facing][edge] / slant)
    circle, beam = (np.abs(asides[ends:]) <= circles[:, 2:]).nonzero()
    for (x, y, radius), index in zip(circles[circle].tolist(), beam.tolist(), strict=True):
        if (along := east.item(index) * x + north.item(index) * y) > 0.0:
            depth = math.sqrt(max(radius * radius - max(float(np.hypot(x, y)), radius) ** 2 + along * along, 0.0))
            distances[index] = min(distances.item(index), max(along - depth, 0.0))


def _beams_within(
    start: Floats, width: Floats, first: float, step: float, count: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every pair of a span of directions and a beam in it."""
    start = (start - first) % math.tau
    # A span may run past a full turn and meet the first beams again, so each is also tried a turn earlier.
    starts = np.concatenate((start, start - math.tau))
    # The slack keeps a beam from slipping between two edges at their shared corner.
    low = np.maximum(np.ceil((starts - 1e-12) / step), 0).astype(np.intp)
    high = np.minimum(np.floor((starts + np.concatenate((width, width)) + 1e-12) / step), count - 1).astype(np.intp)
    counts = np.maximum(high - low + 1, 0)
    span = np.repeat(np.arange(len(starts)), counts)
    beam = np.arange(len(span)) + (low - np.cumsum(counts) + counts)[span]
    return span % max(len(start), 1), beam
