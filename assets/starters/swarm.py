"""Every robot runs this: follow what is ahead, and give way if it comes too close.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Pose, Robot, param
from trundle.control import range_hits

SPEED = param(0.15, 0.05, 0.3)  # m/s. A param is a slider: the default, the lowest and the highest.
GAP = param(0.08, 0.02, 0.2)  # metres to keep behind the robot ahead
VIEW = param(0.7, 0.1, 1.5)  # radians to each side that count as ahead

robot = Robot()

while True:  # angles are in radians, and left is positive
    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    x, y = min(hits, key=lambda hit: math.hypot(*hit), default=(-1.0, 0.0))  # the nearest one
    angle, gap = math.atan2(y, x), math.hypot(x, y) - robot.spec.radius
    if gap < GAP / 2:
        robot.state = "giving way"
        robot.drive(0.0 if abs(angle) < 0.8 else SPEED / 2, -3.0 if angle > 0 else 3.0)
    elif abs(angle) < VIEW:
        robot.state = "following"
        robot.drive(SPEED * min(gap / GAP, 1.5), 2.5 * angle)
    else:
        robot.state = "leading"
        robot.drive(SPEED, 0.2)
    robot.tick()  # lets the robot move for a moment

# Try next: it follows walls and oncoming robots too. Remember the last gap, and follow only what moves away.
# In a corner it dithers. Keep turning the way that it first picked.
