"""Reaches a goal among obstacles by switching between three behaviours: go to goal, follow wall, and avoid.

Each behaviour gives a heading vector in the robot's frame. All three are drawn; the longest is in charge.
Nine thin rays lose sight of a corner between them, so the behaviours work on all the hits still nearby.
"""

import math
from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import PID, Odometry, Ramp, StateMachine, clamp, range_hits

KP = param(5.0, 1.0, 15.0)  # going to the goal: rad/s of turning for each radian off course
KP_NEAR = param(10.0, 1.0, 20.0)  # the same, beside obstacles
WALL_DISTANCE = param(0.15, 0.10, 0.20)  # metres from the robot's middle to the wall that it follows
SQUEEZE_DISTANCE = 0.10  # the same, once a detour has proved long or has led nowhere
LONG_DETOUR = 3.0  # metres
MOST_LOOPS = 5
DANGER = 0.04  # metres from the front of the body
PROGRESS = 0.05  # metres nearer the goal before it may leave a wall
BRAKING = 3.0  # m/s of speed allowed for each metre of room ahead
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
    odometer: float  # when it began
    leash: float = 2.0  # how much further from the goal it may lead before the other way is tried
    visited: dict[tuple[int, int, int], float] = field(default_factory=dict)  # the odometer at each place
    has_looped: bool = False


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    steering: PID = field(default_factory=PID)
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine(GO))
    hits: dict[tuple[int, int], Vector] = field(default_factory=dict)  # one for each 2 cm square
    detour: Detour | None = None
    loops: int = 0
    ramp: Ramp = field(default_factory=Ramp)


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
        side = memory.detour.side if memory.detour else better_side(goal, hits[0])
        vectors[FOLLOW] = follow_wall(robot, hits, side)
        vectors[AVOID] = avoid(hits)
    steer(robot, vectors.get(state, goal), state, hits)

    robot.plot("metres to go", math.hypot(*goal))
    for name, (x, y) in vectors.items():
        scale = (0.35 if name == state else 0.15) / (math.hypot(x, y) or 1.0)
        robot.draw.arrow((0.0, 0.0), (x * scale, y * scale), COLORS[name], local=True)


def sense(robot: Robot, pose: Pose) -> list[Vector]:
    """The remembered hits in the robot's frame, nearest first."""
    for hit in range_hits(robot, pose):
        memory.hits[round(hit[0] / 0.02), round(hit[1] / 0.02)] = hit
    here = pose.position
    memory.hits = {cell: hit for cell, hit in memory.hits.items() if math.dist(hit, here) < 0.32}
    return [pose.to_local(hit) for hit in sorted(memory.hits.values(), key=lambda hit: math.dist(hit, here))]


def wall_distance() -> float:
    is_long = memory.detour and memory.odometry.distance - memory.detour.odometer > LONG_DETOUR
    return SQUEEZE_DISTANCE if is_long or memory.loops else WALL_DISTANCE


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
            # After a detour that led nowhere, it tries the side that looks worse.
            memory.detour = Detour(better_side(goal, hits[0]) * (-1) ** memory.loops, distance, odometer)
        return
    # A detour must end nearer the goal than it began, or the robot could go back and forth for ever.
    has_gained = distance < detour.goal_distance - PROGRESS or detour.has_looped
    if not hits or (has_gained and not is_blocked(goal, hits, min(0.3, distance), width)):
        memory.detour = None
        return

    place = (round(pose.x / 0.1), round(pose.y / 0.1), round(pose.heading))
    if odometer - detour.visited.setdefault(place, odometer) > 1.0:
        detour.visited.clear()
        detour.has_looped = True
        memory.loops += 1
        if memory.loops > MOST_LOOPS:
            robot.finish("it keeps coming round to the same places, and finds no way through")
    elif distance > detour.goal_distance + detour.leash:
        detour.side, detour.leash = -detour.side, 2 * detour.leash
        detour.visited.clear()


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


def follow_wall(robot: Robot, hits: list[Vector], side: int) -> Vector:
    """Along the surface at its nearest hit, leaning in or out to hold the distance, and further out if that is shut."""
    x, y = hits[0]
    lean = clamp((math.hypot(x, y) - wall_distance()) / 0.05, -1.5, 1.0)
    angle = math.atan2(y, x) - side * math.atan2(1.0, lean)
    for _ in range(30):
        if room(robot, angle, hits) > 0.012:
            break
        angle -= side * 0.2
    return (math.cos(angle), math.sin(angle))


def room(robot: Robot, angle: float, hits: list[Vector]) -> float:
    """How far the robot can drive in a direction."""
    radius, cos, sin = robot.spec.radius + 0.008, math.cos(angle), math.sin(angle)
    least = 1.0
    for x, y in hits:
        ahead, aside = x * cos + y * sin, abs(y * cos - x * sin)
        if ahead > 0 and aside < radius:
            hidden = 0.025 if aside < 0.035 else 0.0  # a corner may reach in between the two front rays
            least = min(least, ahead - math.sqrt(radius**2 - aside**2) - hidden)
    return least


def avoid(hits: list[Vector]) -> Vector:
    """Away from the nearest hits, the nearer weighing more."""
    x = y = 0.0
    for ahead, left in hits[:9]:
        weight = math.hypot(ahead, left) ** -6
        x, y = x - weight * ahead, y - weight * left
    # In a corner both ways look alike. Turning away from the followed wall is the one that leads on.
    return (x, -memory.detour.side * abs(y)) if memory.detour else (x, y)


def steer(robot: Robot, vector: Vector, state: str, hits: list[Vector]) -> None:
    error = math.atan2(vector[1], vector[0])
    turn_rate = memory.steering.update(error, robot.dt, KP if state == GO else KP_NEAR, limit=4.0)
    speed = robot.spec.max_speed / (abs(turn_rate) + 1) ** SLOWING[state] * max(math.cos(error), 0.0)
    # Whatever the behaviour wants, it never drives faster than it can stop.
    speed = min(speed, BRAKING * max(room(robot, 0.0, hits), 0.0))
    memory.ramp.drive(robot, speed, turn_rate, ACCELERATION)
