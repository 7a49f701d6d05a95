"""Drive one whole lap, and stay within 10 cm of the line."""

from trundle import Game


async def run(game: Game) -> None:
    counter = game.lap_counter(game.robots[0])
    while counter.laps < 1 and not counter.is_lost:
        game.score = f"{max(counter.laps, 0):.0%} of the lap"
        await game.tick()
        counter.update()
    if counter.is_lost:
        game.fail(f"the robot lost the line after {game.score}")
    else:
        game.succeed("the robot drove a whole lap")


def all_finished(game: Game) -> None:
    game.fail(f"the script ended after {game.score}")
