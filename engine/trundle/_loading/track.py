"""Builds a world's track from points, a table, a picture or the seed."""

import itertools
import math
from pathlib import Path

import numpy as np

from trundle import _limits
from trundle._errors import InputError
from trundle._files.pictures import read_picture
from trundle._geometry import Pose
from trundle._spec import curves
from trundle._spec.base import RuleError
from trundle._spec.curves import Points
from trundle._spec.document import Document
from trundle._spec.table import read_track_table
from trundle._spec.track import FloorPicture, Tape, Track, TrackTable

_SUMMABLE_PIXELS = 2**32 // 255
_SCALE_ADVICE = "If its numbers are not metres, add a scale: 0.001 for millimetres, 0.01 for centimetres."


def read_track(table: TrackTable, document: Document, seed: int) -> Track:
    if table.image is not None:
        return _picture(table, document.named_file(table.image, ("track", "image")))
    if table.file is not None:
        points = _from_table(table, document.named_file(table.file, ("track", "file")))
    elif table.random is not None:
        points = table.random.pick_points(table.smooth, seed) * (table.scale or 1.0)
    else:
        points = np.array(table.points) * (table.scale or 1.0)

    if np.abs(points).max() > _limits.COORDINATE or curves.distances_along(points)[-1] > _limits.TRACK_LENGTH:
        raise RuleError(f"is over the limit of {_limits.TRACK_LENGTH:g} m. {_SCALE_ADVICE}")
    points = curves.without_repeats(points, table.closed)
    if len(points) < (3 if table.closed else 2):
        raise RuleError("needs three different points, or two with closed = false.")
    if table.closed and table.file is not None:
        points = curves.without_overshoot(points, table.width)
    if table.smooth:
        points = curves.smoothed(points, table.closed)
    elif table.corner_radius:
        points = curves.rounded(points, table.closed, table.corner_radius)
    tape = Tape(curves.looped(points, table.closed), table.width, table.closed, tuple(sorted(table.gaps)))
    marks = [0.0, *itertools.chain.from_iterable(tape.gaps), tape.length]
    if marks != sorted(marks):
        raise RuleError(
            f"needs each gap as [from, to], in metres from 0 to {tape.length:.2f}, none overlapping.", "gaps"
        )
    return tape


def _from_table(table: TrackTable, path: Path) -> Points:
    data = read_track_table(path, table.columns)
    first, second = (table.scale or unit for unit in data.units)
    first, second = first or second or 1.0, second or first or 1.0
    if not data.is_arcs:
        return np.array([(x * first, y * second) for x, y in data.rows])
    arcs = [(length * first, curvature / second) for length, curvature in data.rows]
    if (shortest := min(data.rows)[0]) < 0:
        raise InputError(f"has the length {shortest:g}. Lengths are positive; a negative curvature turns right.", path)
    if sum(length for length, _ in arcs) > _limits.TRACK_LENGTH or any(abs(a * b) > 1e3 for a, b in arcs):
        raise InputError(f"is too long or too tightly wound. Curvature is 1 / radius. {_SCALE_ADVICE}", path)
    return curves.from_arcs(arcs, Pose())


def _picture(table: TrackTable, path: Path) -> FloorPicture:
    picture = read_picture(path)
    factor = math.ceil(math.sqrt(picture.width * picture.height / (0.99 * _SUMMABLE_PIXELS)))
    grey, alpha = np.moveaxis(np.asarray(picture.convert("LA").reduce(factor), dtype=np.uint16), 2, 0)
    darkness = ((grey if table.invert else 255 - grey) * alpha // 255).astype(np.uint8)
    return FloorPicture(darkness, (table.scale or 1.0) * factor, table.width, table.closed)
