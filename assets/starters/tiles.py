"""Plans a route to one target on the map, drives there, and comes home.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math
import time

from trundle import Robot, param
from trundle.control import Navigator, shortest_path

SPEED = param(0.15, 0.05, 0.3)  # m/s. A param is a slider: the default, the lowest and the highest.

robot = Robot()
tiles = robot.briefing.tile_map
navigator = Navigator(robot, speed=SPEED)  # it drives to places, by counting turns of the wheels
home = tiles.cell_at(robot.briefing.start)
target = tiles.targets[0]
route = shortest_path(tiles.free, home, tiles.beside(target)) or []  # the tiles on the way
robot.draw.path([tiles.centre(tile) for tile in route], "blue")

robot.state = f"going to target {target}"
for tile in route:
    navigator.move_to(tiles.centre(tile))
robot.signal()

robot.state = "going home"
for tile in reversed(route):
    navigator.move_to(tiles.centre(tile))
navigator.turn_to(-math.pi / 2)  # a visit counts once the robot is home, and faces south
time.sleep(1.0)
robot.finish("one target visited")

# Try next: the task asks for robot.briefing.count targets. Put the trip in a loop, and pick the nearest ones.
# It stops on every tile. Drive each straight stretch in one move.
