"""Drive out of the green circle, and hit nothing.

The window shows the lines above to the players. These rules see the true state of everything.
Save, and the running game changes.

Start it with:  trundle play WORLD_FILE
"""

from trundle import Game, param

DISTANCE = param(1.0, 0.1, 10.0)  # metres; a param is a slider in the window


def step(game: Game) -> None:
    """Called before the first tick, and after every tick."""
    robot = game.robots[0]
    gone = robot.pose.distance_to(robot.start.position)
    game.score = f"{gone:.2f} of {DISTANCE:g} m from the start"
    game.metrics["gone"] = gone
    game.draw.circle(robot.start.position, DISTANCE, "green")
    if robot.collisions:
        game.fail("the robot hit something")
    elif gone >= DISTANCE:
        game.succeed("the robot got away")
