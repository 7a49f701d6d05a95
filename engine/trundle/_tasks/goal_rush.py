"""Reach as many goals as time allows. Each robot is sent the same goals, one at a time."""

import math
from random import Random
from typing import Any

from trundle._core.frame import Drawing, Event, Verdict
from trundle._core.geometry import Point, distance_to_polygon
from trundle._formats.tables import Length, NonNegative, Positive, RuleError
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import GOAL_COLOR, Task


class GoalRushTable(TaskTable, frozen=True, kw_only=True):
    time_limit: Positive = 120.0
    tolerance: Length = 0.051
    spacing: Length = 0.61
    margin: NonNegative = 0.36


class GoalRush(Task[GoalRushTable]):
    table_type = GoalRushTable

    @classmethod
    def check(cls, table: GoalRushTable, world: World) -> None:
        if world.arena.size is None:
            raise RuleError("needs an [arena] with a size to put its goals in, such as size = [2.44, 2.44].")
        if table.spacing <= 2 * table.tolerance:
            raise RuleError("needs a 'spacing' of more than twice its 'tolerance'.", "tolerance")
        if min(world.arena.size) < 2 * table.margin or _pick(table, world, (0.0, 0.0), Random(0)) is None:
            raise RuleError("has no room for its goals. Enlarge the arena, or lower 'spacing' or 'margin'.")

    def prepare(self) -> None:
        self._random = Random(f"{self.world.seed}:goals")
        self._goals = [self.world.robots[0].start.position]
        self._counts = [0] * len(self.world.robots)

    def briefing(self, robot: int) -> dict[str, Any]:
        return {"goal": self._goal_of(robot), "tolerance": self.table.tolerance}

    def judge(self) -> Verdict | None:
        for robot, chassis in enumerate(self.stage.robots):
            if chassis.pose.distance_to(self._goal_of(robot)) <= self.table.tolerance:
                self._counts[robot] += 1
                self.briefings[robot].goal = self._goal_of(robot)
                self.events.append(Event(self.stage.time, "score", robot, f"goal {self._counts[robot]}"))
        return None

    def when_time_is_up(self) -> Verdict:
        return self._verdicts(Verdict("timeout", "time ran out before the first goal"))

    def when_finished(self) -> Verdict:
        return self._verdicts(Verdict("failure", "the script finished with no goal"))

    def metrics(self) -> dict[str, Any]:
        goals = max(self._counts[robot] for robot in self.judged)
        return {"goals": goals} | ({"goals_by_robot": self._counts.copy()} if self._counts[1:] else {})

    def progress(self) -> float:
        return self._counts[0]

    def score(self) -> str:
        return f"goals {' : '.join(map(str, self._counts))}"

    def marks(self) -> tuple[Drawing, ...]:
        colors = [robot.color for robot in self.world.robots] if self._counts[1:] else [GOAL_COLOR]
        return tuple(
            Drawing("goal", (self._goal_of(i),), color, self.table.tolerance) for i, color in enumerate(colors)
        )

    def _verdicts(self, with_no_goal: Verdict) -> Verdict:
        for robot, count in enumerate(self._counts):
            reason = f"{self.who(robot)} reached {count} goal{'s' * (count > 1)}"
            self.own[robot] = Verdict("success", reason) if count else with_no_goal
        return self.own[self._counts.index(max(self._counts))]

    def _goal_of(self, robot: int) -> Point:
        while len(self._goals) < self._counts[robot] + 2:
            # In a crowded arena, the place before the last is known to be far enough.
            fallback = self._goals[max(len(self._goals) - 2, 0)]
            self._goals.append(_pick(self.table, self.world, self._goals[-1], self._random) or fallback)
        return self._goals[self._counts[robot] + 1]


def _pick(table: GoalRushTable, world: World, last: Point, random: Random) -> Point | None:
    width, depth = (side / 2 - table.margin for side in world.arena.size or (0, 0))
    fixed = [solid.corners for solid in (*world.walls, *world.obstacles) if solid.mass is None]
    for _ in range(1000):
        goal = (random.uniform(-width, width), random.uniform(-depth, depth))
        if math.dist(goal, last) >= table.spacing and all(distance_to_polygon(goal, s) >= table.margin for s in fixed):
            return goal
    return None
