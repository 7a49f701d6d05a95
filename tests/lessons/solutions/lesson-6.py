"""A solution to lesson 6."""

from trundle import Robot

robot = Robot(world="lesson-6")

robot.drive(0.2)
count = 0
while count < robot.briefing.stripe:
    while robot.read_floor_sensors()[0] > 550:
        pass
    while robot.read_floor_sensors()[0] < 550:
        pass
    count = count + 1
robot.stop()
