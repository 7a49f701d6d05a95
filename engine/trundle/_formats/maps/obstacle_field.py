"""The generator of random obstacle fields."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import Annotated

from msgspec import Meta

from trundle._core import limits
from trundle._core.geometry import Point, Pose, box_corners, distance_to_polygon, placed
from trundle._formats.reading.tables import Length, NonNegative, RuleError, Table, check_order

_Count = Annotated[int, Meta(ge=0, le=limits.GENERATED_OBSTACLES)]
_TRIES = 2_000


class Field(Table, frozen=True, kw_only=True):
    count: tuple[_Count, _Count] = (10, 50)
    side: tuple[Length, Length] = (0.1, 2.5)
    max_side_sum: Length = 2.6
    distance: tuple[NonNegative, Length] = (0.4, 6.0)
    goal_distance: tuple[NonNegative, Length] = (2.0, 4.0)
    goal_clearance: NonNegative = 0.2

    def __post_init__(self) -> None:
        check_order(self, "count", "side", "distance", "goal_distance")
        if self.max_side_sum < 2 * self.side[0]:
            raise RuleError(
                f"needs a 'max_side_sum' of at least {2 * self.side[0]:g}: twice the shortest side.", "side"
            )

    def pick_goal(self, start: Point, fits: Callable[[Point, float], bool], random: Random) -> Point:
        """`fits` says whether a point has a given room round it."""
        for _ in range(_TRIES):
            goal = _around(start, self.goal_distance, random)
            if fits(goal, self.goal_clearance):
                return goal
        raise RuleError("has no room for a goal inside the arena. Lower 'goal_distance'.", "goal_distance")

    def pick_boxes(
        self, start: Point, keep_clear: Sequence[tuple[Point, float]], random: Random
    ) -> list[tuple[Point, Pose]]:
        """Each box's size and pose. None comes within the given distance of a point in `keep_clear`."""
        return [self._pick_box(start, keep_clear, random) for _ in range(random.randint(*self.count))]

    def _pick_box(self, start: Point, keep_clear: Sequence[tuple[Point, float]], random: Random) -> tuple[Point, Pose]:
        shortest, longest = self.side
        for _ in range(_TRIES):
            length = random.uniform(shortest, min(longest, self.max_side_sum - shortest))
            width = random.uniform(shortest, min(longest, self.max_side_sum - length))
            pose = Pose(*_around(start, self.distance, random), random.uniform(-math.pi, math.pi))
            corners = placed(box_corners(length, width), pose)
            if all(distance_to_polygon(point, corners) > clearance for point, clearance in keep_clear):
                return (length, width), pose
        raise RuleError("has no room for a box clear of the robots and the goal. Raise 'distance'.", "distance")


def _around(centre: Point, distances: tuple[float, float], random: Random) -> Point:
    return Pose(*centre, random.uniform(-math.pi, math.pi)).to_world((random.uniform(*distances), 0.0))
