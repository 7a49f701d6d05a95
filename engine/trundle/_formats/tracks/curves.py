"""Ways to make a line's points. Each returns rows of x and y, without repeating a closed line's first point."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trundle._core.geometry import Point, Pose, wrap_angle

Points = NDArray[np.float64]

SPACING = 0.01  # metres between the points of a curve
_MOST_POINTS = 200_000


def distances_along(points: Points) -> Points:
    return np.concatenate(([0.0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))))


def looped(points: Points, closed: bool) -> Points:
    return np.vstack((points, points[:1])) if closed else points


def points_at(points: Points, distances: Points) -> Points:
    along = distances_along(points)
    return np.column_stack([np.interp(distances, along, points[:, axis]) for axis in (0, 1)])


def even_distances(length: float) -> Points:
    return np.linspace(0.0, length, min(math.ceil(length / SPACING), _MOST_POINTS) + 1)


def without_repeats(points: Points, closed: bool) -> Points:
    points = points[np.concatenate(([True], np.hypot(*np.diff(points, axis=0).T) > 1e-6))]
    return points[:-1] if closed and len(points) > 1 and math.dist(points[0], points[-1]) < 1e-4 else points


def without_overshoot(points: Points, width: float) -> Points:
    """Cuts a loop where it passes its own start. Otherwise closing it would make it double back."""
    x, y = points[0]
    start = Pose(x, y, Pose(x, y).bearing_to(points[1]))
    for last in range(len(points) - 1, 1, -1):
        ahead, aside = start.to_local(points[last])
        if ahead <= 0:
            return without_repeats(points[: last + 1], closed=True)
        if abs(aside) > width:
            break
    return points


def from_arcs(arcs: Sequence[Point], start: Pose) -> Points:
    """Each arc is a length and a curvature, positive to the left."""
    spacing = max(SPACING, sum(length for length, _ in arcs) / _MOST_POINTS)
    points = [start.position]
    for length, curvature in arcs:
        turn = length * curvature
        if abs(turn) < 1e-9:
            points.append(start.to_world((length, 0.0)))
        else:
            turns = np.linspace(0.0, turn, math.ceil(length / spacing) + 1)[1:]
            points += [start.to_world((math.sin(a) / curvature, (1 - math.cos(a)) / curvature)) for a in turns]
        start = Pose(*points[-1], start.heading + turn)
    return np.array(points)


def rounded(points: Points, closed: bool, radius: float) -> Points:
    """Each corner becomes an arc of this radius, or of the largest that fits in half of each side."""
    parts = [] if closed else [points[:1]]
    for index in range(len(points)) if closed else range(1, len(points) - 1):
        before, corner, after = points[index - 1], points[index], points[(index + 1) % len(points)]
        arriving = Pose(corner[0], corner[1], math.atan2(*(corner - before)[::-1]))
        turn = wrap_angle(arriving.bearing_to(after))
        slope = math.tan(abs(turn) / 2)
        if not 1e-6 < slope < 1e6:
            parts.append(points[index : index + 1])
            continue
        cut = min(radius * slope, math.dist(before, corner) / 2, math.dist(corner, after) / 2)
        arc = (abs(turn) * cut / slope, math.copysign(slope / cut, turn))
        parts.append(from_arcs([arc], Pose(*arriving.to_world((-cut, 0.0)), arriving.heading)))
    return without_repeats(np.vstack(parts if closed else [*parts, points[-1:]]), closed)


def smoothed(points: Points, closed: bool) -> Points:
    """A cubic spline through the points, so that curvature has no jumps."""
    knots = looped(points, closed)
    along = distances_along(knots)
    spans = np.diff(along)[:, None]
    slopes = np.diff(knots, axis=0) / spans
    before = np.roll(spans, 1, axis=0)
    kinks = 6 * (slopes - np.roll(slopes, 1, axis=0))
    bends = np.zeros_like(slopes)
    for _ in range(40):  # each pass halves the error in the second derivatives
        remainder = kinks - before * np.roll(bends, 1, axis=0) - spans * np.roll(bends, -1, axis=0)
        bends = remainder / (2 * (before + spans))
        bends[0] *= closed  # an open line is straight at its ends
    bends = np.vstack((bends, bends[:1]))

    distances = even_distances(along[-1])
    span = np.minimum(np.searchsorted(along, distances, side="right") - 1, len(spans) - 1)
    t = (distances - along[span])[:, None] / spans[span]
    sag = ((1 - t) ** 3 - (1 - t)) * bends[span] + (t**3 - t) * bends[span + 1]
    return without_repeats((1 - t) * knots[span] + t * knots[span + 1] + sag * spans[span] ** 2 / 6, closed)


def distances_of(knots: Points, line: Points) -> Points:
    """How far along a line each of the points that it was made from lies. It passes near them, in their order."""
    along, places = distances_along(line), line @ (1, 1j)
    steps = np.hypot(*np.diff(knots, axis=0).T).tolist()
    index, found = 0, []
    for knot, step in zip((knots @ (1, 1j)).tolist(), [steps[0] / 4, *steps], strict=True):
        end = int(np.searchsorted(along, along[index] + 2 * step)) + 1
        index += int(np.argmin(np.abs(places[index:end] - knot)))
        found.append(along[index])
    return np.array(found)


def tightest_bend(points: Points) -> float:
    """The least radius along a closed curve."""
    steps = np.roll(points, -1, axis=0) - points
    turns = np.abs(np.angle((steps @ (1, 1j)) / np.roll(steps @ (1, 1j), 1)))
    return float(1 / np.max(turns / np.hypot(*steps.T)))
