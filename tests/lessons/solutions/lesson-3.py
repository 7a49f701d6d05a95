"""A solution to lesson 3."""

import time

from trundle import Robot

robot = Robot(world="lesson-3")

for _side in range(8):
    robot.drive(0.2)
    time.sleep(4.0)
    robot.drive(0.0, 1.0)
    time.sleep(1.57)
robot.stop()
