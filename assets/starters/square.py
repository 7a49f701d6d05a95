"""Drives a square by the clock, with no sensors.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math
import time

from trundle import Robot, param

SPEED = param(0.2, 0.05, 0.5)  # m/s. A param is a slider: the default, the lowest and the highest.
SIDE = param(0.25, 0.05, 2.0)  # metres

robot = Robot()
print("My briefing:", robot.briefing)  # what this world tells the robot about its task
while True:
    robot.state = "straight"
    robot.drive(SPEED)
    time.sleep(SIDE / SPEED)

    robot.state = "turning"
    robot.drive(0.0, 2.0)  # no speed, and 2 rad/s to the left
    time.sleep(math.pi / 4)  # a quarter turn is pi / 2 radians

# Try next: make it a triangle, or a figure of eight.
# To see walls, add a [[robot.sensor]] with kind = "lidar" to the world, and call robot.read_lidar().
