"""Lesson 7: follow the line."""

from trundle import Robot

robot = Robot(world="lesson-7")

# This loop never ends.
while True:
    left, right = robot.read_floor_sensors()

    # Steer here.
    robot.drive(0.2)

    robot.tick()  # let the robot move a little
