"""Stop with the front of the robot 5 to 15 cm from the far wall."""

from trundle import Game

NEAREST, FURTHEST = 0.05, 0.15  # metres


async def run(game: Game) -> None:
    robot, wall = game.robots[0], (game.arena_size or (0, 0))[0] / 2
    robot.move_to((game.random.uniform(-0.85, 0.2), 0.0))
    game.draw.path([(wall - (NEAREST + FURTHEST) / 2, side) for side in (-0.25, 0.25)], "#9fe0b8", width=0.1)
    front = max(x for x, _ in robot.outline)
    while True:
        gap = wall - robot.pose.to_world((front, 0.0))[0]
        game.score = f"{100 * gap:.0f} cm from the wall"
        if robot.collisions:
            game.fail("the robot hit the wall")
        elif robot.is_still and NEAREST <= gap <= FURTHEST:
            game.succeed(f"the robot stopped {game.score}")
        elif robot.is_still and robot.is_finished:
            game.fail(f"the robot stopped {game.score}")
        await game.tick()


def all_finished(game: Game) -> None:
    """The game goes on until the robot has rolled to a stop."""
