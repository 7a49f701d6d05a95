"""A solution to lesson 8."""

from trundle import Robot

robot = Robot(world="lesson-8")

while True:
    robot.drive(3.0 * (robot.read_ultrasonic() - 0.25))
    robot.tick()
