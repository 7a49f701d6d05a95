"""My line follower. Start it with: trundle play WORLD_FILE

Then change something and save. The robot follows at once.
"""

from trundle import Robot, param
from trundle.control import line_darkness

SPEED = param(0.15, 0.0, 1.5)  # m/s: the default, the lowest and the highest
GAIN = param(4.0, 0.0, 20.0)  # rad/s of turning when the line is right under a sensor


def step(robot: Robot) -> None:
    """Called on every control tick."""
    darkness = line_darkness(robot)  # from the left sensor to the right: 0 over the floor, 1 over the line
    half = len(darkness) // 2
    error = sum(darkness[:half]) - sum(darkness[-half:])  # positive when the line is to the left

    robot.drive(SPEED, GAIN * error)
    robot.plot("error", error)
