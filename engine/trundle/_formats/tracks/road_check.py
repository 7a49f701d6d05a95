"""Refuses a road so wide that its walls cross, which would open a way from one stretch to another."""

import numpy as np
from numpy.typing import NDArray

from trundle._formats.reading.tables import RuleError
from trundle._formats.tracks import curves
from trundle._formats.tracks.curves import Points
from trundle._formats.tracks.road import Places, Road, cross

_STEP = 0.25  # of the least width, between the places that are compared
_PLACES = (16, 4000)  # the fewest and the most
_BEND = 3.0  # widths along the line within which two places are of one bend, whose inner wall may shrink to a corner
_JUNCTION = 4.0  # widths from a crossing of the line within which its branches may overlap: enough for one of 15°
_GRAZE = 0.98  # stretches that only touch keep a thin wall between them


def check_walls_apart(road: Road, advice: str) -> None:
    along = curves.distances_along(road.line)
    count = int(np.clip(along[-1] / (_STEP * road.narrowest[0]), *_PLACES))
    distances = np.linspace(0, along[-1], count + 1)
    line = curves.points_at(road.line, distances) @ (1, 1j)
    left, right = (np.interp(distances[:-1], along, side) for side in road.sides.T)
    starts, runs, widths = line[:-1], np.diff(line), left + right
    middles = starts + 1j * np.sign(runs) * (left - right) / 2

    def apart(a: Points | float, b: Points | float) -> Points:
        gaps: Points = np.abs(np.asarray(a - b))
        return np.minimum(gaps, along[-1] - gaps) if road.closed else gaps

    distances = distances[:-1]
    is_far = (apart(distances, distance) > _BEND * width for distance, width in zip(distances, widths, strict=True))
    junctions, overlaps = [], []
    for index, others in enumerate(map(np.flatnonzero, is_far)):
        crossed = others[_crosses(starts[index], runs[index], starts[others], runs[others])]
        junctions += [(distances[index], distances[other]) for other in crossed]
        gaps = np.abs(middles[others] - middles[index]) / ((widths[others] + widths[index]) / 2)
        if len(gaps) and gaps.min() < _GRAZE:
            overlaps.append((index, others[gaps < _GRAZE]))

    meetings = junctions if road.closed else [*junctions, (0.0, along[-1]), (along[-1], 0.0)]  # its ends may meet
    here, there = np.array(meetings).reshape(-1, 2).T
    for index, others in overlaps:
        reach = _JUNCTION * widths[index]
        branches = there[apart(here, distances[index]) < reach]
        stray = others[~(apart(distances[others, None], branches) < reach).any(axis=1)]
        if len(stray):
            other = stray[np.argmin(np.abs(middles[stray] - middles[index]))]
            raise RuleError(
                f"has walls that cross: the road is {widths[index]:.3g} m wide at {road.name_of(starts[index])}, "
                f"and runs into its own stretch at {road.name_of(starts[other])}. {advice}",
                "width",
            )
    if (road.closed or junctions) and len(road.outlines) < 2:
        widest = int(np.argmax(widths))
        raise RuleError(
            f"has walls that cross: the road is {widths[widest]:.3g} m wide at {road.name_of(starts[widest])}, "
            f"and leaves no room for an inner wall in a line of {along[-1]:.3g} m. {advice}",
            "width",
        )


def _crosses(start: complex, run: complex, starts: Places, runs: Places) -> NDArray[np.bool_]:
    """Whether a segment crosses each of the others. An end counts as being on the right, so none is counted twice."""
    way, offsets = np.array(run), starts - start
    is_across = (cross(way, offsets) > 0) != (cross(way, offsets + runs) > 0)
    return np.asarray(is_across & ((cross(runs, -offsets) > 0) != (cross(runs, run - offsets) > 0)))
