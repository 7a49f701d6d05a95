"""Lesson 1: to the square."""

import time

from trundle import Robot

robot = Robot(world="lesson-1")

# Start the motors: 0.2 metres a second.
robot.drive(0.2)
# Wait this many seconds. They keep going.
time.sleep(1.0)
robot.stop()
