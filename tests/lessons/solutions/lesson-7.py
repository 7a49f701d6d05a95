"""A solution to lesson 7."""

from trundle import Robot

robot = Robot(world="lesson-7")

while True:
    left, right = robot.read_floor_sensors()
    if left > 500:
        robot.drive(0.1, 2.0)
    elif right > 500:
        robot.drive(0.1, -2.0)
    else:
        robot.drive(0.2)
    robot.tick()
