"""Drive to a point. With several robots, the first to arrive ends the run."""

from typing import Any

from trundle._core.frame import Drawing, Verdict
from trundle._core.geometry import Point
from trundle._formats.tables import Length, Place, RuleError
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import GOAL_COLOR, Task


class ReachGoalTable(TaskTable, frozen=True, kw_only=True):
    goal: Place | None = None
    tolerance: Length = 0.05
    allow_collisions: bool = False


class ReachGoal(Task[ReachGoalTable]):
    table_type = ReachGoalTable

    @classmethod
    def check(cls, table: ReachGoalTable, world: World) -> None:
        if world.goal is None:
            raise RuleError("has no goal. Add one, such as goal = [1.0, 0.5], or a [field] to pick one at random.")
        if not world.arena.holds(world.goal):
            raise RuleError("has its goal outside the arena, which is centred on [0, 0]. Lengths are metres.", "goal")

    def prepare(self) -> None:
        assert self.world.goal is not None
        self._goal = self.world.goal

    def briefing(self, robot: int) -> dict[str, Any]:
        return {"goal": self._goal, "tolerance": self.table.tolerance}

    def judge(self) -> Verdict | None:
        verdicts = []
        for robot in () if self.table.allow_collisions else self.stage.collided:
            x, y, _ = self.stage.robots[robot].pose
            verdicts.append(self.rule_out(robot, f"{self.who(robot)} collided at ({x:.2f}, {y:.2f})"))
        if verdict := next(filter(None, verdicts), None):
            return self.stop_others(verdict)
        gaps = [(c.pose.distance_to(self._goal), c.index) for c in self.stage.robots if c.index not in self.own]
        if arrived := [robot for gap, robot in sorted(gaps) if gap <= self.table.tolerance]:
            return self.award(arrived, f"{self.who(arrived[0])} reached the goal")
        return None

    def when_time_is_up(self) -> Verdict:
        return Verdict("timeout", f"time ran out {self._gap():.2f} m from the goal")

    def when_finished(self) -> Verdict:
        return Verdict("failure", f"the script finished {self._gap():.2f} m from the goal")

    def metrics(self) -> dict[str, Any]:
        return {"distance_to_goal": self._gap()}

    def progress(self) -> float:
        return -self.stage.robots[0].pose.distance_to(self._goal)

    def score(self) -> str:
        return f"{self._gap():.2f} m to go"

    def marks(self) -> tuple[Drawing, ...]:
        return (Drawing("goal", (self._goal,), GOAL_COLOR, self.table.tolerance),)

    def landmarks(self) -> list[Point]:
        return [self._goal]

    def _gap(self) -> float:
        return min(self.stage.robots[robot].pose.distance_to(self._goal) for robot in self.judged)
