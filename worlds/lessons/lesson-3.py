"""Lesson 3: round the block."""

import time

from trundle import Robot

robot = Robot(world="lesson-3")

# One side, and one corner.
robot.drive(0.2)
time.sleep(4.0)
robot.drive(0.0, 1.0)
time.sleep(1.57)

robot.stop()
