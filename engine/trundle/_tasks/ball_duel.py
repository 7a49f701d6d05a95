"""Two robots, each with its own colour and basket. When one has delivered all its balls, the one ahead wins."""

from typing import Any

from msgspec.structs import force_setattr

from trundle._core.frame import Verdict
from trundle._formats.tables import Positive, RuleError, plain_color
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import Task
from trundle._tasks.collect_balls import are_rolling, balls_of, check_balls, delivered, gathered, orders
from trundle._things.basket import Basket


class BallDuelTable(TaskTable, frozen=True, kw_only=True):
    time_limit: Positive = 90.0
    colors: tuple[str, str] = ("blue", "red")

    def __post_init__(self) -> None:
        force_setattr(self, "colors", tuple(map(plain_color, self.colors)))


class BallDuel(Task[BallDuelTable]):
    table_type = BallDuelTable

    @classmethod
    def check(cls, table: BallDuelTable, world: World) -> None:
        if len(world.robots) != 2 or len(world.things_of(Basket)) != 2 or table.colors[0] == table.colors[1]:
            raise RuleError(
                "needs two [[robot]] tables, two [[basket]] tables and two different 'colors', in one order."
            )
        for color in table.colors:
            check_balls(world, color, "colors")

    def prepare(self) -> None:
        self._balls = [balls_of(self.stage, color) for color in self.table.colors]
        self._baskets = self.world.things_of(Basket)
        self._winner: str | None = None

    def briefing(self, robot: int) -> dict[str, Any]:
        return orders(self.table.colors[robot], self.table.colors[1 - robot], self._baskets[robot])

    def judge(self) -> Verdict | None:
        is_done = any(count == len(balls) for count, balls in zip(self._delivered(), self._balls, strict=True))
        return self.when_time_is_up() if is_done else None

    def when_time_is_up(self) -> Verdict:
        first, second = self._points()
        if first == second:
            return Verdict("timeout", f"a draw, {first} to {second}")
        self._winner = self.who(second > first)
        return self.award([second > first], f"{self._winner} wins, {max(first, second)} to {min(first, second)}")

    def when_finished(self) -> Verdict | None:
        return None if are_rolling(self.stage) else self.when_time_is_up()

    def metrics(self) -> dict[str, Any]:
        return {"winner": self._winner, "points": self._points(), "delivered": self._delivered()}

    def progress(self) -> float:
        return gathered(self._balls[0], self._baskets[0], 0)

    def final_reward(self, verdict: Verdict) -> float:
        first, second = self._points()
        return float((first > second) - (first < second))

    def score(self) -> str:
        return " : ".join(f"{self.who(robot)} {points}" for robot, points in enumerate(self._points()))

    def _delivered(self) -> list[int]:
        return [delivered(balls, basket) for balls, basket in zip(self._balls, self._baskets, strict=True)]

    def _points(self) -> list[int]:
        """A ball of the other colour that is taken in costs more than hiding it would gain."""
        stolen = [sum(robot in ball.carried_by for ball in self._balls[1 - robot]) for robot in (0, 1)]
        return [count - 2 * theft for count, theft in zip(self._delivered(), stolen, strict=True)]
