"""A solution to lesson 2."""

import time

from trundle import Robot

robot = Robot(world="lesson-2")

robot.drive(0.2)
time.sleep(5.0)
robot.drive(0.0, 1.0)
time.sleep(1.57)
robot.drive(0.2)
time.sleep(3.0)
robot.stop()
