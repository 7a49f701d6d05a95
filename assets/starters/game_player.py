"""Plays the game: gets behind the puck, and pushes it to the ring.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Robot, param

SPEED = param(0.2, 0.0, 0.3)  # m/s
RUN_UP = param(0.2, 0.1, 0.4)  # metres behind the puck at which a push begins

robot = Robot()

while True:
    # The referee tells us where these are: x metres ahead of the robot, and y to its left.
    puck_x, puck_y = robot.briefing.puck
    ring_x, ring_y = robot.briefing.ring

    # Aim for a point behind the puck. The better we are lined up, the nearer to the puck that point is.
    push = math.atan2(ring_y - puck_y, ring_x - puck_x)
    off_line = abs(math.remainder(math.atan2(puck_y, puck_x) - push, math.tau))
    behind = RUN_UP * min(2 * off_line, 1.0)
    bearing = math.atan2(puck_y - behind * math.sin(push), puck_x - behind * math.cos(push))
    robot.state = "pushing" if off_line < 0.3 else "getting behind the puck"
    robot.drive(SPEED * max(math.cos(bearing), 0.0) ** 3, 4 * bearing)
    robot.tick()  # lets the robot move for a moment

# Try next: raise SCATTER in the rules until it fails, and mend it. Or slow down as the puck nears the ring.
