"""Drives between walls by its lidar: it steers towards the side that has more room.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

from trundle import Robot, param
from trundle.control import wrap_angle

SPEED = param(1.2, 0.1, 7.0)  # m/s. A param is a slider: the default, the lowest and the highest.
GAIN = param(2.5, 0.0, 5.0)  # how hard it steers towards the room
FAR = 3.0  # metres; more room than this makes no difference

robot = Robot()

while True:  # angles are in radians, and left is positive
    lidar = robot.spec.sensors_of("lidar")[0]
    left = right = 0.0
    for beam, distance in zip(lidar.angles, robot.read_lidar(), strict=True):
        angle = wrap_angle(lidar.heading + beam)
        if 0.1 < angle < 1.2:
            left += min(distance, FAR)
        elif -1.2 < angle < -0.1:
            right += min(distance, FAR)

    lean = (left - right) / max(left + right, 0.01)  # from -1, all the room on the right, to 1
    robot.state = "straight on" if abs(lean) < 0.15 else "cornering"
    robot.drive(SPEED, SPEED * GAIN * lean)
    robot.plot("lean", lean)
    robot.tick()  # lets the robot move for a moment

# Try next: raise SPEED until it crashes. Then drive fast while the way ahead is long, and brake for the bends.
# The middle of the track is the long way round. Aim for the furthest point that the lidar sees.
