"""Turns until it sees the rival, and charges. It backs away from the ring's white border.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math
import time

from trundle import Pose, Robot, param
from trundle.control import line_darkness, range_hits

SPEED = param(0.35, 0.1, 0.8)  # m/s. A param is a slider: the default, the lowest and the highest.
SEARCH = param(4.0, 0.5, 12.0)  # rad/s of turning while it sees nobody

robot = Robot()

while True:
    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    if not robot.briefing.fighting:
        robot.state = "waiting"
    elif min(line_darkness(robot)[:2]) < 0.5:  # the first two floor sensors are at the front
        robot.state = "backing off"
        robot.drive(-SPEED)
        time.sleep(0.25)
    elif hits:
        robot.state = "charging"
        x, y = min(hits, key=lambda hit: math.hypot(*hit))  # the nearest one
        robot.drive(SPEED, 8.0 * math.atan2(y, x))
    else:
        robot.state = "searching"
        robot.drive(0.0, SEARCH)
    robot.tick()

# Try next: it always searches to the left. Remember on which side the rival was last seen.
# Head to head, equal robots push equally hard. Step aside, and hit the rival's flank.
