"""Two robots, each with its own colour and basket. When one has delivered all its balls, the one ahead wins.

Settings: colors.
"""

from dataclasses import dataclass

from trundle import Game, Piece, Player

AT_REST = 0.005  # m/s
THEFT_COST = 2  # points for taking in a ball of the other colour: more than hiding it would gain


@dataclass
class Team:
    robot: Player
    basket: Piece
    balls: list[Piece]
    rivals_balls: list[Piece]
    rewarded: float = 0.0


memory: list[Team] = []


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
    counts = []
    for team in memory:
        in_basket = [ball for ball in team.balls if not ball.holder and ball.is_in(team.basket)]
        counts.append(len([ball for ball in in_basket if ball.speed < AT_REST]))
        stolen = [ball for ball in team.rivals_balls if team.robot in ball.carried_by]
        team.robot.points = counts[-1] - THEFT_COST * len(stolen)
        if team is memory[0]:
            reward(game, team, in_basket)

    first, second = game.robots
    game.metrics.update(points=[first.points, second.points], delivered=counts)
    game.score = f"{first.name} {first.points} : {second.name} {second.points}"
    if game.time > 0 and (counts[0] == len(memory[0].balls) or counts[1] == len(memory[1].balls)):
        time_up(game)


def time_up(game: Game) -> None:
    behind, ahead = sorted(game.robots, key=lambda robot: robot.points)
    if ahead.points == behind.points:
        game.tie(f"a draw, {ahead.points} to {behind.points}")
    else:
        game.win(ahead, f"{ahead.name} wins, {ahead.points} to {behind.points}")


def all_finished(game: Game) -> None:
    if not any(thing.kind == "ball" and not thing.holder and thing.speed >= AT_REST for thing in game.things):
        time_up(game)


def start(game: Game) -> None:
    colors = game.settings.get("colors", ("blue", "red"))
    baskets = [patch for patch in game.patches if patch.kind == "basket"]
    memory.clear()
    for robot, basket, color, avoid in zip(game.robots, baskets, colors, reversed(colors), strict=True):
        memory.append(Team(robot, basket, balls_of(game, color), balls_of(game, avoid)))
        xs, ys = zip(*basket.outline, strict=True)
        robot.tell(color=color, avoid=avoid, basket=basket.pose, basket_size=(max(xs) - min(xs), max(ys) - min(ys)))
    game.metrics["winner"] = None


def reward(game: Game, team: Team, in_basket: list[Piece]) -> None:
    """For Gymnasium. Only the balls that the robot has moved count, and one aboard is half way there."""
    progress = 0.0
    for ball in team.balls:
        if (ball in in_basket or ball.holder is team.robot) and team.robot in ball.touched_by:
            progress += 0.5 if ball.holder else 1.0
    game.reward(progress - team.rewarded)
    team.rewarded = progress


def balls_of(game: Game, color: str) -> list[Piece]:
    return [thing for thing in game.things if thing.kind == "ball" and thing.color == color]
