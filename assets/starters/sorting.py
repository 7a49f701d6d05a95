"""Crosses the lane behind the patrol, fetches one block, and carries it to the patch of its colour.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import time

from trundle import Robot, param
from trundle.control import Navigator

SPEED = param(0.4, 0.1, 0.45)  # m/s. A param is a slider: the default, the lowest and the highest.

robot = Robot()
navigator = Navigator(robot, speed=SPEED)  # it drives to places, by counting turns of the wheels
lane, colors = robot.briefing.lane.position, robot.briefing.home_colors
robot.state = "waiting for the patrol to pass"
navigator.face(lane)
navigator.move_straight(navigator.pose.distance_to(lane) - 0.3)
robot.until(lambda: robot.read_ultrasonic() < 0.3)
robot.until(lambda: robot.read_ultrasonic() > 0.4)
navigator.move_straight(0.55)

robot.state = "fetching"
while (color := robot.read_color().name) not in colors:  # this sensor looks between the jaws
    blocks = robot.read_camera()  # nearest first: x metres ahead, and y to the left
    robot.drive(0.12, 3.0 * blocks[0].y / blocks[0].x if blocks and blocks[0].x < 0.6 else 0.0)
    robot.tick()
robot.set_gripper(True)
time.sleep(0.3)

robot.state = "delivering"
x, y, _size = robot.briefing.homes[colors.index(color)]
navigator.move_to((x, y), tolerance=0.1)
robot.set_gripper(False)
robot.finish("one block carried")

# Try next: it crosses back blindly. The block hides the patrol, so turn the sonar aside with robot.set_servo(1.0).
# There are more blocks. Put the trip in a loop.
