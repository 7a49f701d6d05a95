"""The road of a walled track: the floor that it covers, and the outlines of that floor.

The road is all that a bar across the line sweeps over. It is cut into convex pieces, and its outlines are the parts of
their edges that lie in no other piece. So tight bends, overlaps and crossings need no rules of their own.

Points are complex numbers here: east is real, and north is imaginary.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trundle._core import limits
from trundle._core.geometry import Point
from trundle._formats.reading.tables import RuleError
from trundle._formats.tracks.curves import Points

Places = NDArray[np.complexfloating[Any, Any]]

COLOR = "#c3c7ce"
_TOLERANCE = 0.002  # of the width: how far a straight piece may stray from the curve that it stands for
_FINEST = 0.05  # of the width: a shorter stretch of the line is taken as straight
_FAN_STEP = 0.15  # radians for each piece round a corner
_SMALLEST_ISLAND = 0.5  # of the width, measured round its edge
_NUDGE = 1e-9  # metres; an edge is tested this far outside its piece, so that a shared edge counts as covered
_UNEVENNESS = 1e-5  # metres by which the widths are varied, so that no two edges lie exactly on each other
_SHORTEST = 1e-6  # metres


@dataclass(frozen=True, eq=False)
class Stations:
    """The rows of a table that gives a road its widths."""

    points: Points
    sides: Points  # the metres to the left wall and to the right one
    file: str
    lines: list[int]  # of the file


@dataclass(frozen=True, eq=False)
class Road:
    line: Points  # a closed line's end repeats its start
    sides: Points  # for each point of the line, the metres to the left wall and to the right one
    closed: bool
    stations: Stations | None = None

    @cached_property
    def width(self) -> float:
        """The usual one."""
        return float(np.median(self.sides.sum(axis=1)))

    @cached_property
    def narrowest(self) -> tuple[float, complex]:
        """The least width, and its place."""
        index = int(np.argmin(self.sides.sum(axis=1)))
        return float(self.sides[index].sum()), complex(*self.line[index])

    @cached_property
    def pieces(self) -> Places:
        """Rows of four corners, counter-clockwise. A triangle repeats a corner."""
        kept = simplified(self.line @ (1, 1j), _TOLERANCE * self.width, _FINEST * self.width, self.sides)
        line, random = self.line[kept] @ (1, 1j), Random(0)
        # Narrowing it a little leaves a wall between two stretches that only touch.
        sides = self.sides[kept] - [[random.uniform(1, 2) * _UNEVENNESS] for _ in kept]
        sides = np.maximum(sides, _TOLERANCE * self.width)
        if self.closed:
            sides[-1] = sides[0]
        else:
            line, sides = _with_run_off(line, sides)
        pieces = _swept(line, sides, self.closed)
        if len(pieces) > limits.ROAD_PIECES:
            raise RuleError("has too many bends for walls. Use a shorter or a smoother line, or a wider road.", "walls")
        return pieces

    @cached_property
    def outlines(self) -> list[Places]:
        """Closed loops, each with the road on its left. An end repeats its start."""
        loops = _chained(_uncovered_edges(self.pieces, self._boxes))
        large = (loop for loop in loops if np.abs(np.diff(loop)).sum() > _SMALLEST_ISLAND * self.narrowest[0])
        return [loop[simplified(loop, _TOLERANCE * self.narrowest[0])] for loop in large]

    @cached_property
    def edges(self) -> Places:
        """Those of all the outlines, as rows of a start and an end."""
        return np.vstack([np.column_stack((loop[:-1], loop[1:])) for loop in self.outlines])

    @cached_property
    def _boxes(self) -> Points:
        return boxes_of(self.pieces)

    def name_of(self, place: complex) -> str:
        """A place as a message gives it, with the row of the table that sets its width."""
        name = f"[{place.real:z.2f}, {place.imag:z.2f}]"
        if (stations := self.stations) is None:
            return name
        nearest = int(np.argmin(np.abs(stations.points @ (1, 1j) - place)))
        return f"{name} ({stations.file}:{stations.lines[nearest]})"

    def depth_at(self, places: Places) -> Points:
        """For places close together: positive on the road, where it is at most the distance to the road's edge."""
        corners = self.pieces[overlapping(self._boxes, boxes_of(places[None])[0])]
        depths: Points = _depths(places, corners).min(axis=2).max(axis=1, initial=-math.inf)
        return depths

    def is_hidden(self, eye: Point, places: Places) -> NDArray[np.bool_]:
        """Whether a wall stands between the eye and each place."""
        return crosses_any(np.column_stack((np.full(len(places), complex(*eye)), places)), self.edges)


def cross(a: Places, b: Places) -> Points:
    """Positive where `b` points to the left of `a`."""
    return np.asarray((a.conj() * b).imag)


def crosses_any(segments: Places, others: Places) -> NDArray[np.bool_]:
    """Whether each segment crosses any of the others. Both are rows of a start and an end."""
    a, b, c, d = segments[:, :1], segments[:, 1:], others[:, 0], others[:, 1]
    meets = (cross(b - a, c - a) * cross(b - a, d - a) <= 0) & (cross(d - c, a - c) * cross(d - c, b - c) < 0)
    return np.asarray(meets.any(axis=1))


def boxes_of(shapes: Places) -> Points:
    """The west, south, east and north of each row of corners."""
    x, y = shapes.real, shapes.imag
    return np.column_stack((x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)))


