"""Roam the floor: visit enough squares of it, and bump into little on the way."""

from trundle import Game, param

SQUARES = param(20.0, 5.0, 60.0)
BUMPS = param(2.0, 0.0, 10.0)  # that are forgiven
SIDE = 0.5  # metres

memory: set[tuple[int, int]] = set()  # the column and the row of each square visited


def step(game: Game) -> None:
    robot = game.robots[0]
    x, y = robot.position
    square = (int(x // SIDE), int(y // SIDE))
    if square not in memory:
        memory.add(square)
        game.draw.cells([((column + 0.5) * SIDE, (row + 0.5) * SIDE) for column, row in memory], SIDE, "green")
        game.metrics["squares"] = len(memory)
        game.score = f"{len(memory)} of {SQUARES:.0f} squares"
    if robot.collisions > BUMPS:
        game.fail(f"it bumped into things {robot.collisions} times")
    elif len(memory) >= round(SQUARES):
        game.succeed(f"it visited {len(memory)} squares")
