"""Drives until something is in the way, and then turns.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import time

from trundle import Pose, Robot, param
from trundle.control import range_hits

SPEED = param(0.2, 0.05, 0.5)  # m/s. A param is a slider: the default, the lowest and the highest.
NEAR = param(0.1, 0.03, 0.5)  # metres ahead at which something is in the way

robot = Robot()


def is_blocked() -> bool:
    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    size = robot.spec.radius
    return any(0 < x < size + NEAR and abs(y) < 1.3 * size for x, y in hits)


while True:
    robot.state = "driving"
    robot.drive(SPEED)
    robot.until(is_blocked)

    robot.state = "turning"
    robot.drive(0.0, 2.0)  # no speed, and 2 rad/s to the left
    time.sleep(robot.random.uniform(0.3, 1.2))

# Try next: it always turns left. Turn away from the side where the points are.
# print(robot.briefing) shows what this world tells the robot about its task.
