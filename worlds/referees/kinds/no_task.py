"""The rules of a world with no [task]: there is nothing to win or lose."""

from trundle import Game


def time_up(game: Game) -> None:
    game.end(f"ran for {game.time:g} s")


def all_finished(game: Game) -> None:
    game.end("the script finished")
