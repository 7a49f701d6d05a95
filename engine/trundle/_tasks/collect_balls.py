"""Bring every ball of one colour to the basket, and take in none of another."""

from typing import Any

from msgspec.structs import force_setattr

from trundle._core.geometry import bounds_of
from trundle._formats.tables import RuleError, plain_color
from trundle._formats.world import TaskTable, World
from trundle._scripts.game import Game
from trundle._scripts.pieces import Piece, Player
from trundle._tasks.base import Task
from trundle._things.ball import Ball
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


def balls_of(game: Game, color: str) -> list[Piece]:
    return [thing for thing in game.things if thing.kind == "ball" and thing.color == color]


def baskets_of(game: Game) -> list[Piece]:
    return [patch for patch in game.patches if patch.kind == "basket"]


def is_delivered(ball: Piece, basket: Piece) -> bool:
    return not ball.holder and ball.is_in(basket) and ball.speed < _AT_REST


def delivered(balls: list[Piece], basket: Piece) -> int:
    return sum(is_delivered(ball, basket) for ball in balls)


def gathered(balls: list[Piece], basket: Piece, robot: Player) -> float:
    """A robot's own progress. A ball aboard is half way there."""
    moved = (ball for ball in balls if robot in ball.touched_by)
    return sum(0.5 * (ball.holder is robot) if ball.holder else ball.is_in(basket) for ball in moved)


def are_rolling(game: Game) -> bool:
    return any(thing.kind == "ball" and not thing.holder and thing.speed >= _AT_REST for thing in game.things)


def give_orders(robot: Player, color: str, avoid: str, basket: Piece) -> None:
    west, south, east, north = bounds_of(basket.outline)
    robot.tell(color=color, avoid=avoid, basket=basket.pose, basket_size=(east - west, north - south))


class CollectBalls(Task[CollectBallsTable]):
    table_type = CollectBallsTable

    @classmethod
    def check(cls, table: CollectBallsTable, world: World) -> None:
        if not world.things_of(Basket):
            raise RuleError("needs a [basket] to bring the balls to. Add one, with its 'at'.")
        if table.color == table.avoid:
            raise RuleError(f"cannot both collect and avoid {table.color}. Give 'avoid' another colour.", "color")
        check_balls(world, table.color, "color")

    def start(self) -> None:
        game, table = self.game, self.table
        self._wanted, self._wrong = balls_of(game, table.color), balls_of(game, table.avoid)
        self._basket, self._most = baskets_of(game)[0], 0
        for robot in game.robots:
            give_orders(robot, table.color, table.avoid, self._basket)

    def tick(self) -> None:
        game = self.game
        for ball in self._wrong:
            if robot := ball.holder:
                robot.fail(reason := f"{self.who(robot)} took in a {ball.color} ball")
                if robot in game.judged:
                    self.stop_others(reason)
                    return
        if (count := delivered(self._wanted, self._basket)) > self._most:
            self._most = count
            game.announce(self.score(), game.robots[0])
        if count < len(self._wanted):
            return
        # Among several robots, one that moved none of the balls has earned nothing.
        helpers = [robot for ball in self._wanted for robot in ball.touched_by] if game.robots[1:] else game.robots
        for robot in game.robots:
            if robot not in helpers:
                robot.fail(f"{self.who(robot)} delivered none of the balls")
        game.succeed(f"every {self.table.color} ball in the arena, {count} in all, is in the basket")

    def time_up(self) -> None:
        self.game.time_out(f"time ran out with {self.score()}")

    def all_finished(self) -> None:
        if not are_rolling(self.game):
            self.game.fail(f"the script finished with {self.score()}")

    def metrics(self) -> dict[str, Any]:
        judged = set(self.game.judged)
        is_shared = len(judged) == len(self.game.robots)
        wanted = [ball for ball in self._wanted if is_shared or not judged.isdisjoint(ball.touched_by)]
        return {
            "delivered": delivered(wanted, self._basket),
            "wrong_collected": sum(ball.holder in judged for ball in self._wrong),
            "wrong_touched": sum(not judged.isdisjoint(ball.touched_by) for ball in self._wrong),
        }

    def progress(self) -> float:
        return gathered(self._wanted, self._basket, self.game.robots[0])

    def score(self) -> str:
        return f"{self.metrics()['delivered']} of {len(self._wanted)} {self.table.color} balls delivered"
