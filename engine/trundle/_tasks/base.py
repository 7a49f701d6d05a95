"""A kind of task is a referee with keys of its own. It judges through the public `Game`, and nothing else."""

from collections.abc import Collection
from typing import Any, ClassVar, Generic, TypeVar

from trundle._core.geometry import Point
from trundle._formats.world import TaskTable, World
from trundle._scripts.game import Game
from trundle._scripts.pieces import Player

TableT = TypeVar("TableT", bound=TaskTable)


class Task(Generic[TableT]):
    """Base class for tasks. By default, a run lasts until its time limit."""

    table_type: ClassVar[type[TaskTable]] = TaskTable

    def __init__(self, table: TableT, world: World, game: Game) -> None:
        """`world` is what the file says, which never changes."""
        self.table, self.world, self.game = table, world, game
        self.start()
        self._rewarded = self.progress()

    @classmethod
    def check(cls, table: TableT, world: World) -> None:
        """Raises RuleError if the world lacks what the task needs."""

    def start(self) -> None:
        """Before the first tick."""

    def tick(self) -> None:
        """After every tick."""

    def time_up(self) -> None:
        self.game.end(f"ran for {self.game.time:g} s")

    def all_finished(self) -> None:
        """After every tick, once all scripts have called `finish()`."""
        self.game.end("the script finished")

    def report(self) -> None:
        """Brings the figures up to date. It is called only when someone looks, so that a tick costs less."""
        game, progress = self.game, self.progress()
        game.score = self.score()
        game.metrics.update(self.metrics())
        game.reward(progress - self._rewarded)
        self._rewarded = progress

    def metrics(self) -> dict[str, Any]:
        return {}

    def progress(self) -> float:
        """Rises as the first robot does well. Its change is a learning agent's reward."""
        return 0.0

    def score(self) -> str:
        return ""

    def landmarks(self) -> list[Point]:
        """The places that matter most, for the view of a world too large to show whole."""
        return []

    def stop_others(self, reason: str) -> None:
        """Ends the run with one robot's failure, which says nothing of the rest."""
        for robot in self.game.robots:
            robot.end(f"stopped early: {reason}")
        self.game.fail(reason)

    def award(self, winners: Collection[Player], reason: str) -> None:
        """Ends the run with the success of some robots. The others fail."""
        for robot in self.game.robots:
            if robot not in winners:
                robot.fail(reason)
        self.game.succeed(reason)

    def who(self, robot: Player) -> str:
        return robot.name if self.game.robots[1:] else "the robot"
