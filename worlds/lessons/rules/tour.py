"""Drive through the green squares in the order of their numbers. Bump into nothing."""

from trundle import Game


async def run(game: Game) -> None:
    robot, squares = game.robots[0], game.patches * game.settings["rounds"]
    for done, square in enumerate(squares):
        game.score = f"{done} of {len(squares)} squares"
        while not robot.is_in(square):
            await game.tick()
    game.score = f"all {len(squares)} squares"
    game.succeed("the robot went all the way round")


def step(game: Game) -> None:
    if game.robots[0].collisions:
        game.fail("the robot bumped into something")


def all_finished(game: Game) -> None:
    game.fail(f"the script ended after {game.score}")
