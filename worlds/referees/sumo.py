"""A robot loses the round when its middle leaves the ring. The robot with the most rounds wins the match.

The world needs two robots, and a patch called "ring".
"""

import math
from dataclasses import dataclass, field

from trundle import Game, param

ROUNDS = param(3, 1, 9)  # the most that are played
WAIT = param(5.0, 0.0, 10.0)  # seconds before each round, with the motors off
ROUND_TIME = param(20.0, 2.0, 60.0)  # seconds, after which nobody wins the round
START_RADIUS = (0.14, 0.24)  # the least and the most metres from the middle
PUSH_TIME = 1.0  # seconds; a robot that leaves later than this after a touch drove out by itself


@dataclass
class Memory:
    wins: list[int] = field(default_factory=lambda: [0, 0])
    endings: list[str] = field(default_factory=list)


memory = Memory()


async def run(game: Game) -> None:
    if len(game.robots) != 2:
        raise ValueError(f"sumo needs two [[robot]] tables, and this world has {len(game.robots)} robots.")
    while (to_play := ROUNDS - len(memory.endings)) > 0 and abs(memory.wins[0] - memory.wins[1]) <= to_play:
        line_up(game)
        await pause(game, WAIT, f"round {len(memory.endings) + 1} starts in {{}}")
        memory.endings.append(await fight(game))
        game.announce(memory.endings[-1])
        await pause(game, 1.0, memory.endings[-1])
    time_up(game)


def line_up(game: Game) -> None:
    """Each start is the other's, turned half way round the ring."""
    radius = game.random.uniform(*START_RADIUS)
    angle, heading = game.random.uniform(0, math.tau), game.random.uniform(0, math.tau)
    for robot, turn in zip(game.robots, (0, math.pi), strict=True):
        robot.move_to((radius * math.cos(angle + turn), radius * math.sin(angle + turn)), heading + turn)


async def pause(game: Game, seconds: float, text: str) -> None:
    end = game.time + seconds
    while game.time < end:
        await tick(game, text.replace("{}", str(math.ceil(end - game.time))), fighting=False)


async def fight(game: Game) -> str:
    """Plays a round, and returns how it ended."""
    first, second = game.robots
    end, touched_at = game.time + ROUND_TIME, -math.inf
    while game.time < end and first.is_in("ring") and second.is_in("ring"):
        await tick(game, f"fight until {end // 60:.0f}:{end % 60:04.1f}", fighting=True)
        if first.touches(second):
            touched_at = game.time
    if first.is_in("ring") == second.is_in("ring"):
        return "stalled" if first.is_in("ring") else "both out"
    winner, loser = (0, second) if first.is_in("ring") else (1, first)
    memory.wins[winner] += 1
    game.reward(1 if winner == 0 else -1)
    return f"{loser} pushed out" if game.time - touched_at < PUSH_TIME else f"{loser} drove out"


async def tick(game: Game, text: str, fighting: bool) -> None:
    game.score = f"{game.robots[0]} {memory.wins[0]} : {memory.wins[1]} {game.robots[1]}  ·  {text}"
    game.metrics.update(rounds_won=memory.wins, lead=memory.wins[0] - memory.wins[1], endings=memory.endings)
    for robot in game.robots:
        robot.hold(not fighting)
        robot.tell(fighting=fighting)
    await game.tick()


def time_up(game: Game) -> None:
    most, fewest = max(memory.wins), min(memory.wins)
    if most == fewest:
        game.tie(f"a tie, {most} : {fewest}")
    else:
        winner = game.robots[memory.wins.index(most)]
        game.win(winner, f"{winner} wins {most} : {fewest}")
