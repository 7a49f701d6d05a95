"""Lesson 6: count stripes."""

from trundle import Robot

robot = Robot(world="lesson-6")

wanted = robot.briefing.stripe
print("Stop on stripe", wanted)
robot.drive(0.2)

# Wait for the floor to be light, and then dark.
while robot.read_floor_sensors()[0] > 550:
    pass
while robot.read_floor_sensors()[0] < 550:
    pass

robot.stop()
