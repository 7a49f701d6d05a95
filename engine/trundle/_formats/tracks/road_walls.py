"""The walls of a road: convex blocks that stand just outside its outlines."""

import itertools
import math

import numpy as np

from trundle._core.geometry import NO_AREA, Point, Polygon, signed_area, turn
from trundle._formats.tracks.road import Places, Road, boxes_of, crosses_any, overlapping
from trundle._formats.world import Obstacle

_THICKNESS = 0.06  # of the road's width
_LONGEST_BLOCK = 1.0  # of the road's width, so that a wall can be thin in just one place
_THINNINGS = 6  # how often a block's thickness may be halved
_LONGEST_MITRE = 2.0  # thicknesses


def road_walls(road: Road) -> list[Obstacle]:
    walls = []
    for outline in road.outlines:
        front = _divided(outline, _LONGEST_BLOCK * road.width)
        back = front + _depths(front, road)
        for corners in np.column_stack((front, np.roll(front, -1), np.roll(back, -1), back)).tolist():
            if signed_area(block := _hull([(corner.real, corner.imag) for corner in corners])) > NO_AREA:
                walls.append(Obstacle(polygon=block))
    return walls


def _divided(outline: Places, longest: float) -> Places:
    sides = itertools.pairwise(outline)
    return np.concatenate([np.linspace(a, b, math.ceil(abs(b - a) / longest), endpoint=False) for a, b in sides])


def _depths(front: Places, road: Road) -> Places:
    """The step from each corner to the wall's back. It is shorter where it would reach another stretch of the road."""
    outwards = -1j * np.sign(np.roll(front, -1) - front)
    halfway = (outwards + np.roll(outwards, 1)) / 2
    mitres = np.sign(halfway) / np.maximum(np.abs(halfway), 1 / _LONGEST_MITRE)
    depths: Places = np.asarray(_THICKNESS * road.width * mitres, complex)
    boxes, doubtful = boxes_of(road.edges), set(range(len(front)))
    for _ in range(_THINNINGS):
        too_deep: set[int] = set()
        for index in doubtful:
            ends = [index, (index + 1) % len(front)]
            (a, b), (behind_a, behind_b) = front[ends] + 1e-6 * depths[ends], front[ends] + depths[ends]
            rim = np.array([(a, behind_a), (behind_a, behind_b), (behind_b, b)])
            near = road.edges[overlapping(boxes, boxes_of(rim.reshape(1, -1))[0])]
            at_a, at_back, at_b = crosses_any(rim, near)
            is_between = at_back and not (at_a or at_b)
            at_a = at_a or road.depth_at(np.array([behind_a]))[0] > 0  # across a wall of no thickness
            too_deep.update(end for end, is_hit in zip(ends, (at_a, at_b), strict=True) if is_hit or is_between)
        depths[list(too_deep)] /= 2
        doubtful = too_deep | {(end - 1) % len(front) for end in too_deep}
    return depths


def _hull(points: list[Point]) -> Polygon:
    """The convex outline round some points, counter-clockwise."""
    corners: list[Point] = []
    for ordered in (sorted(points), sorted(points, reverse=True)):
        half: list[Point] = []
        for point in ordered:
            while len(half) > 1 and turn(half[-2], half[-1], point) <= NO_AREA:
                half.pop()
            half.append(point)
        corners += half[:-1]
    return tuple(corners)
