"""Lesson 8: keep the gap."""

from trundle import Robot

robot = Robot(world="lesson-8")

while True:
    gap = robot.read_ultrasonic()

    if gap > 0.25:
        speed = 0.3
    else:
        speed = 0.0

    robot.drive(speed)
    robot.plot("gap", gap)
    robot.tick()
