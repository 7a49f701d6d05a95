"""A solution to lesson 5."""

import time

from trundle import Robot

robot = Robot(world="lesson-5")

robot.drive(0.2)
time.sleep(5.0)
robot.stop()

left = robot.read_ultrasonic("left")
print("The room on the left is", left, "metres")
if left > 0.4:
    robot.drive(0.0, 1.0)
else:
    robot.drive(0.0, -1.0)
time.sleep(1.57)
robot.drive(0.2)
time.sleep(3.0)
robot.stop()
