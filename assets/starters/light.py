"""Drives towards the light: each sensor runs the wheel on the other side.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

from trundle import Robot, param

POWER = param(0.6, 0.0, 1.0)  # A param is a slider: the default, the lowest and the highest.

robot = Robot()

while True:
    left = robot.read_light("left")  # 1.0 from a metre away, and 0.0 in a shadow
    right = robot.read_light("right")
    brighter = max(left, right)

    if robot.spec.sensors_of("ir") and min(robot.read_distances()) < 0.04:
        robot.state = "turning away"
        robot.drive(0.0, 2.5)
    elif brighter < 0.02:
        robot.state = "looking"
        robot.drive(0.15, 0.8)
    else:
        robot.state = "seeking"
        robot.set_motor_power(POWER * right / brighter, POWER * left / brighter)

    robot.plot("left", left)
    robot.plot("right", right)
    robot.tick()  # lets the robot move for a moment

# Try next: swap left and right in set_motor_power, and the robot flees from the light.
# It dithers behind whatever is in its way, and circles in a shadow. Make it go round.
