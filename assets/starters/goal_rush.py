"""Drives at each goal in turn, by the position that the overhead camera sends.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Pose, Robot, param

SPEED = param(0.2, 0.05, 0.6)  # m/s. A param is a slider: the default, the lowest and the highest.
GAIN = param(1.5, 0.0, 6.0)  # rad/s of turning for each radian to the goal

robot = Robot()

while True:  # angles are in radians, and left is positive
    fix = robot.read_position_fix()
    if fix is None:
        robot.state = "waiting for a position"
        robot.tick()
        continue

    pose = Pose(fix.x, fix.y, fix.heading)
    robot.report_pose(pose)  # drawn as a ghost: see how it trails behind the robot
    angle = pose.bearing_to(robot.briefing.goal)  # the goal moves on when the robot reaches it
    robot.state = "driving" if abs(angle) < 0.5 else "turning"
    robot.drive(SPEED * max(math.cos(angle), 0.0) ** 3, GAIN * angle)  # slow down for a sharp turn
    robot.tick()  # lets the robot move for a moment

# Try next: raise SPEED and GAIN. The robot overshoots, because each position is old when it comes.
# Odometry, from trundle.control, is never late but drifts. Steer by it, and correct it with the fixes.
