"""Push the puck into the ring before time runs out. Do not hit a wall.

The window shows the lines above to the players. These rules see the true state of everything.
Save, and the running game changes.

Start it with:  trundle play WORLD_FILE
"""

from trundle import Game, param

SCATTER = param(0.15, 0.0, 0.4)  # metres; a param is a slider in the window


async def run(game: Game) -> None:
    """Called once, before the robot moves. It sets the game up, and waits for its end."""
    puck = game["puck"]  # things are found by the names that the world gives them
    puck.move_to((-0.1, game.random.uniform(-SCATTER, SCATTER)))  # each seed has another place
    await game.until(lambda: puck.is_in("ring"))
    game.succeed("the puck is home")


def step(game: Game) -> None:
    """Called after every tick."""
    robot, puck, ring = game.robots[0], game["puck"], game["ring"]
    # What the robot is told appears in its script's robot.briefing. Tell it less, and the game is harder.
    robot.tell(puck=robot.pose.to_local(puck.position), ring=robot.pose.to_local(ring.position))

    gap = puck.pose.distance_to(ring.position)
    game.score = f"{gap:.2f} m to go"
    game.metrics["gap"] = gap
    if robot.touches("wall"):
        game.fail("the robot hit a wall")


def time_up(game: Game) -> None:
    """Called at the world's time_limit."""
    game.fail("too slow")


# Try next: win only once the puck lies still, with puck.speed < 0.01; or add a second puck to the world.
