"""Stop with the middle of the robot in the green square. Bump into nothing."""

from trundle import Game


def step(game: Game) -> None:
    robot = game.robots[0]
    gap = game["square"].gap_to(robot.position)
    game.score = f"{gap:.2f} m to go" if gap else "in the square"
    if robot.collisions:
        game.fail("the robot bumped into something")
    elif robot.is_still and not gap:
        game.succeed("the robot stopped in the square")
    elif robot.is_still and robot.is_finished:
        game.fail(f"the robot stopped {gap:.2f} m from the square")


def all_finished(game: Game) -> None:
    """The game goes on until the robot has rolled to a stop."""
