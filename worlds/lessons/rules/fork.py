"""Stop in the green square that the door does not shut off. Bump into nothing."""

from trundle import Game


async def run(game: Game) -> None:
    robot, door = game.robots[0], game["door"]
    is_left = game.random.random() < 0.5
    door.move_to((door.start.x, -door.start.y if is_left else door.start.y))
    square = game["left square" if is_left else "right square"]
    while True:
        gap = square.gap_to(robot.position)
        game.score = f"{gap:.2f} m to go" if gap else "in the square"
        if robot.collisions:
            game.fail(f"the robot bumped into {'the door' if robot.touches(door) else 'a wall'}")
        elif robot.is_still and not gap:
            game.succeed("the robot took the open way")
        elif robot.is_still and robot.is_finished:
            game.fail(f"the robot stopped {gap:.2f} m from the square")
        await game.tick()


def all_finished(game: Game) -> None:
    """The game goes on until the robot has rolled to a stop."""
