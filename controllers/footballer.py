"""Soccer: the robot that is best placed attacks, and the others guard the goal. They agree on that by radio.

Places and velocities are complex numbers, east + north * 1j. Multiplying by a direction turns them, and dividing turns
them back.
"""

import cmath
import math
from collections import deque
from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import Odometry, clamp, wrap_angle

SPEED = param(0.9, 0.2, 1.0)  # m/s
SWERVE = param(1.6, 0.5, 3.0)  # radians off the way to the ball, for each radian that it is not yet behind it
GUARD_DISTANCE = param(0.35, 0.15, 0.8)  # metres from the middle of its goal
PATIENCE = param(1.5, 0.5, 5.0)  # seconds that a defender watches a ball which nobody moves
ORBIT = 0.17  # metres from the ball's centre to its own, as it goes round
PASSING = 0.24  # metres from another robot's centre to its own, as it goes round
OPEN = 0.2  # metres; a shot that passes every robot's centre by this much is open
AIMS = (0.0, -0.3, 0.3)  # places to shoot at, in goal widths from the middle
AIMED = 0.15  # radians; it kicks when it faces this near to its aim
TURN_GAIN = 6.0  # rad/s for each radian still to turn
GUARD_GAIN = 5.0  # m/s for each metre from its post
GOAL_TRUST = 0.1  # the share of its position's error that one sight of a goal corrects
BALL_TRUST = 0.5  # the same for the ball
VELOCITY_GAIN = 4.0  # m/s added to the ball's velocity, for each metre that it is further on than expected
LEAD = 0.7  # it heads for where the ball will be after this share of the time that it needs to get there
LONGEST_LEAD = 0.35  # seconds; by then the ball may have bounced
JUMP = 0.25  # metres; a ball that seems to jump further is a robot whose colour was misread
MOVED = 0.1  # metres; a ball that has gone this far is in play
LOST_TIME = 0.2  # seconds out of sight, after which it believes any news of the ball
SEND_TIME = 0.1  # seconds between messages
SILENCE = 0.6  # seconds without a message, after which a team-mate counts as gone
LOYALTY = 0.15  # metres taken off the attacker's cost, so that the roles do not flicker


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    poses: deque[Pose] = field(default_factory=deque)  # since the camera took its latest picture
    kick_offs: int = 0
    ball: complex = 0j
    velocity: complex = 0j  # the ball's
    seen_at: float = 0.0
    resting_place: complex = 0j  # where the ball was when it last counted as moving
    moved_at: float = 0.0
    robots: list[complex] = field(default_factory=list)  # the others that are in sight
    mates: dict[int, tuple[float, float]] = field(default_factory=dict)  # by number: its cost, and when that came
    sent_at: float = -math.inf
    aim: float = 0.0  # one of AIMS


memory = Memory()


def step(robot: Robot) -> None:
    here = locate(robot)
    look(robot)
    rank = agree_on_rank(robot, here)
    if not robot.briefing.playing or abs(memory.ball - memory.resting_place) > MOVED:
        memory.resting_place, memory.moved_at = memory.ball, robot.time

    if not robot.briefing.playing:
        robot.state = "wait"
        robot.stop()
    elif rank == 0 or robot.time - memory.moved_at > PATIENCE:  # the attacker may be stuck, or be a person
        robot.state = "attack"
        attack(robot, here)
    else:
        robot.state = "defend"
        defend(robot, here, rank)


def locate(robot: Robot) -> complex:
    """The wheels say how far it has moved, and the compass which way it faces."""
    x, y, _ = memory.odometry.update(robot)
    if memory.kick_offs != robot.briefing.kick_offs:  # the referee has moved everything
        memory.kick_offs = robot.briefing.kick_offs
        x, y, _ = robot.briefing.kick_off_pose
        memory.ball, memory.velocity, memory.seen_at = 0j, 0j, robot.time
    memory.odometry.pose = Pose(x, y, robot.read_compass())
    memory.poses.append(memory.odometry.pose)
    if len(memory.poses) > 1 + round(robot.spec.sensors_of("camera")[0].delay / robot.dt):
        memory.poses.popleft()
    return complex(x, y)


def look(robot: Robot) -> None:
    """Finds the ball and the robots. The goals never move, so they show how far the wheels have slipped."""
    briefing, then = robot.briefing, memory.poses[0]  # the picture is late, so it needs the old pose
    origin, facing = complex(then.x, then.y), cmath.rect(1.0, then.heading)
    goals = {briefing.own_goal_color: briefing.own_goal, briefing.rival_goal_color: briefing.rival_goal}
    if robot.time - memory.seen_at < LOST_TIME:
        memory.ball += memory.velocity * robot.dt
    errors, memory.robots = [], []
    for color, ahead, left in robot.read_camera():
        place = origin + complex(ahead, left) * facing
        if color in goals:
            errors.append(complex(*goals[color]) - place)
        elif color != briefing.ball_color:
            memory.robots.append(place)
        elif robot.time - memory.seen_at > LOST_TIME:
            memory.ball, memory.velocity, memory.seen_at = place, 0j, robot.time
        elif abs(place - memory.ball) < JUMP:
            memory.velocity += VELOCITY_GAIN * (place - memory.ball)
            memory.ball += BALL_TRUST * (place - memory.ball)
            memory.seen_at = robot.time
    if errors:
        shift = GOAL_TRUST * errors[0]  # by the nearer goal, where the compass's error matters less
        x, y, heading = memory.odometry.pose
        memory.odometry.pose = Pose(x + shift.real, y + shift.imag, heading)


