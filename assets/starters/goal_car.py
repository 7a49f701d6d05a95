"""Steers a car to the goal, and swerves round whatever is in the way.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Pose, Robot, param
from trundle.control import Odometry, clamp, range_hits

SPEED = param(0.4, 0.05, 2.0)  # m/s. A param is a slider: the default, the lowest and the highest.
LOOK = param(1.0, 0.1, 3.0)  # metres ahead at which it starts to swerve

robot = Robot()
memory = Odometry()  # works out where the robot is; `memory` is kept when you save

while True:  # angles are in radians, and left is positive
    pose = memory.update(robot)
    angle = pose.bearing_to(robot.briefing.goal)
    robot.state = "heading for the goal"

    hits = range_hits(robot, Pose())  # the points that the sensors see: x metres ahead, and y to the left
    in_the_way = [y for x, y in hits if 0 < x < robot.spec.radius + LOOK and abs(y) < robot.spec.radius]
    if in_the_way:
        robot.state = "swerving"
        angle = -1.0 if sum(in_the_way) > 0 else 1.0

    steering = clamp(angle, -robot.spec.max_steer, robot.spec.max_steer)
    speed, turn = SPEED, SPEED * math.tan(steering) / robot.spec.axle_distance  # a car turns only as it rolls
    robot.drive(speed, turn)
    robot.tick()  # lets the robot move for a moment

# Try next: a car cannot turn on the spot, so it circles a goal that is close beside it. Reverse, and try again.
# Swerve more gently for things that are far off.
