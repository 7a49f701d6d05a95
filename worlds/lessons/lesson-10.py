"""Lesson 10: the maze."""

import math
import time

from trundle import Robot

robot = Robot(world="lesson-10")


def face(degrees: float) -> None:
    """East is 0, and north is 90."""
    error = 1.0
    while abs(error) > 0.005:
        error = math.radians(degrees) - robot.read_compass()
        error = math.remainder(error, math.tau)
        robot.drive(0.0, 5.0 * error)
        robot.tick()


def go(degrees: float) -> None:
    """Faces that way, and drives one step."""
    face(degrees)
    robot.drive(0.2)
    time.sleep(1.5)


heading = 90
while True:
    # Look at the walls, and change heading here.
    go(heading)