def agree_on_rank(robot: Robot, here: complex) -> int:
    """How many team-mates are better placed to attack. Messages repeat, so a lost one does no harm."""
    behind_ball = memory.ball - ORBIT * direction(complex(*robot.briefing.rival_goal) - memory.ball)
    cost = abs(behind_ball - here) - (LOYALTY if robot.state == "attack" else 0.0)
    is_ball_lost = robot.time - memory.seen_at > LOST_TIME
    if robot.time - memory.sent_at >= SEND_TIME:
        ball = None if is_ball_lost else (memory.ball.real, memory.ball.imag)
        robot.send({"number": robot.briefing.number, "cost": cost, "ball": ball})
        memory.sent_at = robot.time
    for message in robot.receive():
        if isinstance(message, dict) and message.keys() >= {"number", "cost", "ball"}:  # a mate may run another script
            memory.mates[message["number"]] = (message["cost"], robot.time)
            if is_ball_lost and message["ball"]:
                memory.ball = complex(*message["ball"])
    rank = 0
    for mate_cost, heard_at in memory.mates.values():
        if mate_cost < cost and robot.time - heard_at < SILENCE:
            rank += 1
    return rank


def attack(robot: Robot, here: complex) -> None:
    """Curves round the ball until it is behind it, then drives through it and kicks."""
    shot = choose_shot(robot)
    lead = min(LEAD * abs(memory.ball - here) / SPEED, LONGEST_LEAD)
    to_ball = memory.ball + lead * memory.velocity - here
    widest = math.asin(ORBIT / max(abs(to_ball), ORBIT))  # this much swerve just clears the ball
    swerve = clamp(SWERVE * cmath.phase(to_ball / shot), -widest, widest)
    way = direction(to_ball) * cmath.rect(1.0, swerve)
    move(robot, SPEED * avoid_robots(here, way, abs(to_ball)), shot)
    if abs(turn_to(shot)) < AIMED:
        robot.kick()


def choose_shot(robot: Robot) -> complex:
    """The direction from the ball to the most open part of the goal."""
    goal = complex(*robot.briefing.rival_goal)
    across = 1j * direction(goal) * robot.briefing.goal_width
    shots = {aim: direction(goal + aim * across - memory.ball) for aim in AIMS}
    if (present := clearance(shots[memory.aim])) < OPEN:
        clearances = {aim: clearance(shot) for aim, shot in shots.items()}
        if present < max(clearances.values()):
            memory.aim = max(AIMS, key=lambda aim: clearances[aim])
    # There is no room between a wall and a ball that is near it, so that ball is played along the wall.
    stance = memory.ball - ORBIT * shots[memory.aim]
    east, north = (side / 2 - robot.spec.radius for side in robot.briefing.arena_size or (math.inf, math.inf))
    return direction(memory.ball - complex(clamp(stance.real, -east, east), clamp(stance.imag, -north, north)))


def clearance(shot: complex) -> float:
    """By how many metres a shot misses the nearest robot, up to OPEN."""
    nearest = OPEN
    for place in memory.robots:
        offset = (place - memory.ball) / shot
        if offset.real > 0 and abs(offset.imag) < nearest:
            nearest = abs(offset.imag)
    return nearest


def defend(robot: Robot, here: complex, rank: int) -> None:
    """Stands between the ball and its goal. A second defender stands further out."""
    goal = complex(*robot.briefing.own_goal)
    to_ball = direction(memory.ball - goal)
    to_post = goal + rank * GUARD_DISTANCE * to_ball - here
    speed = min(GUARD_GAIN * abs(to_post), SPEED)
    move(robot, speed * avoid_robots(here, direction(to_post), abs(to_post)), to_ball)
    if abs(turn_to(to_ball)) < AIMED:
        robot.kick()


def avoid_robots(here: complex, way: complex, distance: float) -> complex:
    """Bends a direction round the first robot that blocks it within this distance."""
    for place in memory.robots:
        offset = (place - here) / way
        if 0 < offset.real < distance and abs(offset.imag) < PASSING:
            tangent = math.asin(PASSING / max(abs(offset), PASSING))
            return direction(place - here) * cmath.rect(1.0, -math.copysign(tangent, offset.imag))
    return way


def move(robot: Robot, velocity: complex, facing: complex) -> None:
    local = velocity / cmath.rect(1.0, memory.odometry.pose.heading)
    robot.drive(local.real, TURN_GAIN * turn_to(facing), local.imag)


def turn_to(facing: complex) -> float:
    return wrap_angle(cmath.phase(facing) - memory.odometry.pose.heading)


def direction(vector: complex) -> complex:
    return cmath.rect(1.0, cmath.phase(vector))
