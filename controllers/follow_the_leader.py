"""Follow the leader, with no leader chosen: follow what moves away from you, and steer clear of all else.

An IR sensor cannot tell a robot from a wall. But a wall stands still, and an oncoming robot comes closer: only a robot
that is going the same way moves away. When every robot follows such a one, a scattered crowd joins up into long lines.
"""

import math
from dataclasses import dataclass

from trundle import Robot, param

SPEED = param(0.16, 0.05, 0.25)  # m/s of a leader: a robot with nobody to follow
GAP = param(0.07, 0.04, 0.2)  # metres to keep behind the robot ahead
STEERING = param(2.5, 0.0, 8.0)  # rad/s of turning for each radian to the robot ahead
CURL = param(0.2, -0.6, 0.6)  # rad/s that a leader turns to the left
HURRY = 1.5  # times SPEED, at most, to catch up
VIEW = 1.0  # radians to each side that count as ahead
MOVING_AWAY = 0.15  # the share of SPEED at which something counts as moving away
SMOOTHING = 0.15  # the weight of the newest measurement of that speed
JUMP = 0.04  # metres; a distance that changes by more in one tick is to something else
WARY = 0.16  # metres ahead at which it starts to steer clear
ELBOW_ROOM = 0.05  # metres to the side at which it does so
DANGER = 0.015  # metres ahead at which it stops
AVOID_TURN_RATE = 3.5  # rad/s
HALO = 1.5  # times the robot's radius, of the disc that marks a leader


@dataclass
class Memory:
    distance: float = 0.0  # to the nearest thing ahead, one tick ago
    its_speed: float = 0.0  # m/s of that thing over the floor, away from this robot
    own_speed: float = 0.0  # m/s, as last commanded
    escape: float = 0.0  # which way it is steering clear: 1 left, -1 right, 0 not at all


memory = Memory()


def step(robot: Robot) -> None:
    sensors, gaps = robot.spec.proximity_sensors, robot.read_distances()
    distance, ray = min([(gaps[i], i) for i, ir in enumerate(sensors) if abs(ir.heading) < VIEW])
    bearing, nearest = sensors[ray].heading, min(gaps)
    away = -math.copysign(1.0, sensors[gaps.index(nearest)].heading)

    # The speed of the thing ahead is how fast the gap grows, plus how fast this robot drives towards it.
    if distance < sensors[ray].range and abs(distance - memory.distance) < JUMP:
        measured = (distance - memory.distance) / robot.dt + memory.own_speed * math.cos(bearing)
        memory.its_speed += SMOOTHING * (measured - memory.its_speed)
    else:
        memory.its_speed = 0.0

    # A wall alongside seems to move too, but it is nearer still to the next sensor round.
    is_alongside = min(gaps[max(ray - 1, 0) : ray + 2]) < distance
    if memory.its_speed > MOVING_AWAY * SPEED and not is_alongside and nearest > DANGER:
        robot.state, memory.escape = "follow", 0.0
        speed = SPEED * min((distance - DANGER) / (GAP - DANGER), HURRY)
        turn_rate = STEERING * bearing
        if nearest < min(distance, ELBOW_ROOM):
            turn_rate += away * AVOID_TURN_RATE * (1 - nearest / ELBOW_ROOM)
    elif distance < WARY or nearest < ELBOW_ROOM:
        # It keeps to the side that it first picks, or it would dither in a corner.
        robot.state, memory.escape = "steer clear", memory.escape or away
        speed = SPEED * math.sqrt(min(max(distance - DANGER, 0.0) / (WARY - DANGER), 1.0))
        turn_rate = memory.escape * AVOID_TURN_RATE * (1 - nearest / WARY)
    else:
        robot.state, memory.escape = "lead", 0.0
        speed, turn_rate = SPEED, CURL

    robot.draw.clear()
    if robot.state == "lead":
        robot.draw.point((0.0, 0.0), "orange", radius=HALO * robot.spec.radius, local=True)
    memory.distance, memory.own_speed = distance, speed
    robot.drive(speed, turn_rate)
