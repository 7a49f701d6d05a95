"""Mini sumo by momentum: turn until the rival is in sight, and charge.

Two equal robots push equally hard, so a push from rest moves nothing. After a hit at speed, both keep sliding.
"""

from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import StateMachine, line_darkness

SPEED = param(0.8, 0.2, 0.8)  # m/s in a charge
STEER_RATE = param(4.5, 0.0, 10.0)  # rad/s towards a rival that is seen off centre
SEARCH_RATE = param(6.0, 1.0, 12.0)  # rad/s
PUSH_TIME = param(2.0, 0.5, 5.0)  # seconds after which a charge has stalled
BLIND_TIME = param(0.3, 0.02, 0.5)  # seconds that it charges on after losing sight of the rival
SIGHT = 0.55  # metres; a shorter reading is the rival
WHITE = 0.5  # less darkness than this is the border
BACK_SPEED = 0.5  # m/s
BACK_TURN_RATE = 3.0  # rad/s
BACK_TIME = 0.25  # seconds


@dataclass
class Memory:
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine("wait"))
    side: int = 1  # where the rival was last seen: 1 is left, -1 is right
    seen_at: float = -1.0  # when it was last seen ahead


memory = Memory()


def step(robot: Robot) -> None:
    machine = memory.machine
    left, front_left, front, front_right, right = (distance < SIGHT for distance in robot.read_distances())
    edge_left, edge_right, edge_behind = (darkness < WHITE for darkness in line_darkness(robot))
    if left or front_left or front_right or right:
        memory.side = 1 if left or front_left else -1
    if front_left or front or front_right:
        memory.seen_at = robot.time

    if not robot.briefing.fighting:
        machine.switch(robot, "wait")
        robot.stop()
    elif edge_behind:
        machine.switch(robot, "escape")
        robot.drive(SPEED)
    elif edge_left or edge_right:
        machine.switch(robot, "edge")
        # Turning to face the border points the tail at the middle of the ring.
        robot.drive(-BACK_SPEED, BACK_TURN_RATE * (edge_left - edge_right))
    elif machine.state == "edge" or (machine.state == "charge" and machine.age(robot) > PUSH_TIME):
        machine.switch(robot, "back off")
        robot.drive(-BACK_SPEED)
    elif machine.state == "back off" and machine.age(robot) < BACK_TIME:
        pass
    elif robot.time - memory.seen_at < BLIND_TIME:
        machine.switch(robot, "charge")
        robot.drive(SPEED, STEER_RATE * (front_left - front_right))
    else:
        machine.switch(robot, "search")
        robot.drive(0.0, SEARCH_RATE * memory.side)
