"""Mini sumo by the dodge: stand side-on, jump back from a charge, and strike the rival's flank as it passes.

A rival that does not come is attacked. The gyro keeps its direction while no sensor sees it.
"""

import cmath
import math
from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import StateMachine, line_darkness, wrap_angle

SPEED = param(0.8, 0.2, 0.8)  # m/s in a dodge and a strike
DODGE_DISTANCE = param(0.2, 0.05, 0.4)  # metres from its centre at which it leaves the rival's way
DODGE_TIME = param(0.24, 0.05, 0.4)  # seconds
PATIENCE = param(1.0, 0.0, 5.0)  # seconds that it waits for a charge
PUSH_TIME = param(2.0, 0.5, 5.0)  # seconds after which a strike has stalled
TURN_GAIN = 14.0  # rad/s for each radian still to turn
SEARCH_RATE = 8.0  # rad/s
AIMED = 0.45  # radians; it strikes a rival that is this near to straight ahead
SIDE_ON = 0.9  # radians; it dodges a rival that is further round than this, and meets any other head-on
FORGET_TIME = 0.4  # seconds out of sight, after which it searches
SIGHT = 0.55  # metres; a shorter reading is the rival
WHITE = 0.5  # less darkness than this is the border
BACK_SPEED = 0.5  # m/s
BACK_TURN_RATE = 3.0  # rad/s
BACK_TIME = 0.25  # seconds
ESCAPE_TIME = 0.1  # seconds that it drives on after its tail has left the border


@dataclass
class Memory:
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine("wait"))
    bearing: float = 0.0  # of the rival, in radians to the left
    distance: float = math.inf
    side: float = 1.0  # where it was last seen: 1 is left, -1 is right
    seen_at: float = -math.inf


memory = Memory()


def step(robot: Robot) -> None:
    track_rival(robot)
    edge_left, edge_right, edge_behind = (darkness < WHITE for darkness in line_darkness(robot))
    state = next_state(robot, edge_left or edge_right, edge_behind)
    memory.machine.switch(robot, state)

    if state == "wait":
        robot.stop()
    elif state == "escape":
        robot.drive(SPEED)
    elif state == "edge":
        # Turning to face the border points the tail at the middle of the ring.
        robot.drive(-BACK_SPEED, BACK_TURN_RATE * (edge_left - edge_right))
    elif state == "back off":
        robot.drive(-BACK_SPEED)
    elif state == "dodge":
        robot.drive(-SPEED)
    elif robot.time - memory.seen_at > FORGET_TIME:
        robot.drive(0.0, SEARCH_RATE * memory.side)
    elif state == "lure":
        robot.drive(0.0, TURN_GAIN * (memory.bearing - memory.side * math.pi / 2))
    else:
        robot.drive(SPEED if abs(memory.bearing) < AIMED else 0.0, TURN_GAIN * memory.bearing)


def next_state(robot: Robot, is_edge_ahead: bool, is_edge_behind: bool) -> str:
    state, age = memory.machine.state, memory.machine.age(robot)
    if not robot.briefing.fighting:
        return "wait"
    if is_edge_behind:
        return "escape"
    if is_edge_ahead:
        return "edge"
    if state == "wait":
        return "lure"
    if state == "lure" and memory.distance < DODGE_DISTANCE:
        return "dodge" if abs(memory.bearing) > SIDE_ON else "strike"
    if state == "edge" or (state == "strike" and age > PUSH_TIME):
        return "back off"
    durations = {"lure": PATIENCE, "dodge": DODGE_TIME, "back off": BACK_TIME, "escape": ESCAPE_TIME}
    return "strike" if age > durations.get(state, math.inf) else state


def track_rival(robot: Robot) -> None:
    """Places the rival at the middle of what the beams meet, or turns its last bearing by the gyro."""
    readings = zip(robot.spec.proximity_sensors, robot.read_distances(), strict=True)
    hits = [complex(*sensor.pose.to_world((distance, 0.0))) for sensor, distance in readings if distance < SIGHT]
    if hits:
        memory.distance, memory.bearing = cmath.polar(sum(hits) / len(hits))
        memory.side, memory.seen_at = math.copysign(1.0, memory.bearing), robot.time
    else:
        memory.distance, memory.bearing = math.inf, wrap_angle(memory.bearing - robot.read_gyro() * robot.dt)
