"""End the script with the middle of the robot on the right stripe. Its number is robot.briefing.stripe."""

from trundle import Game

SLACK = 0.02  # metres, since the sensor sees a stripe a little before it is over it


async def run(game: Game) -> None:
    robot, wanted = game.robots[0], game.random.randint(2, len(game.patches))
    robot.move_to((game.random.uniform(-1.05, -0.55), 0.0))
    robot.tell(stripe=wanted)
    game.score = f"stop on stripe {wanted}"
    await game.until(lambda: robot.is_finished and robot.is_still)
    under = [number for number, stripe in enumerate(game.patches, 1) if stripe.gap_to(robot.position) <= SLACK]
    if under == [wanted]:
        game.succeed(f"the robot stopped on stripe {wanted}")
    else:
        place = f"on stripe {under[0]}" if under else "off the stripes"
        game.fail(f"the robot stopped {place}, and not on stripe {wanted}")


def step(game: Game) -> None:
    if game.robots[0].collisions:
        game.fail("the robot bumped into something")


def time_up(game: Game) -> None:
    game.time_out("time ran out, and the script had not ended. Its loop must stop on the right stripe.")


def all_finished(game: Game) -> None:
    """The game goes on until the robot has rolled to a stop."""
