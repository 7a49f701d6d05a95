"""What a kind of task must say. It is judged on the true state, never on what a script believes."""

from collections.abc import Collection
from typing import Any, ClassVar, Generic, TypeVar

from trundle._core.frame import Drawing, Event, Verdict
from trundle._core.geometry import Point
from trundle._core.robot_info import Briefing
from trundle._formats.world import TaskTable, World
from trundle._physics.stage import Stage

TableT = TypeVar("TableT", bound=TaskTable)

GOAL_COLOR = "#2fa36b"


class Task(Generic[TableT]):
    """Base class for tasks. By default, a run lasts until its time limit."""

    table_type: ClassVar[type[TaskTable]] = TaskTable

    def __init__(self, table: TableT, stage: Stage, events: list[Event], subject: int | None) -> None:
        """With a `subject`, that robot is under test: the metrics are its own, and no other's failure ends the run."""
        self.subject = subject
        self.judged = range(len(stage.robots)) if subject is None else [subject]
        self.own: dict[int, Verdict] = {}  # for each robot whose verdict is not simply the run's
        self.table = table
        self.stage = stage
        self.world = stage.world
        self.events = events
        self.briefings: list[Briefing] = []  # the robots' own, for a task whose orders change
        self.prepare()

    @classmethod
    def check(cls, table: TableT, world: World) -> None:
        """Raises RuleError if the world lacks what the task needs."""

    def prepare(self) -> None:
        """Sets up what this kind needs."""

    def briefing(self, robot: int) -> dict[str, Any]:
        """What the rules tell this robot at the start."""
        return {}

    def signal(self, robot: int) -> None:
        """A script called `robot.signal()`."""

    def judge(self) -> Verdict | None:
        """Called after every tick."""
        return None

    def when_time_is_up(self) -> Verdict:
        return Verdict("done", f"ran for {self.stage.time:g} s")

    def when_finished(self) -> Verdict | None:
        """Called on every tick once all scripts have called `finish()`. None waits."""
        return Verdict("done", "the script finished")

    def metrics(self) -> dict[str, Any]:
        return {}

    def progress(self) -> float:
        """Rises as the first robot does well. Its change is a learning agent's reward."""
        return 0.0

    def final_reward(self, verdict: Verdict) -> float:
        return {"success": 1.0, "failure": -1.0}.get(verdict.outcome, 0.0)

    def score(self) -> str:
        return ""

    def marks(self) -> tuple[Drawing, ...]:
        return ()

    def landmarks(self) -> list[Point]:
        """The places that matter most, for the view of a world too large to show whole."""
        return []

    def rule_out(self, robot: int, reason: str) -> Verdict | None:
        """Fails a robot for its own mistake. Returns the run's verdict, if that ends the run."""
        verdict = self.own.setdefault(robot, Verdict("failure", reason))
        return verdict if robot in self.judged else None

    def stop_others(self, verdict: Verdict) -> Verdict:
        """Ends the run with one robot's failure, which says nothing of the rest."""
        for robot in range(len(self.stage.robots)):
            self.own.setdefault(robot, Verdict("done", f"stopped early: {verdict.reason}"))
        return verdict

    def award(self, winners: Collection[int], reason: str) -> Verdict:
        """Ends the run with the success of some robots. The others fail."""
        for robot in range(len(self.stage.robots)):
            if robot not in winners:
                self.own.setdefault(robot, Verdict("failure", reason))
        return Verdict("success", reason)

    def who(self, robot: int) -> str:
        return "the robot" if len(self.world.robots) == 1 else self.world.robots[robot].name
