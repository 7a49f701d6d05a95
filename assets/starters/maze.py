"""Explores a maze by keeping its left hand on the wall.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math
import time

from trundle import Pose, Robot, param
from trundle.control import range_hits

SPEED = param(0.25, 0.05, 1.0)  # m/s. A param is a slider: the default, the lowest and the highest.
GAIN = param(2.0, 0.0, 5.0)  # how hard it steers back to the middle of a passage

robot = Robot()
half = robot.briefing.cell_size / 2  # metres from the middle of a passage to its wall
while True:
    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    ahead = min((x for x, y in hits if x > 0 and abs(y) < half / 2), default=math.inf)
    left = min((math.hypot(x, y) for x, y in hits if y > half / 4), default=math.inf)
    if ahead < half:
        robot.state = "turning right"
        robot.drive(0.0, -5.0)
        time.sleep(0.1)
    else:
        robot.state = "following the wall" if left < 1.5 * half else "turning left"
        too_far = min(GAIN * (left / half - 1), 1.0)  # at 1, it curves round the end of a wall
        robot.drive(SPEED, too_far * SPEED / half)
        robot.tick()

# Try next: a hand on the wall seldom finds the middle. Move one cell at a time, and count where the mouse is.
# Then note the walls that it sees, and at each fork take the way towards robot.briefing.goal_cells.
