"""Wanders, always steering towards the open space that its IR sensors see."""

import math
from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import PID

KP = param(10.0, 0.5, 20.0)  # rad/s of turning for each radian off course
SLOWING = param(2.0, 0.0, 3.0)  # how sharply speed falls while turning
DANGER = 0.07  # metres ahead at which it stops, and turns on the spot
SAFE = 0.14  # metres ahead at which it drives on
FRONT_ANGLE = 1.0  # radians to each side within which a sensor counts as looking ahead
MAX_TURN_RATE = 4.0  # rad/s
ESCAPE_TURN_RATE = 3.0  # rad/s, on the spot
ARROW_SCALE = 0.5  # of the drawn heading vector


@dataclass
class Memory:
    steering: PID = field(default_factory=PID)
    escape: float = 0.0  # which way it is turning on the spot: 1 left, -1 right, 0 not at all


memory = Memory()


def step(robot: Robot) -> None:
    readings = list(zip(robot.spec.proximity_sensors, robot.read_distances(), strict=True))

    # Each sensor pulls along its ray, as far as it sees. A blocked one pulls less, so the sum leans away.
    tips = [sensor.pose.to_world((distance, 0.0)) for sensor, distance in readings]
    ahead = sum(x for x, _ in tips)
    left = sum(y for _, y in tips)
    room = min(distance for sensor, distance in readings if abs(sensor.heading) < FRONT_ANGLE)

    # Head-on, or in a corner, the two sides cancel. So it picks one way, and keeps to it until it is clear.
    if room > SAFE:
        memory.escape = 0.0
    elif room < DANGER and not memory.escape:
        memory.escape = math.copysign(1.0, left)

    if memory.escape:
        robot.state = "turn away"
        robot.drive(0.0, ESCAPE_TURN_RATE * memory.escape)
    else:
        robot.state = "wander"
        heading_error = math.atan2(left, abs(ahead))
        turn_rate = memory.steering.update(heading_error, robot.dt, KP, limit=MAX_TURN_RATE)
        speed = robot.spec.max_speed / (abs(turn_rate) + 1) ** SLOWING
        robot.drive(speed, turn_rate)
    robot.draw.arrow((0.0, 0.0), (ARROW_SCALE * ahead, ARROW_SCALE * left), "red", local=True)
