"""Finds one ball of our colour, takes it in, and brings it to the basket.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import time

from trundle import Robot, param
from trundle.control import Navigator, SightingMap

SPEED = param(0.3, 0.1, 0.6)  # m/s. A param is a slider: the default, the lowest and the highest.

robot = Robot()
navigator = Navigator(robot, speed=SPEED)  # it drives to places, by counting turns of the wheels
seen = SightingMap()  # it remembers what the cameras see
robot.state = "looking"
while robot.time < 1.0 or not seen.of_color(robot.briefing.color):  # a longer look averages out the noise
    robot.drive(0.0, 0.0 if robot.time < 1.0 else 0.5)
    robot.tick()
    seen.update(robot, navigator.pose)

robot.state = "fetching"
ball = min(seen.of_color(robot.briefing.color), key=lambda ball: navigator.pose.distance_to(ball.position))
robot.set_roller(1.0)
navigator.move_to(ball.position)

robot.state = "delivering"
basket = robot.briefing.basket
navigator.move_to(basket.to_world((robot.spec.radius + 0.1, 0.0)))  # just in front of it
navigator.face(basket.position)
robot.set_roller(-1.0)
time.sleep(3.0)
robot.finish("one trip made")

# Try next: there are more balls. Put the trip in a loop, or fetch several before you go home.
# It drives blindly over whatever is in the way. Steer round seen.of_color(robot.briefing.avoid).
