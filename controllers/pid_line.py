"""Follows a line with a fixed forward power, plus and minus a turn from a PID."""

from trundle import Robot, param
from trundle.control import PID, is_leaving_corner, line_darkness

POWER = param(0.15, 0.06, 0.8)  # of both motors, from 0 to 1
KP = param(0.3, 0.0, 1.5)  # turning power for an error of 1
KI = param(0.0, 0.0, 2.0)  # turning power for an error of 1 that has lasted a second
KD = param(0.005, 0.0, 0.05)  # turning power for an error that grows by 1 a second
MAX_TURN = 1.0  # turning power

memory = PID()


def step(robot: Robot) -> None:
    if is_leaving_corner(robot):
        robot.set_motor_power(POWER, POWER)
        return

    # From -1 with the line under the rightmost sensor, to 1 with it under the leftmost. A crossing cancels out.
    sides = [sensor.y for sensor in robot.spec.floor_sensors]
    widest = max(map(abs, sides)) or 1.0  # never divide by zero
    error = 0.0
    for dark, side in zip(line_darkness(robot), sides, strict=True):
        error += dark * side / widest

    turn = memory.update(error, robot.dt, KP, KI, KD, limit=MAX_TURN)
    robot.set_motor_power(POWER - turn, POWER + turn)
    robot.plot("error", error)
    robot.plot("turn", turn)
