"""A solution to lesson 1."""

import time

from trundle import Robot

robot = Robot(world="lesson-1")

robot.drive(0.2)
time.sleep(5.0)
robot.stop()
