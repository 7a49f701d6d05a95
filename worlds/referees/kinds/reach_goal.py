"""Drive to the flag. A shorter time is better. Of several robots, the first to arrive ends the run.

Settings: tolerance, allow_collisions.
"""

import math
from dataclasses import dataclass, field

from trundle import Game, Player


@dataclass
class Memory:
    tolerance: float = 0.05  # metres from the goal that count as there
    allow_collisions: bool = False
    goal: tuple[float, float] = (0.0, 0.0)
    first_gap: float = 0.0  # the first robot's distance from the goal, on the last tick
    judged: list[int] = field(default_factory=list)  # their places among the robots


memory = Memory()


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
    gaps = [math.dist(robot.position, memory.goal) for robot in game.robots]
    if game.time > 0:
        if not memory.allow_collisions and game.collided:
            fail_those_that_collided(game)
        if min(gaps) <= memory.tolerance:
            award_those_that_arrived(game)

    gap = min(gaps) if len(gaps) == len(memory.judged) else min(gaps[robot] for robot in memory.judged)
    game.metrics["distance_to_goal"] = gap
    game.score = f"{gap:.2f} m to go"
    game.reward(memory.first_gap - gaps[0])
    memory.first_gap = gaps[0]


def time_up(game: Game) -> None:
    game.time_out(f"time ran out {game.metrics['distance_to_goal']:.2f} m from the goal")


def all_finished(game: Game) -> None:
    game.fail(f"the script finished {game.metrics['distance_to_goal']:.2f} m from the goal")


def start(game: Game) -> None:
    memory.tolerance = game.settings.get("tolerance", memory.tolerance)
    memory.allow_collisions = game.settings.get("allow_collisions", memory.allow_collisions)
    memory.goal = game.goal
    memory.first_gap = game.robots[0].pose.distance_to(game.goal)
    memory.judged = [game.robots.index(robot) for robot in game.judged]
    game.landmarks = [game.goal]
    game.draw.goal(game.goal, memory.tolerance)
    for robot in game.robots:
        robot.tell(goal=game.goal, tolerance=memory.tolerance)


def fail_those_that_collided(game: Game) -> None:
    reasons = []
    for robot in game.collided:
        reason = f"{who(game, robot)} collided at ({robot.pose.x:.2f}, {robot.pose.y:.2f})"
        robot.fail(reason)
        if robot in game.judged:
            reasons.append(reason)
    if reasons:
        for robot in game.robots:
            robot.end(f"stopped early: {reasons[0]}")  # a robot that has failed keeps that verdict
        game.fail(reasons[0])


def award_those_that_arrived(game: Game) -> None:
    playing = [robot for robot in game.robots if not robot.outcome]
    arrived = [robot for robot in playing if math.dist(robot.position, game.goal) <= memory.tolerance]
    if not arrived:
        return
    nearest = min(arrived, key=lambda robot: robot.pose.distance_to(game.goal))
    reason = f"{who(game, nearest)} reached the goal"
    for robot in playing:
        if robot not in arrived:
            robot.fail(reason)
    game.succeed(reason)


def who(game: Game, robot: Player) -> str:
    return robot.name if len(game.robots) > 1 else "the robot"
