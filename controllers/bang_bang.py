"""The simplest line follower: it is always turning, towards the side that last saw the line."""

from dataclasses import dataclass

from trundle import Robot, param
from trundle.control import is_leaving_corner, line_darkness

POWER = param(0.16, 0.06, 0.6)  # of the outer wheel; the inner one stands still
THRESHOLD = param(0.2, 0.05, 0.8)  # how much darker one sensor must be than the other


@dataclass
class Memory:
    turning_left: bool = True


memory = Memory()


def step(robot: Robot) -> None:
    if is_leaving_corner(robot):
        robot.set_motor_power(POWER, POWER)
        return

    darkness = line_darkness(robot)
    left, right = darkness[0], darkness[-1]
    if abs(left - right) > THRESHOLD:
        memory.turning_left = left > right

    if memory.turning_left:
        robot.set_motor_power(0.0, POWER)
    else:
        robot.set_motor_power(POWER, 0.0)
    robot.plot("left", left)
    robot.plot("right", right)
