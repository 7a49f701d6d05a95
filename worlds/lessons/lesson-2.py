"""Lesson 2: turn a corner."""

import time

from trundle import Robot

robot = Robot(world="lesson-2")

robot.drive(0.2)
time.sleep(5.0)

# No speed, and 1 radian a second to the left.
robot.drive(0.0, 1.0)
time.sleep(0.5)  # is this a quarter turn?

# Now drive to the square.

robot.stop()
