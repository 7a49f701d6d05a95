"""Bring every ball of one colour to the basket, and take in none of another.

Settings: color, avoid.
"""

from dataclasses import dataclass, field

from trundle import Game, Piece, Player

AT_REST = 0.005  # m/s


@dataclass
class Memory:
    color: str = "blue"
    wanted: list[Piece] = field(default_factory=list)
    wrong: list[Piece] = field(default_factory=list)
    most_delivered: int = 0
    rewarded: float = 0.0
    basket: Piece = field(init=False)


memory = Memory()


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
    in_basket = [ball for ball in memory.wanted if not ball.holder and ball.is_in(memory.basket)]
    delivered = [ball for ball in in_basket if ball.speed < AT_REST]
    show_figures(game, delivered)
    reward_first_robot(game, in_basket)
    if game.time > 0 and not has_taken_a_wrong_ball(game):
        judge_delivery(game, len(delivered))


def time_up(game: Game) -> None:
    game.time_out(f"time ran out with {game.score}")


def all_finished(game: Game) -> None:
    if not any(thing.kind == "ball" and not thing.holder and thing.speed >= AT_REST for thing in game.things):
        game.fail(f"the script finished with {game.score}")


def start(game: Game) -> None:
    color = memory.color = game.settings.get("color", memory.color)
    avoid = game.settings.get("avoid", "blue" if color == "red" else "red")
    balls = [thing for thing in game.things if thing.kind == "ball"]
    memory.wanted = [ball for ball in balls if ball.color == color]
    memory.wrong = [ball for ball in balls if ball.color == avoid]
    basket = memory.basket = next(patch for patch in game.patches if patch.kind == "basket")
    xs, ys = zip(*basket.outline, strict=True)
    for robot in game.robots:
        robot.tell(color=color, avoid=avoid, basket=basket.pose, basket_size=(max(xs) - min(xs), max(ys) - min(ys)))


def has_taken_a_wrong_ball(game: Game) -> bool:
    """Fails each robot that has. Returns whether one of them is under test, which ends the run."""
    for ball in memory.wrong:
        if robot := ball.holder:
            reason = f"{who(game, robot)} took in a {ball.color} ball"
            robot.fail(reason)
            if robot in game.judged:
                for other in game.robots:
                    other.end(f"stopped early: {reason}")  # a robot that has failed keeps that verdict
                game.fail(reason)
                return True
    return False


def judge_delivery(game: Game, count: int) -> None:
    if count > memory.most_delivered:
        memory.most_delivered = count
        game.announce(game.score, game.robots[0])
    if count < len(memory.wanted):
        return
    # Among several robots, one that moved none of the balls has earned nothing.
    for robot in game.robots:
        if len(game.robots) > 1 and not any(robot in ball.touched_by for ball in memory.wanted):
            robot.fail(f"{robot.name} delivered none of the balls")
    game.succeed(f"every {memory.color} ball in the arena, {count} in all, is in the basket")


def show_figures(game: Game, delivered: list[Piece]) -> None:
    judged = game.judged
    if len(judged) < len(game.robots):
        delivered = touched(delivered, judged)
    game.metrics.update(
        delivered=len(delivered),
        wrong_collected=len([ball for ball in memory.wrong if ball.holder in judged]),
        wrong_touched=len(touched(memory.wrong, judged)),
    )
    game.score = f"{len(delivered)} of {len(memory.wanted)} {memory.color} balls delivered"


def reward_first_robot(game: Game, in_basket: list[Piece]) -> None:
    """A ball aboard is half way there."""
    robot = game.robots[0]
    aboard = [ball for ball in memory.wanted if ball.holder is robot]
    progress = len(touched(in_basket, [robot])) + 0.5 * len(aboard)
    if progress != memory.rewarded:
        game.reward(progress - memory.rewarded)
        memory.rewarded = progress


def touched(balls: list[Piece], robots: list[Player]) -> list[Piece]:
    return [ball for ball in balls if (touchers := ball.touched_by) and any(robot in robots for robot in touchers)]


def who(game: Game, robot: Player) -> str:
    return robot.name if len(game.robots) > 1 else "the robot"
