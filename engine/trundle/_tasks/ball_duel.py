"""Two robots, each with its own colour and basket. When one has delivered all its balls, the one ahead wins."""

from typing import Any

from msgspec.structs import force_setattr

from trundle._formats.tables import Positive, RuleError, plain_color
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import Task
from trundle._tasks.collect_balls import (
    are_rolling,
    balls_of,
    baskets_of,
    check_balls,
    delivered,
    gathered,
    give_orders,
    is_delivered,
)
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

    def start(self) -> None:
        game, colors = self.game, self.table.colors
        self._balls, self._baskets = [balls_of(game, color) for color in colors], baskets_of(game)
        game.metrics["winner"] = None
        for side, robot in enumerate(game.robots):
            give_orders(robot, colors[side], colors[1 - side], self._baskets[side])

    def tick(self) -> None:
        for side, basket in enumerate(self._baskets):
            if all(is_delivered(ball, basket) for ball in self._balls[side]):
                self.time_up()

    def time_up(self) -> None:
        first, second = self._points()
        if first == second:
            self.game.tie(f"a draw, {first} to {second}")
        else:
            winner = self.game.robots[second > first]
            self.game.win(winner, f"{winner.name} wins, {max(first, second)} to {min(first, second)}")

    def all_finished(self) -> None:
        if not are_rolling(self.game):
            self.time_up()

    def metrics(self) -> dict[str, Any]:
        return {"points": self._points(), "delivered": self._delivered()}

    def progress(self) -> float:
        return gathered(self._balls[0], self._baskets[0], self.game.robots[0])

    def score(self) -> str:
        return " : ".join(f"{r.name} {points}" for r, points in zip(self.game.robots, self._points(), strict=True))

    def _delivered(self) -> list[int]:
        return [delivered(balls, basket) for balls, basket in zip(self._balls, self._baskets, strict=True)]

    def _points(self) -> list[int]:
        """A ball of the other colour that is taken in costs more than hiding it would gain."""
        stolen = [sum(r in ball.carried_by for ball in self._balls[1 - n]) for n, r in enumerate(self.game.robots)]
        return [count - 2 * theft for count, theft in zip(self._delivered(), stolen, strict=True)]
