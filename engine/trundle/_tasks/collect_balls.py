"""Bring every ball of one colour to the basket, and take in none of another."""

from typing import Any

from msgspec.structs import force_setattr

from trundle._core.frame import Event, Verdict
from trundle._formats.tables import RuleError, plain_color
from trundle._formats.world import TaskTable, World
from trundle._physics.stage import Stage
from trundle._tasks.base import Task
from trundle._things.ball import Ball, RollingBall
from trundle._things.basket import Basket

_AT_REST = 0.005  # m/s


class CollectBallsTable(TaskTable, frozen=True, kw_only=True):
    color: str = "blue"
    avoid: str = ""  # red, or blue if red is what is collected

    def __post_init__(self) -> None:
        force_setattr(self, "color", plain_color(self.color))
        force_setattr(self, "avoid", plain_color(self.avoid or ("blue" if self.color == "red" else "red")))


def check_balls(world: World, color: str, key: str) -> None:
    if not any(ball.color == color for ball in world.things_of(Ball)):
        raise RuleError(f'has no {color} ball to collect. Add a [[ball]] with color = "{color}".', key)


def balls_of(stage: Stage, color: str) -> list[RollingBall]:
    return [ball for ball in stage.things if isinstance(ball, RollingBall) and ball.color == color]


def delivered(balls: list[RollingBall], basket: Basket) -> int:
    return sum(ball.basket is basket and ball.speed < _AT_REST for ball in balls)


def gathered(balls: list[RollingBall], basket: Basket, robot: int) -> float:
    """A robot's own progress. A ball aboard is half way there."""
    moved = (ball for ball in balls if robot in ball.touched_by)
    return sum(0.5 * (ball.holder.index == robot) if ball.holder else ball.basket is basket for ball in moved)


def are_rolling(stage: Stage) -> bool:
    return any(thing.rolls and thing.speed >= _AT_REST for thing in stage.things)


def orders(color: str, avoid: str, basket: Basket) -> dict[str, Any]:
    return {"color": color, "avoid": avoid, "basket": basket.pose, "basket_size": basket.size}


class CollectBalls(Task[CollectBallsTable]):
    table_type = CollectBallsTable

    @classmethod
    def check(cls, table: CollectBallsTable, world: World) -> None:
        if not world.things_of(Basket):
            raise RuleError("needs a [basket] to bring the balls to. Add one, with its 'at'.")
        if table.color == table.avoid:
            raise RuleError(f"cannot both collect and avoid {table.color}. Give 'avoid' another colour.", "color")
        check_balls(world, table.color, "color")

    def prepare(self) -> None:
        self._wanted, self._wrong = balls_of(self.stage, self.table.color), balls_of(self.stage, self.table.avoid)
        self._basket, self._most = self.world.things_of(Basket)[0], 0

    def briefing(self, robot: int) -> dict[str, Any]:
        return orders(self.table.color, self.table.avoid, self._basket)

    def judge(self) -> Verdict | None:
        for ball in self._wrong:
            robot = ball.holder.index if ball.holder else None
            if robot is not None and (
                verdict := self.rule_out(robot, f"{self.who(robot)} took in a {ball.color} ball")
            ):
                return self.stop_others(verdict)
        if (count := delivered(self._wanted, self._basket)) > self._most:
            self._most = count
            self.events.append(Event(self.stage.time, "score", 0, self.score()))
        if count < len(self._wanted):
            return None
        # Among several robots, one that moved none of the balls has earned nothing.
        helpers = {robot for ball in self._wanted for robot in ball.touched_by} if self.world.robots[1:] else {0}
        for robot in set(range(len(self.world.robots))) - helpers:
            self.rule_out(robot, f"{self.who(robot)} delivered none of the balls")
        return self.award(helpers, f"every {self.table.color} ball in the arena, {count} in all, is in the basket")

    def when_time_is_up(self) -> Verdict:
        return Verdict("timeout", f"time ran out with {self.score()}")

    def when_finished(self) -> Verdict | None:
        return None if are_rolling(self.stage) else Verdict("failure", f"the script finished with {self.score()}")

    def metrics(self) -> dict[str, Any]:
        is_shared = self.subject is None or len(self.world.robots) == 1
        wanted = [ball for ball in self._wanted if is_shared or self.subject in ball.touched_by]
        return {
            "delivered": delivered(wanted, self._basket),
            "wrong_collected": sum(bool(ball.holder and ball.holder.index in self.judged) for ball in self._wrong),
            "wrong_touched": sum(not ball.touched_by.isdisjoint(self.judged) for ball in self._wrong),
        }

    def progress(self) -> float:
        return gathered(self._wanted, self._basket, 0)

    def score(self) -> str:
        return f"{self.metrics()['delivered']} of {len(self._wanted)} {self.table.color} balls delivered"
