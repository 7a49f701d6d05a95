"""Collects the balls of its colour, keeps clear of the others, and unloads them into its basket.

Each state is a function that drives for one tick and names the next state. The cameras lose a ball as it comes near,
so the states work on a map of all that has been seen, carried along by odometry.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from trundle import Pose, Robot, param
from trundle.control import Landmark, Odometry, SightingMap, StateMachine, clamp, range_hits, wrap_angle

POLICY = param("closest", choices=["closest", "leftmost", "centremost"])
SPEED = param(0.6, 0.2, 0.6)  # m/s
TIMEOUT = param(45.0, 10.0, 120.0)  # seconds out, after which it brings home what it has
PATH_CLEARANCE = 0.32  # metres from its path to a ball that it must not touch
BODY_CLEARANCE = 0.09  # metres from its body to that ball's middle
ALIGNED = 0.013  # metres to either side

Point = tuple[float, float]


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    seen: SightingMap = field(default_factory=SightingMap)
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine("INIT"))
    scan: list[float] = field(default_factory=list)  # the lidar's last, if there is a lidar
    fresh_hits: list[Point] = field(default_factory=list)  # its hits, on the tick when it is new
    strangers: list[Point] = field(default_factory=list)
    hazards: list[Point] = field(default_factory=list)  # in the robot's frame
    target: Landmark | None = None
    resume: str = "SEARCH"
    pickups: int = 0
    full_readings: int = 0  # in a row
    left_home_at: float = 0.0


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    memory.seen.update(robot, pose)
    memory.full_readings = memory.full_readings + 1 if robot.read_counter() else 0
    memory.hazards = [pose.to_local(ball.position) for ball in memory.seen.of_color(robot.briefing.avoid)]
    read_lidar(robot, pose)
    memory.hazards += map(pose.to_local, memory.strangers)

    state = memory.machine.state
    robot.set_roller(0.0)
    if state in ("SEARCH", "APPROACH") and robot.time - memory.left_home_at > TIMEOUT:
        state = go_home(robot)
    elif state in ("INIT", "APPROACH", "RETURN", "LIDAR_RETURN") and hazard_ahead(robot):
        memory.resume, state = state, "RED_AVOIDANCE"
    else:
        state = STATES[state](robot, pose)
    memory.machine.switch(robot, state)
    robot.report_pose(pose)
    robot.draw.points([memory.target.position] if memory.target else [], "yellow", radius=0.02)


def init(robot: Robot, pose: Pose) -> str:
    """Drives 2 m forward, unless it can already see where to go or a wall is in the way."""
    start = robot.briefing.start
    travel(robot, pose, start.to_world((2.5, 0.0)))
    driven = pose.distance_to(start)
    is_at_wall = not is_inside(robot, start.to_world((driven + 1.0, 0.0)), 0.0, 0.0)
    return "SEARCH" if wanted_balls(robot) or driven > 2.0 or is_at_wall else "INIT"


def search(robot: Robot, pose: Pose) -> str:
    """Picks a ball, or turns clockwise to look for one. After a full turn it knows that there is none."""
    if balls := wanted_balls(robot):
        near = [ball for ball in balls if pose.distance_to(ball.position) < 1.2]  # the bottom camera's come first
        memory.target = min(near or balls, key=lambda ball: rank(pose, ball))
        return "APPROACH"
    move(robot, 0.0, 0.0, -1.5)
    if memory.machine.age(robot) < 1.2 * math.tau / 1.5:
        return "SEARCH"
    if not memory.pickups:
        robot.finish("it can see no more balls to collect")
    return go_home(robot)


def approach(robot: Robot, pose: Pose) -> str:
    balls, target = wanted_balls(robot), memory.target
    if target is None or target not in balls:
        return "SEARCH"
    distance = pose.distance_to(target.position)
    for ball in balls:
        if abs(pose.bearing_to(ball.position)) < 0.5 and pose.distance_to(ball.position) < min(distance - 0.3, 1.0):
            memory.target = ball
    travel(robot, pose, target.position, stop_short=0.2)
    return "COLLECT" if distance < 0.6 and abs(pose.bearing_to(target.position)) < 0.3 else "APPROACH"


def red_avoidance(robot: Robot, pose: Pose) -> str:
    """Slides past sideways, which is quicker than turning away and back."""
    if not (hazard := hazard_ahead(robot)):
        return memory.resume
    move(robot, 0.0 if memory.machine.age(robot) < 1.5 else -0.3, -math.copysign(0.4, hazard[1]), 0.0)
    return "RED_AVOIDANCE"


def collect(robot: Robot, pose: Pose) -> str:
    """Lines the mouth up with the ball while still driving."""
    assert memory.target is not None
    ahead, left = pose.to_local(memory.target.position)
    move(robot, SPEED * clamp(1 - abs(left) / 0.12, 0.1, 1.0), 2 * left, 4 * math.atan2(left, ahead))
    if memory.machine.age(robot) > 3:
        return "SEARCH"
    return "COLLECT2" if ahead < 0.4 and abs(left) < ALIGNED + 0.2 * (0.4 - ahead) else "COLLECT"


def collect_blind(robot: Robot, pose: Pose) -> str:
    """The ball is too near to be seen. With the roller on, it drives until odometry says that it is well inside."""
    assert memory.target is not None and robot.spec.mouth is not None
    ahead, left = pose.to_local(memory.target.position)
    robot.set_roller(1.0)
    move(robot, SPEED, 3 * left, 0.0)
    if ahead > robot.spec.mouth.x - 0.06 and memory.machine.age(robot) < 1.5:
        return "COLLECT2"
    memory.seen.forget(memory.target)
    memory.target, memory.pickups = None, memory.pickups + 1
    # The counter flickers, so it takes three in a row. If it stays silent, a search that finds nothing ends the trip.
    is_full = memory.full_readings >= 3 or (memory.pickups >= robot.spec.capacity and not wanted_balls(robot))
    return go_home(robot) if is_full else "SEARCH"


def go_home(robot: Robot) -> str:
    memory.target = None
    return "LIDAR_RETURN" if robot.spec.sensors_of("lidar") else "RETURN"


def plain_return(robot: Robot, pose: Pose) -> str:
    """Makes for the basket's centre line."""
    travel(robot, pose, robot.briefing.basket.to_world((0.8, 0.0)))
    ahead, aside = robot.briefing.basket.to_local(pose)
    return "SEARCH_GREEN" if ahead < 1.3 and abs(aside) < 0.4 else memory.machine.state


