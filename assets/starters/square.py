"""My controller. Start it with: trundle play WORLD_FILE

Then change something and save. The robot follows at once.
"""

import math
from dataclasses import dataclass

from trundle import Robot, param

SPEED = param(0.2, 0.05, 0.5)  # m/s: the default, the lowest and the highest
SIDE = param(0.25, 0.05, 2.0)  # metres


@dataclass
class Memory:
    """What the robot remembers. It is kept when you save."""

    corners: int = 0


memory = Memory()


async def run(robot: Robot) -> None:
    """Drives a square by the clock. Whatever takes time is awaited, and the motors keep going meanwhile."""
    print("My briefing:", robot.briefing)
    while True:
        robot.state = "straight"
        robot.drive(SPEED)
        await robot.wait(SIDE / SPEED)

        robot.state = "corner"
        robot.drive(0.0, math.pi / 2)  # no speed, and a quarter turn a second to the left
        await robot.wait(1.0)
        memory.corners += 1


def step(robot: Robot) -> None:
    """Called on every control tick. A script may have run, step, or both."""
    robot.plot("corners", memory.corners)
