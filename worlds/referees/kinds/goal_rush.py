"""Reach as many goals as time allows, for a point each. Each robot is sent the same goals, one at a time.

Settings: tolerance, spacing, margin.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from trundle import Game, Player

TRIES = 1000  # random places for each goal

Point = tuple[float, float]


@dataclass
class Memory:
    tolerance: float = 0.051  # metres from a goal that count as there
    spacing: float = 0.61  # the least metres from one goal to the next
    margin: float = 0.36  # the least metres from a goal to anything fixed
    goals: list[Point] = field(default_factory=list)  # the first is the start
    reached: dict[Player, int] = field(default_factory=dict)
    random: Random = field(default_factory=Random)


memory = Memory()


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
        return
    for robot, count in memory.reached.items():
        if math.dist(robot.position, memory.goals[count + 1]) <= memory.tolerance:
            memory.reached[robot] += 1
            robot.points += 1
            if robot is game.robots[0]:
                game.reward(1)
            send_goal(game, robot)
            game.announce(f"goal {count + 1}", robot)
            show_goals(game)


def time_up(game: Game) -> None:
    for judged in pass_those_with_goals(game):
        judged.time_out("time ran out before the first goal")


def all_finished(game: Game) -> None:
    for judged in pass_those_with_goals(game):
        judged.fail("the script finished with no goal")


def start(game: Game) -> None:
    memory.tolerance = game.settings.get("tolerance", memory.tolerance)
    memory.spacing = game.settings.get("spacing", memory.spacing)
    memory.margin = game.settings.get("margin", memory.margin)
    memory.random = Random(f"{game.seed}:goals")
    memory.goals = [game.robots[0].start.position]
    memory.reached = dict.fromkeys(game.robots, 0)
    for robot in game.robots:
        robot.points = 0
        send_goal(game, robot)
        robot.tell(tolerance=memory.tolerance)
    show_goals(game)


def send_goal(game: Game, robot: Player) -> None:
    goals, number = memory.goals, memory.reached[robot] + 1
    if number == len(goals):
        # In a crowded arena, the place before the last is known to be far enough.
        goals.append(random_goal(game, goals[-1]) or goals[max(number - 2, 0)])
    robot.tell(goal=goals[number])
    color = robot.color if len(game.robots) > 1 else None
    game.draw.goal(goals[number], memory.tolerance, color or "green", name=robot.name)


def random_goal(game: Game, last: Point) -> Point | None:
    width, depth = (side / 2 - memory.margin for side in game.arena_size or (0, 0))
    fixed = [*game.walls, *(thing for thing in game.things if thing.is_fixed)]
    for _ in range(TRIES):
        goal = (memory.random.uniform(-width, width), memory.random.uniform(-depth, depth))
        if math.dist(goal, last) >= memory.spacing and all(piece.gap_to(goal) >= memory.margin for piece in fixed):
            return goal
    return None


def show_goals(game: Game) -> None:
    counts = list(memory.reached.values())
    game.metrics["goals"] = max(memory.reached[robot] for robot in game.judged)
    if len(counts) > 1:
        game.metrics["goals_by_robot"] = counts
    game.score = f"goals {' : '.join(map(str, counts))}"


def pass_those_with_goals(game: Game) -> Iterator[Player | Game]:
    """Yields the robots with no goal, to be given a verdict. The game comes last, and goes by the leading robot."""
    leader = max(game.robots, key=lambda robot: memory.reached[robot])
    for judged, robot in [*zip(game.robots, game.robots, strict=True), (game, leader)]:
        if count := memory.reached[robot]:
            who = robot.name if len(game.robots) > 1 else "the robot"
            judged.succeed(f"{who} reached {count} {'goals' if count > 1 else 'goal'}")
        else:
            yield judged
