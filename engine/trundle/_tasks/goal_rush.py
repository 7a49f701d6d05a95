"""Reach as many goals as time allows. Each robot is sent the same goals, one at a time."""

import math
from collections.abc import Callable
from random import Random
from typing import Any

from trundle._core.geometry import Point, distance_to_polygon
from trundle._formats.tables import Length, NonNegative, Positive, RuleError
from trundle._formats.world import TaskTable, World
from trundle._scripts.judging import Judged
from trundle._scripts.pieces import Player
from trundle._tasks.base import Task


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

    def start(self) -> None:
        self._random = Random(f"{self.world.seed}:goals")
        self._goals = [self.game.robots[0].start.position]
        self._counts = [0] * len(self.game.robots)
        for number, robot in enumerate(self.game.robots):
            self._send(number)
            robot.tell(tolerance=self.table.tolerance)

    def tick(self) -> None:
        for number, robot in enumerate(self.game.robots):
            if robot.pose.distance_to(self._goal_of(number)) <= self.table.tolerance:
                self._counts[number] += 1
                self._send(number)
                self.game.announce(f"goal {self._counts[number]}", robot)

    def time_up(self) -> None:
        self._give_verdicts(Judged.time_out, "time ran out before the first goal")

    def all_finished(self) -> None:
        self._give_verdicts(Judged.fail, "the script finished with no goal")

    def metrics(self) -> dict[str, Any]:
        judged = self.game.judged
        goals = max(count for robot, count in zip(self.game.robots, self._counts, strict=True) if robot in judged)
        return {"goals": goals} | ({"goals_by_robot": self._counts.copy()} if self._counts[1:] else {})

    def progress(self) -> float:
        return self._counts[0]

    def score(self) -> str:
        return f"goals {' : '.join(map(str, self._counts))}"

    def _send(self, number: int) -> None:
        robot, goal = self.game.robots[number], self._goal_of(number)
        robot.tell(goal=goal)
        color = robot.color if self._counts[1:] else None
        self.game.draw.goal(goal, self.table.tolerance, color or "green", name=robot.name)

    def _give_verdicts(self, with_no_goal: Callable[[Judged, str], None], reason: str) -> None:
        """The game's is that of the robot with the most goals."""
        counts: list[tuple[Judged, Player, int]] = [
            (r, r, n) for r, n in zip(self.game.robots, self._counts, strict=True)
        ]
        _, leader, most = max(counts, key=lambda entry: entry[2])
        for judged, robot, count in (*counts, (self.game, leader, most)):
            if count:
                judged.succeed(f"{self.who(robot)} reached {count} goal{'s' * (count > 1)}")
            else:
                with_no_goal(judged, reason)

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
