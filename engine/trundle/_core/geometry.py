"""Points, poses and polygons, as plain values."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

Point = tuple[float, float]
Polygon = tuple[Point, ...]
Bounds = tuple[float, float, float, float]  # west, south, east, north

make_tuple = tuple.__new__  # twice as fast as a named tuple's own constructor

NO_AREA = 1e-9  # m²; a smaller polygon counts as a line


def wrap_angle(angle: float) -> float:
    """The same direction as `angle`, between -pi and pi."""
    return (angle + math.pi) % math.tau - math.pi


class Pose(NamedTuple):
    """A position in metres, and a heading in radians counter-clockwise from east."""

    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0

    @property
    def position(self) -> Point:
        return (self.x, self.y)

    def to_world(self, point: Sequence[float]) -> Point:
        """Where a point that is (ahead, left) of this pose lies in the world."""
        heading, ahead, left = self[2], point[0], point[1]
        cos, sin = math.cos(heading), math.sin(heading)
        return (self[0] + ahead * cos - left * sin, self[1] + ahead * sin + left * cos)

    def to_local(self, point: Sequence[float]) -> Point:
        """How far (ahead, left) of this pose a point of the world lies."""
        x, y, heading = self
        cos, sin, east, north = math.cos(heading), math.sin(heading), point[0] - x, point[1] - y
        return (east * cos + north * sin, north * cos - east * sin)

    def distance_to(self, point: Sequence[float]) -> float:
        """Metres to a point of the world."""
        return math.hypot(point[0] - self[0], point[1] - self[1])

    def bearing_to(self, point: Sequence[float]) -> float:
        """Radians to turn to face a point of the world; positive is to the left."""
        return wrap_angle(math.atan2(point[1] - self.y, point[0] - self.x) - self.heading)


def box_corners(length: float, width: float) -> Polygon:
    x, y = length / 2, width / 2
    return ((-x, -y), (x, -y), (x, y), (-x, y))


def circle_corners(radius: float, count: int = 48) -> Polygon:
    angles = (i * math.tau / count for i in range(count))
    return tuple((radius * math.cos(angle), radius * math.sin(angle)) for angle in angles)


def capsules(line: Sequence[Point], width: float) -> tuple[Polygon, ...]:
    """A wide line with round ends and corners, as a convex polygon for each of its pieces. They overlap."""
    cap = [(width / 2 * math.sin(n * math.pi / 8), -width / 2 * math.cos(n * math.pi / 8)) for n in range(9)]
    parts = []
    for a, b in itertools.pairwise(line):
        if a != b:
            heading = math.atan2(b[1] - a[1], b[0] - a[0])
            parts.append(placed(cap, Pose(*b, heading)) + placed(cap, Pose(*a, heading + math.pi)))
    return tuple(parts)


def convex_hull(points: Iterable[Point]) -> Polygon:
    ordered, hull = sorted(set(points)), list[Point]()
    for side in (ordered, ordered[::-1]):
        first = len(hull)
        for point in side:
            while len(hull) >= first + 2 and turn(hull[-2], hull[-1], point) <= 0:
                hull.pop()
            hull.append(point)
        hull.pop()
    return tuple(hull)


def placed(polygon: Iterable[Point], pose: Pose) -> Polygon:
    return tuple(pose.to_world(corner) for corner in polygon)


def edges(polygon: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    return zip(polygon, (*polygon[1:], polygon[0]), strict=True)


def bounds_of(points: Iterable[Point], margin: float = 0.0) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return (min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)


def bounds_overlap(a: Bounds, b: Bounds) -> bool:
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def turn(a: Point, b: Point, c: Point) -> float:
    """Twice the area of the triangle: positive if a, b, c bend left."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def signed_area(polygon: Sequence[Point]) -> float:
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in edges(polygon)) / 2


