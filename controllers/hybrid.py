"""Reaches a goal among obstacles by switching between three behaviours: go to goal, follow wall, and avoid.

Each behaviour gives a heading vector in the robot's frame. All three are drawn; the longest is in charge.
Nine thin rays lose sight of a corner between them, so the behaviours work on the last few seconds of hits.
"""

import math
from collections import deque
from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import PID, Odometry, StateMachine, clamp

KP = param(5.0, 1.0, 15.0)  # going to the goal: rad/s of turning for each radian off course
KP_NEAR = param(10.0, 1.0, 20.0)  # the same, beside obstacles
WALL_DISTANCE = param(0.15, 0.10, 0.20)  # metres from the robot's middle to the wall that it follows
SQUEEZE_DISTANCE = 0.10  # the same, once a detour has proved long or has led nowhere
LONG_DETOUR = 6.0  # metres
DANGER = 0.04  # metres from the front of the body
PROGRESS = 0.05  # metres nearer the goal before it may leave a wall
ACCELERATION = 2.5  # m/s² at each wheel; harder than this they slip, and the odometry goes wrong

GO, FOLLOW, AVOID = "go to goal", "follow wall", "avoid"
SLOWING = {GO: 0.5, FOLLOW: 0.7, AVOID: 2.0}  # speed = top speed / (|turn rate| + 1) ** slowing
COLORS = {GO: "green", FOLLOW: "orange", AVOID: "red"}

Vector = tuple[float, float]


@dataclass
class Detour:
    """One stretch of wall following."""

    side: int  # 1 with the wall on the left, -1 on the right; it is kept, so the robot cannot dither
    goal_distance: float  # when it began
    start: Pose
    odometer: float
    is_squeezing: bool = False


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    steering: PID = field(default_factory=PID)
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine(GO))
    hits: deque[Vector] = field(default_factory=lambda: deque(maxlen=150))
    detour: Detour | None = None
    wheel_speeds: Vector = (0.0, 0.0)


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    goal = pose.to_local(robot.briefing.goal)
    hits = sense(robot, pose)

    update_detour(robot, pose, goal, hits)
    memory.machine.switch(robot, next_state(robot, hits))
    state = memory.machine.state

    vectors = {GO: goal}
    if hits:
        vectors[FOLLOW] = follow_wall(hits[0], memory.detour.side if memory.detour else better_side(goal, hits[0]))
        vectors[AVOID] = avoid(hits)
    steer(robot, vectors.get(state, goal), state)

    for name, (x, y) in vectors.items():
        scale = (0.35 if name == state else 0.15) / (math.hypot(x, y) or 1.0)
        robot.draw.arrow((0.0, 0.0), (x * scale, y * scale), COLORS[name], local=True)


def sense(robot: Robot, pose: Pose) -> list[Vector]:
    """The remembered hits in the robot's frame, nearest first."""
    for sensor, distance in zip(robot.spec.proximity_sensors, robot.read_distances(), strict=True):
        if distance < sensor.range:
            hit = pose.to_world(sensor.pose.to_world((distance, 0.0)))
            memory.hits.append(hit)
    here = pose.position
    nearby = sorted((math.dist(hit, here), hit) for hit in memory.hits)
    return [pose.to_local(hit) for distance, hit in nearby if distance < 0.35]


def wall_distance() -> float:
    return SQUEEZE_DISTANCE if memory.detour and memory.detour.is_squeezing else WALL_DISTANCE


def is_blocked(direction: Vector, hits: list[Vector], length: float, half_width: float) -> bool:
    """Whether a hit lies in the corridor that runs from the robot in this direction."""
    norm = math.hypot(*direction) or 1.0
    cos, sin = direction[0] / norm, direction[1] / norm
    return any(0 < x * cos + y * sin < length and abs(y * cos - x * sin) < half_width for x, y in hits)


def update_detour(robot: Robot, pose: Pose, goal: Vector, hits: list[Vector]) -> None:
    distance, detour, odometer = math.hypot(*goal), memory.detour, memory.odometry.distance
    width = robot.spec.radius + 0.02
    if detour is None:
        if is_blocked(goal, hits, min(WALL_DISTANCE, distance + robot.spec.radius), width):
            memory.detour = Detour(better_side(goal, hits[0]), distance, pose, odometer)
    elif not hits or (
        distance < detour.goal_distance - PROGRESS and not is_blocked(goal, hits, min(0.3, distance), width)
    ):
        # Every detour ends nearer the goal than it began, so the robot cannot go round in circles.
        memory.detour = None
    else:
        driven = odometer - detour.odometer
        same_way = math.cos(pose.heading - detour.start.heading) > 0
        came_round = driven > 1.0 and same_way and pose.distance_to(detour.start) < 0.1
        if came_round and detour.is_squeezing:
            robot.finish("it went all the way round, and found no way through")
        elif not detour.is_squeezing and (came_round or driven > LONG_DETOUR):
            memory.detour = Detour(detour.side, detour.goal_distance, pose, odometer, is_squeezing=True)


def better_side(goal: Vector, wall: Vector) -> int:
    """The side on which following the wall gains on the goal."""
    return 1 if goal[0] * wall[1] - goal[1] * wall[0] > 0 else -1


def next_state(robot: Robot, hits: list[Vector]) -> str:
    # It takes more room to leave the state than to enter it, so that it does not flip on every tick.
    margin = 0.01 if memory.machine.state == AVOID else 0.0
    reach = robot.spec.radius + min(DANGER, wall_distance() - robot.spec.radius - 0.01) + margin
    if hits and math.hypot(*hits[0]) < reach and is_blocked((1.0, 0.0), hits, reach, robot.spec.radius):
        return AVOID
    return FOLLOW if memory.detour else GO


def follow_wall(wall: Vector, side: int) -> Vector:
    """Along the surface at its nearest hit, leaning in or out to hold the distance."""
    distance = math.hypot(*wall)
    x, y = wall[0] / distance, wall[1] / distance
    lean = clamp((distance - wall_distance()) / 0.05, -1.5, 1.0)
    return (side * y + lean * x, -side * x + lean * y)


def avoid(hits: list[Vector]) -> Vector:
    """Away from all the hits, the near ones weighing most."""
    weights = [math.hypot(*hit) ** -6 for hit in hits]
    x, y = (-sum(weight * hit[axis] for weight, hit in zip(weights, hits, strict=True)) for axis in (0, 1))
    # In a corner both ways look alike. Turning away from the followed wall is the one that leads on.
    return (x, -memory.detour.side * abs(y)) if memory.detour else (x, y)


def steer(robot: Robot, vector: Vector, state: str) -> None:
    error = math.atan2(vector[1], vector[0])
    turn_rate = memory.steering.update(error, robot.dt, KP if state == GO else KP_NEAR, limit=4.0)
    speed = robot.spec.max_speed / (abs(turn_rate) + 1) ** SLOWING[state] * max(math.cos(error), 0.0)

    spin, most = turn_rate * robot.spec.wheel_base / 2, ACCELERATION * robot.dt
    speed = min(speed, robot.spec.max_speed - abs(spin))
    left, right = memory.wheel_speeds
    left, right = clamp(speed - spin, left - most, left + most), clamp(speed + spin, right - most, right + most)
    memory.wheel_speeds = (left, right)
    robot.set_wheel_drive_rates(left / robot.spec.wheel_radius, right / robot.spec.wheel_radius)
