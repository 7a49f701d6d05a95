"""Lesson 9: follow the route."""

import math
import time

from trundle import Robot

robot = Robot(world="lesson-9")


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
    print("I should go towards", degrees)


route = robot.briefing.route
go(route[0])
time.sleep(1.0)
