"""Lesson 5: left or right."""

import time

from trundle import Robot

robot = Robot(world="lesson-5")

robot.drive(0.2)
time.sleep(5.0)
robot.stop()

left = robot.read_ultrasonic("left")
print("The room on the left is", left, "metres")

# Start to turn here: left if that way is open,
# and right if it is not.

time.sleep(1.57)
robot.drive(0.2)
time.sleep(3.0)
robot.stop()
