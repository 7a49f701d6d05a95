"""A solution to lesson 4."""

from trundle import Robot

robot = Robot(world="lesson-4")

while robot.read_ultrasonic() > 0.1:
    robot.drive(0.2)
robot.stop()
