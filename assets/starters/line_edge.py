"""Follows the left edge of the line, which needs only one floor sensor.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

from trundle import Robot, param
from trundle.control import line_darkness

SPEED = param(0.1, 0.0, 1.0)  # m/s. A param is a slider: the default, the lowest and the highest.
GAIN = param(3.0, 0.0, 20.0)  # how hard it steers back to the edge
EDGE = 0.25  # the darkness that counts as the edge

robot = Robot()

while True:
    darkness = line_darkness(robot)[0]  # 0 over the floor, and 1 over the line
    error = darkness - EDGE  # on the line it turns left, and off the line it turns right

    robot.state = "on the line" if error > 0 else "off the line"
    robot.drive(SPEED, GAIN * error)
    robot.plot("error", error)
    robot.tick()  # lets the robot move for a moment

# Try next: raise SPEED until the robot loses the line, and see whether more GAIN brings it back.
# One sensor cannot tell on which side it lost the line. Give the robot one on each side.
