"""Heads for the goal, and slides along whatever is in the way.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Pose, Robot, param
from trundle.control import Odometry, range_hits, wrap_angle

SPEED = param(0.2, 0.05, 0.5)  # m/s. A param is a slider: the default, the lowest and the highest.
GAP = param(0.06, 0.02, 0.3)  # metres to keep from a wall

robot = Robot()
memory = Odometry()  # works out where the robot is; `memory` is kept when you save

while True:  # angles are in radians, and left is positive
    pose = memory.update(robot)
    angle = pose.bearing_to(robot.briefing.goal)
    robot.state = "heading for the goal"

    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    if hits:
        x, y = min(hits, key=lambda hit: math.hypot(*hit))  # the nearest one
        wall, gap = math.atan2(y, x), math.hypot(x, y) - robot.spec.radius
        if gap < GAP / 2 or (gap < GAP and abs(wrap_angle(wall - angle)) < math.pi / 2):
            robot.state = "sliding along a wall"
            away = math.pi * (1 - gap / GAP * 0.6)  # about a quarter turn from the wall, and more when it is close
            angle = wrap_angle(wall + away)

    speed, turn = SPEED * max(math.cos(angle), 0.0), 2.0 * angle  # slow down for a sharp turn
    robot.drive(speed, turn)
    robot.tick()  # lets the robot move for a moment

# Try next: it always goes round to the left. Pick the side that is nearer to the goal.
# It gets trapped in corners: stay with a wall until the robot is nearer to the goal than when it met it.