def overlapping(boxes: Points, box: Points) -> NDArray[np.intp]:
    west, south, east, north = boxes.T
    gap = _SHORTEST
    return np.flatnonzero(
        (west < box[2] + gap) & (east > box[0] - gap) & (south < box[3] + gap) & (north > box[1] - gap)
    )


def simplified(line: Places, tolerance: float, finest: float = 0.0, sides: Points | None = None) -> list[int]:
    """The indices of the points that keep a line, and its `sides`, within a tolerance (Douglas-Peucker)."""
    kept, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        offsets, chord = line[first:last] - line[first], line[last] - line[first]
        shares = (offsets / chord).real.clip(0, 1) if chord else np.zeros(len(offsets))
        errors = np.abs(offsets - shares * chord)
        if np.abs(offsets).max() < finest and abs(chord) < finest and len(kept) > 2:
            continue
        if sides is not None:
            expected = sides[first] + shares[:, None] * (sides[last] - sides[first])
            errors += np.abs(sides[first:last] - expected).max(axis=1)
        if errors[worst := int(np.argmax(errors))] > tolerance:
            kept.add(first + worst)
            spans += [(first, first + worst), (first + worst, last)]
    return sorted(kept)


def _with_run_off(line: Places, sides: Points) -> tuple[Places, Points]:
    """An open road goes on for one width beyond each end, so that a robot has room to start and to finish."""
    before = line[0] + np.sign(line[0] - line[1]) * sides[0].sum()
    after = line[-1] + np.sign(line[-1] - line[-2]) * sides[-1].sum()
    return np.concatenate(([before], line, [after])), np.vstack((sides[0], sides, sides[-1]))


def _swept(line: Places, sides: Points, closed: bool) -> Places:
    """The bar slides along each straight, and turns on the spot at each corner."""
    lefts, pieces = 1j * np.sign(np.diff(line)), []
    for index, normal in enumerate(lefts):
        (start, end), (left, right), (next_left, next_right) = line[index : index + 2], sides[index], sides[index + 1]
        pieces.append(
            (start - right * normal, end - next_right * normal, end + next_left * normal, start + left * normal)
        )
        if not (index or closed):
            continue
        turn = float(np.angle(normal * lefts[index - 1].conjugate()))
        steps = math.ceil(abs(turn) / _FAN_STEP) if abs(turn) > 1e-12 else 0
        fan = lefts[index - 1] * np.exp(1j * np.linspace(min(turn, 0), max(turn, 0), steps + 1))
        inner, outer = (left, -right) if turn > 0 else (-right, left)
        is_inside_covered = abs(turn) < 1 and abs(inner * turn) < abs(start - line[index - 1 if index else -2])
        for (a, b), reach in itertools.product(
            itertools.pairwise(fan), [outer] if is_inside_covered else [outer, inner]
        ):
            pieces.append((start, start + reach * a, start + reach * b, start))
    return np.array(pieces)


def _depths(places: Places, pieces: Places) -> Points:
    """How far each place is inside each edge of each piece."""
    ways = np.sign(np.roll(pieces, -1, axis=1) - pieces)
    return np.where(ways == 0, 1e9, cross(ways, places[:, None, None] - pieces))


def _uncovered_edges(pieces: Places, boxes: Points) -> list[tuple[complex, complex]]:
    found, work = [], 0
    for corners, box in zip(pieces, boxes, strict=True):
        near = pieces[overlapping(boxes, box)]
        if (work := work + len(near)) > limits.ROAD_OVERLAPS:
            raise RuleError("runs over itself too often for walls. Keep one lap of it, or narrow the road.", "walls")
        runs = np.roll(corners, -1) - corners
        starts = corners - 1j * _NUDGE * np.sign(runs)
        at_start, at_end = _depths(np.concatenate((starts, starts + runs)), near).reshape(2, 4, -1, 4)
        # An edge is in a piece from the last of its sides that it enters by, to the first that it leaves by.
        crossing = at_start / np.where(at_start == at_end, 1.0, at_start - at_end)
        enters = np.where(at_start < 0, np.where(at_end < 0, 1.0, crossing), 0.0).max(axis=2)
        leaves = np.where(at_end < 0, np.where(at_start < 0, 0.0, crossing), 1.0).min(axis=2)
        for start, run, ins, outs in zip(corners.tolist(), runs.tolist(), enters, leaves, strict=True):
            done, is_covered = 0.0, ins < outs
            for low, high in [*sorted(zip(ins[is_covered].tolist(), outs[is_covered].tolist(), strict=True)), (1, 1)]:
                if (low - done) * abs(run) > _SHORTEST:
                    found.append((start + done * run, start + low * run))
                done = max(done, high)
    return found


def _chained(edges: list[tuple[complex, complex]]) -> list[Places]:
    """Joins each edge to the free one that starts nearest to its end. Every loop is closed, so none can leak."""
    starts, loops = np.array([start for start, _ in edges]), []
    for first in range(len(edges)):
        loop, index = [], first
        while np.isfinite(starts[first]):
            loop.append(edges[index][0])
            index = int(np.argmin(np.abs(starts - edges[index][1])))
            starts[index] = math.inf
        if loop:
            loops.append(np.array([*loop, loop[0]]))
    return loops
