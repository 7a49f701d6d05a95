"""The keys and the checks of each `kind` of task. Its rules are a referee script, in worlds/referees/kinds/."""

import itertools
import math
from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from msgspec.structs import force_setattr

from trundle._core.geometry import Pose, distance_to_polygon
from trundle._formats.reading.tables import Count, Length, NonNegative, Place, Positive, RuleError, plain_color
from trundle._formats.robots.model import Model
from trundle._formats.tracks.track import Tape
from trundle._formats.world import GoalTable, TaskTable, World
from trundle._things.ball import Ball
from trundle._things.basket import Basket
from trundle._things.lap_progress import progress_of, usual_offset


class ReachGoalTable(GoalTable, frozen=True, kw_only=True):
    tolerance: Length = 0.05
    allow_collisions: bool = False


def _check_reach_goal(table: ReachGoalTable, world: World) -> None:
    if world.goal is None:
        raise RuleError("has no goal. Add one, such as goal = [1.0, 0.5], or a [field] to pick one at random.")
    if not world.arena.holds(world.goal):
        raise RuleError("has its goal outside the arena, which is centred on [0, 0]. Lengths are metres.", "goal")


class LapsTable(TaskTable, frozen=True, kw_only=True):
    laps: Count = 1
    max_offset: Length | None = None
    checkpoints: tuple[Place, ...] = ()


class _AtStart(NamedTuple):
    pose: Pose
    model: Model
    placings: int = 0


def _check_laps(table: LapsTable, world: World) -> None:
    track, stops = world.track, table.checkpoints
    if track is None:
        raise RuleError("needs a [track] to lap. Add one, such as points = [[0, 0], [1, 0], [1, 1], [0, 1]].")
    max_offset = table.max_offset or usual_offset(track)
    if not track.closed and table.laps > 1:
        raise RuleError("asks for several laps of an open track. Set laps = 1, or close the track.", "laps")
    if isinstance(track, Tape):
        if stops:
            raise RuleError("needs checkpoints only on an image. Remove them.", "checkpoints")
    elif len(stops) < 2:
        raise RuleError("needs two or more checkpoints along a pictured line: checkpoints = [[x, y], [x, y]].")
    elif any(math.dist(a, b) <= 2 * max_offset for a, b in itertools.pairwise(stops)):
        raise RuleError(f"needs its checkpoints over {2 * max_offset:g} m apart: twice 'max_offset'.", "checkpoints")
    if progress_of(track, _AtStart(world.robots[0].start, world.robots[0].model), max_offset, stops).is_lost:
        raise RuleError("needs the robot to start on the line. Leave out its 'at' to have it put there.")


class VisitTargetsTable(TaskTable, frozen=True, kw_only=True):
    count: Count = 2


def _check_visit_targets(table: VisitTargetsTable, world: World) -> None:
    if world.tiles is None:
        raise RuleError("needs a [tiles] map with targets. Add one, such as random = {}.")
    if len(world.tiles.targets) < table.count:
        message = f"asks for {table.count} targets, and the map has {len(world.tiles.targets)}."
        raise RuleError(f"{message} Lower 'count', or mark more with the digits 1 to 9.", "count")
    if world.tiles.start is None:
        raise RuleError("needs a start on the map. Mark one tile with S.")


class GoalRushTable(TaskTable, frozen=True, kw_only=True):
    time_limit: Positive = 120.0
    tolerance: Length = 0.051
    spacing: Length = 0.61
    margin: NonNegative = 0.36


def _check_goal_rush(table: GoalRushTable, world: World) -> None:
    if world.arena.size is None:
        raise RuleError("needs an [arena] with a size to put its goals in, such as size = [2.44, 2.44].")
    if table.spacing <= 2 * table.tolerance:
        raise RuleError("needs a 'spacing' of more than twice its 'tolerance'.", "tolerance")
    width, depth = (side / 2 - table.margin for side in world.arena.size)
    fixed = [part for solid in (*world.walls, *world.obstacles) if solid.mass is None for part in solid.placed_parts]
    random = Random(0)
    places = ((random.uniform(-width, width), random.uniform(-depth, depth)) for _ in range(1000))
    distant = (place for place in places if math.hypot(*place) >= table.spacing)
    clear = (place for place in distant if all(distance_to_polygon(place, solid) >= table.margin for solid in fixed))
    if min(width, depth) < 0 or not any(clear):
        raise RuleError("has no room for its goals. Enlarge the arena, or lower 'spacing' or 'margin'.")


class CollectBallsTable(TaskTable, frozen=True, kw_only=True):
    color: str = "blue"
    avoid: str = ""  # red, or blue if red is what is collected

    def __post_init__(self) -> None:
        force_setattr(self, "color", plain_color(self.color))
        force_setattr(self, "avoid", plain_color(self.avoid or ("blue" if self.color == "red" else "red")))


def _check_collect_balls(table: CollectBallsTable, world: World) -> None:
    if not world.things_of(Basket):
        raise RuleError("needs a [basket] to bring the balls to. Add one, with its 'at'.")
    if table.color == table.avoid:
        raise RuleError(f"cannot both collect and avoid {table.color}. Give 'avoid' another colour.", "color")
    _check_balls(world, table.color, "color")


class BallDuelTable(TaskTable, frozen=True, kw_only=True):
    time_limit: Positive = 90.0
    colors: tuple[str, str] = ("blue", "red")

    def __post_init__(self) -> None:
        force_setattr(self, "colors", tuple(map(plain_color, self.colors)))


def _check_ball_duel(table: BallDuelTable, world: World) -> None:
    if len(world.robots) != 2 or len(world.things_of(Basket)) != 2 or table.colors[0] == table.colors[1]:
        raise RuleError("needs two [[robot]] tables, two [[basket]] tables and two different 'colors', in one order.")
    for color in table.colors:
        _check_balls(world, color, "colors")


def _check_balls(world: World, color: str, key: str) -> None:
    if not any(ball.color == color for ball in world.things_of(Ball)):
        raise RuleError(f'has no {color} ball to collect. Add a [[ball]] with color = "{color}".', key)


class Kind(NamedTuple):
    table_type: type[TaskTable]
    check: Callable[[Any, World], None]  # raises RuleError if the world lacks what the task needs


TASKS = {
    "reach_goal": Kind(ReachGoalTable, _check_reach_goal),
    "laps": Kind(LapsTable, _check_laps),
    "visit_targets": Kind(VisitTargetsTable, _check_visit_targets),
    "goal_rush": Kind(GoalRushTable, _check_goal_rush),
    "collect_balls": Kind(CollectBallsTable, _check_collect_balls),
    "ball_duel": Kind(BallDuelTable, _check_ball_duel),
}