def lidar_return(robot: Robot, pose: Pose) -> str:
    """The same, but it first mends its odometry, by the shift and turn that best put the lidar's hits on the walls."""
    if robot.briefing.arena_size and memory.fresh_hits:
        rows, gaps = [(0.0, 0.0, 0.0)], [0.0]
        for hit in memory.fresh_hits:
            for axis, arm in ((0, pose.y - hit[1]), (1, hit[0] - pose.x)):
                if abs(gap := math.copysign(robot.briefing.arena_size[axis] / 2, hit[axis]) - hit[axis]) < 0.1:
                    rows.append((1 - axis, axis, arm))
                    gaps.append(gap)
        east, north, turn = (0.3 * np.linalg.lstsq(np.array(rows), gaps)[0]).tolist()
        memory.odometry.pose = Pose(pose.x + east, pose.y + north, pose.heading + turn)
    return plain_return(robot, pose)


def search_green(robot: Robot, pose: Pose) -> str:
    """Squares up 0.8 m from the basket, fast at first and then slowly."""
    ahead, aside, error = dock(robot, pose, 0.6)
    return "RELEASE" if ahead < 0.85 and abs(aside) < 0.05 and abs(error) < 0.1 else "SEARCH_GREEN"


def release(robot: Robot, pose: Pose) -> str:
    """Drives in until the mouth is at the basket's opening."""
    assert robot.spec.mouth is not None
    ahead, _, _ = dock(robot, pose, robot.spec.mouth.x)
    return "UNLOAD" if ahead < robot.spec.mouth.x + 0.02 or memory.machine.age(robot) > 4 else "RELEASE"


def unload(robot: Robot, pose: Pose) -> str:
    """Reverses the roller, sliding sideways to make room. Then it nudges the balls in, and backs away."""
    age = memory.machine.age(robot)
    robot.set_roller(-1.0)
    robot.drive(0.0 if age < 1.0 else 0.07 if age < 2.0 else -0.4, 0.0, 0.07 * math.cos(2.5 * age))
    if age < 3.2:
        return "UNLOAD"
    # The markers say how far the odometry has drifted, so the next trip starts from the truth, with a fresh map.
    seen, true = seen_opening(robot), true_opening(robot)
    memory.odometry.pose = Pose(*true.to_world(seen.to_local(pose)), pose.heading + true.heading - seen.heading)
    memory.seen, memory.pickups, memory.left_home_at = SightingMap(), 0, robot.time
    return "SEARCH"


STATES: dict[str, Callable[[Robot, Pose], str]] = {
    "INIT": init,
    "SEARCH": search,
    "APPROACH": approach,
    "RED_AVOIDANCE": red_avoidance,
    "COLLECT": collect,
    "COLLECT2": collect_blind,
    "RETURN": plain_return,
    "LIDAR_RETURN": lidar_return,
    "SEARCH_GREEN": search_green,
    "RELEASE": release,
    "UNLOAD": unload,
}


def wanted_balls(robot: Robot) -> list[Landmark]:
    basket, (depth, width) = robot.briefing.basket, robot.briefing.basket_size
    places = ((ball, basket.to_local(ball.position)) for ball in memory.seen.of_color(robot.briefing.color))
    return [ball for ball, (ahead, aside) in places if ahead > depth / 2 + 0.01 or abs(aside) > width / 2]


def rank(pose: Pose, ball: Landmark) -> float:
    bearing = pose.bearing_to(ball.position)
    return {"closest": pose.distance_to(ball.position), "leftmost": -bearing, "centremost": abs(bearing)}[POLICY]