def centroid(polygon: Sequence[Point]) -> Point:
    weights = [(a, b, a[0] * b[1] - b[0] * a[1]) for a, b in edges(polygon)]
    scale = 6 * signed_area(polygon)
    return (
        sum((a[0] + b[0]) * weight for a, b, weight in weights) / scale,
        sum((a[1] + b[1]) * weight for a, b, weight in weights) / scale,
    )


def centroid_of(parts: Sequence[Polygon]) -> Point:
    if len(parts) == 1:
        return centroid(parts[0])
    weighted = [(abs(signed_area(part)), *centroid(part)) for part in parts]
    area = sum(each[0] for each in weighted)
    return (sum(w * x for w, x, _ in weighted) / area, sum(w * y for w, _, y in weighted) / area)


def contains(polygon: Sequence[Point], point: Point) -> bool:
    x, y = point
    inside = False
    for (ax, ay), (bx, by) in edges(polygon):
        if (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay):
            inside = not inside
    return inside


def distance_to_segment(point: Point, a: Point, b: Point) -> float:
    dx, dy = b[0] - a[0], b[1] - a[1]
    along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1.0)
    along = min(1.0, max(0.0, along))
    return math.hypot(a[0] + along * dx - point[0], a[1] + along * dy - point[1])


def distance_to_polygon(point: Point, polygon: Sequence[Point]) -> float:
    """The distance to the nearest edge, or zero for a point inside."""
    return 0.0 if contains(polygon, point) else min(distance_to_segment(point, a, b) for a, b in edges(polygon))


def segments_cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    return turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0


def crosses_itself(polygon: Sequence[Point]) -> bool:
    sides = list(edges(polygon))
    return any(segments_cross(*side, *other) for i, side in enumerate(sides) for other in sides[i + 2 :])


def convex_pieces(polygon: Sequence[Point]) -> list[Polygon]:
    """Counter-clockwise convex parts that cover a polygon. Raises ValueError if its outline is tangled."""
    corners = [a for a, b in edges(polygon) if a != b]
    if signed_area(polygon) < 0:
        corners.reverse()
    pieces: list[Polygon] = []
    while not _is_convex(corners):
        ear = next((i for i in range(len(corners)) if _is_ear(corners, i)), None)
        if ear is None:
            raise ValueError("the outline touches itself")
        triangle = (corners[ear - 2], corners[ear - 1], corners[ear])
        if turn(*triangle) > 0:
            pieces.append(triangle)
        del corners[ear - 1]
    return [*pieces, tuple(corners)] if signed_area(corners) > 0 else pieces


def is_tangled(polygon: Sequence[Point]) -> bool:
    """Whether an outline crosses or touches itself, so that convex pieces cannot cover it exactly."""
    if crosses_itself(polygon):
        return True
    area = abs(signed_area(polygon))
    try:
        return area >= NO_AREA and not math.isclose(sum(map(signed_area, convex_pieces(polygon))), area, rel_tol=1e-6)
    except ValueError:
        return True


def _is_convex(corners: Sequence[Point]) -> bool:
    return all(turn(corners[i - 2], corners[i - 1], corners[i]) >= 0 for i in range(len(corners)))


def _is_ear(corners: Sequence[Point], index: int) -> bool:
    a, b, c = corners[index - 2], corners[index - 1], corners[index]
    return turn(a, b, c) >= 0 and not any(
        turn(a, b, p) >= 0 and turn(b, c, p) >= 0 and turn(c, a, p) >= 0 for p in corners if p not in (a, b, c)
    )


def convex_overlap(a: Polygon, b: Polygon, depth: float) -> bool:
    """Whether two counter-clockwise convex polygons reach more than `depth` into each other."""
    return not any(
        all(turn(start, end, corner) <= depth * math.dist(start, end) for corner in other)
        for one, other in ((a, b), (b, a))
        for start, end in edges(one)
    )


def polygons_overlap(a: Polygon, b: Polygon, depth: float) -> bool:
    """As `convex_overlap`, for polygons that may be concave."""
    others = convex_pieces(b)
    return any(convex_overlap(piece, other, depth) for piece in convex_pieces(a) for other in others)
