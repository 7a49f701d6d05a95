"""Follows the line, by turning towards the side that sees more of it.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

from trundle import Robot, param
from trundle.control import line_darkness

SPEED = param(0.25, 0.0, 1.5)  # m/s. A param is a slider: the default, the lowest and the highest.
GAIN = param(4.0, 0.0, 20.0)  # rad/s of turning when the line is right under a sensor

robot = Robot()

while True:
    darkness = line_darkness(robot)  # for each floor sensor: 0 over the floor, and 1 over the line
    error = 0.0  # positive when the line is to the left
    for dark, sensor in zip(darkness, robot.spec.floor_sensors, strict=True):
        if sensor.y > 0:
            error += dark
        elif sensor.y < 0:
            error -= dark

    robot.state = "straight on" if abs(error) < 0.3 else "turning"
    robot.drive(SPEED, GAIN * error)
    robot.plot("error", error)
    robot.tick()  # lets the robot move for a moment

# Try next: raise SPEED until the robot loses the line, and see whether more GAIN brings it back.
# Drive fast while the error is small, and slow down in the bends. PID, from trundle.control, calms a wobble.