def is_inside(robot: Robot, point: Point, x_margin: float, y_margin: float) -> bool:
    """Whether a point is in the arena, and this far from its walls."""
    width, depth = robot.briefing.arena_size or (math.inf, math.inf)
    return abs(point[0]) < width / 2 - x_margin and abs(point[1]) < depth / 2 - y_margin


def read_lidar(robot: Robot, pose: Pose) -> None:
    """Notes what a new scan meets nearby that is no wall, basket or ball of its own: another robot, say."""
    memory.fresh_hits = []
    if not robot.spec.sensors_of("lidar") or (scan := robot.read_lidar()) == memory.scan:
        return
    memory.scan, memory.fresh_hits = scan, range_hits(robot, pose)
    own = [ball.position for ball in memory.seen.of_color(robot.briefing.color)]
    near = (hit for hit in memory.fresh_hits if 0.3 < pose.distance_to(hit) < 0.9)
    inside = (hit for hit in near if is_inside(robot, hit, 0.25, 0.1))
    memory.strangers = [hit for hit in inside if all(math.dist(hit, ball) > 0.15 for ball in own)]


def hazard_ahead(robot: Robot) -> Point | None:
    front = max(x for x, _ in robot.spec.outline)
    return min(((x, y) for x, y in memory.hazards if front < x < front + 0.15 and abs(y) < 0.22), default=None)


def travel(robot: Robot, pose: Pose, goal: Point, stop_short: float = 0.0) -> None:
    """Drives nose first, in the clear direction that is nearest to the goal's."""
    bearing, reach = pose.bearing_to(goal), min(pose.distance_to(goal) - stop_short, 1.2)

    def is_clear(angle: float) -> bool:
        cos, sin = math.cos(angle), math.sin(angle)
        if angle != bearing and not is_inside(robot, pose.to_world((0.5 * cos, 0.5 * sin)), 0.3, 0.3):
            return False
        gaps = ((x * cos + y * sin, y * cos - x * sin) for x, y in memory.hazards)
        return all(ahead < 0 or math.hypot(max(ahead - reach, 0), aside) > PATH_CLEARANCE for ahead, aside in gaps)

    # Of two equally good ways round, it keeps to the one that it already faces.
    options = sorted((bearing + 0.1 * n for n in range(-25, 26)), key=lambda a: abs(a - bearing) + 0.5 * abs(a))
    angle = wrap_angle(next(filter(is_clear, options), bearing))
    speed = SPEED * clamp(1.2 - abs(angle), 0.0, 1.0)
    move(robot, speed, 0.3 * speed * math.sin(angle), 3.5 * angle)


def true_opening(robot: Robot) -> Pose:
    basket = robot.briefing.basket
    return Pose(*basket.to_world((robot.briefing.basket_size[0] / 2, 0.0)), basket.heading)


def seen_opening(robot: Robot) -> Pose:
    """Where the basket's opening is on the robot's own map: between its two markers, if it has seen them."""
    opening = true_opening(robot)
    markers = [mark.position for mark in memory.seen.of_color("green") if opening.distance_to(mark.position) < 0.9]
    if len(markers) != 2 or abs(math.dist(*markers) - robot.briefing.basket_size[1]) > 0.15:
        return opening
    (ax, ay), (bx, by) = sorted(markers, key=lambda marker: opening.to_local(marker)[1])
    return Pose((ax + bx) / 2, (ay + by) / 2, math.atan2(by - ay, bx - ax) - math.pi / 2)


def dock(robot: Robot, pose: Pose, distance: float) -> tuple[float, float, float]:
    """Drives to face the basket from this far. Returns what is left."""
    opening = seen_opening(robot)
    ahead, aside = opening.to_local(pose)
    error = wrap_angle(opening.heading + math.pi - pose.heading)
    x, y = pose.to_local(opening.to_world((distance, 0.0)))
    move(robot, clamp(3 * x, -SPEED, SPEED), clamp(3 * y, -SPEED, SPEED), 3 * error)
    return ahead, aside, error


def move(robot: Robot, forward: float, left: float, turn_rate: float) -> None:
    """Drives as asked, less whatever part of that would bring any point of the body too near a hazard."""
    length, width = (max(corner[axis] for corner in robot.spec.outline) for axis in (0, 1))
    lever = robot.spec.max_speed / robot.spec.max_turn_rate
    spin = clamp(turn_rate * lever, -0.5, 0.5)
    scale = max((abs(forward) + abs(left) + abs(spin)) / robot.spec.max_speed, 1.0)
    forward, left, spin = forward / scale, left / scale, spin / scale
    for x, y in [hazard for hazard in memory.hazards if math.hypot(*hazard) < 0.7] * 2:
        near_x, near_y = clamp(x, -length, length), clamp(y, -width, width)
        gap = math.hypot(x - near_x, y - near_y) or 1.0
        a, b = (x - near_x) / gap, (y - near_y) / gap
        c = (near_x * b - near_y * a) / lever
        if (excess := (forward * a + left * b + spin * c - 2.5 * (gap - BODY_CLEARANCE)) / (1 + c * c)) > 0:
            forward, left, spin = forward - excess * a, left - excess * b, spin - excess * c
    robot.drive(forward, spin / lever, left)
