"""The floor and the fixed solids of a world."""

import pymunk

from trundle._core.geometry import Point
from trundle._formats.world import World
from trundle._physics import native
from trundle._physics.floor import Floor
from trundle._physics.mover import WALL, Mover, Owner
from trundle._physics.shapes import FIXED_ONLY, make_shapes

_SAME_PLACE = 1e-9  # metres


class Ground:
    """All that a moving thing needs to know of its `Stage`."""

    __slots__ = ("_colors", "_handle", "_hit", "_walls", "dt", "floor", "movers", "owners", "space", "version", "world")

    def __init__(self, world: World, dt: float) -> None:
        self.world = world
        self.dt = dt
        self.version = 0  # counts every change, by a tick or by hand
        self.floor = Floor(world)
        self.space = space = pymunk.Space()
        space.solver_mode = pymunk.SolverMode.BASELINE
        space.collision_slop = 0.0003
        self.movers: list[Mover] = []  # the things, and then the robots
        self.owners: dict[pymunk.Shape, Owner] = {}
        self._colors: dict[pymunk.Shape, str | None] = {}
        for number, obstacle in enumerate((*world.walls, *world.obstacles)):
            if obstacle.is_scenery:
                for shape in make_shapes(space.static_body, obstacle, in_place=True):
                    space.add(shape)
                    # All walls count as one thing to collide with, since their blocks overlap.
                    self.owners[shape], self._colors[shape] = max(number - len(world.walls), WALL), obstacle.color
        self._handle = native.handle(space)
        self._walls, self._hit = native.new("cpShapeFilter", *FIXED_ONLY)[0], native.new("cpSegmentQueryInfo")

    def add(self, mover: Mover) -> None:
        self.movers.append(mover)
        self.owners.update(dict.fromkeys(mover.shapes, mover))

    def meets_wall(self, start: Point, end: Point) -> bool:
        return bool(native.first_on_segment(self._handle, start, end, 0, self._walls, self._hit))

    def is_in_wall(self, place: Point) -> bool:
        return self.space.point_query_nearest(place, 0, FIXED_ONLY) is not None

    def overlapped_by(self, mover: Mover, depth: float) -> list[Owner]:
        """The owners of all that it overlaps by more than `depth`."""
        deep = (
            hit.shape
            for shape in mover.shapes
            for hit in self.space.shape_query(shape)
            # The sign of a depth depends on the kinds of the two shapes, and it is zero if their middles coincide.
            if any(abs(point.distance) > depth for point in hit.contact_point_set.points)
            or (hit.shape and abs(_middle_of(shape) - _middle_of(hit.shape)) < _SAME_PLACE)
        )
        return [owner for shape in deep if shape and (owner := self.owners[shape]) is not mover]

    def meets_fixed(self, start: Point, end: Point) -> bool:
        """Whether a wall or a door lies across a line, other than one that it starts in."""
        hits = self.space.segment_query(start, end, 0, pymunk.ShapeFilter())
        owners = (self.owners[hit.shape] for hit in hits if hit.shape and hit.alpha > 0)
        return any(not isinstance(owner, Mover) or owner.is_fixed for owner in owners)


def _middle_of(shape: pymunk.Shape) -> pymunk.Vec2d:
    return shape.bb.center()
