"""Lesson 4: stop at the wall."""

import time

from trundle import Robot

robot = Robot(world="lesson-4")

gap = robot.read_ultrasonic()
print("The wall is", gap, "metres away")

# This does not look where it is going.
robot.drive(0.2)
time.sleep(1.0)

robot.stop()
