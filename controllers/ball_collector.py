"""Collects the balls of its colour, keeps clear of the others, and unloads them into its basket.

This is a finite state machine. Each state is a function that drives for one tick and returns the next state:

    INIT -> SEARCH -> APPROACH -> COLLECT -> COLLECT2 -> SEARCH again, until the robot is full; then
    RETURN or LIDAR_RETURN -> SEARCH_GREEN -> RELEASE -> UNLOAD -> SEARCH

The cameras cannot see a ball that is very near. So the states use a map of all that the cameras have seen, and find
the robot on it by odometry. With a lidar, scan matching against the walls corrects the odometry on the way home.

A "hazard" is anything that the robot must not touch: a ball of the wrong colour, or another robot. Three layers keep
it away from them. `drive_towards` chooses a clear direction, the state RED_AVOIDANCE slides past a hazard that is
just ahead, and `drive_safely` is a safety filter that removes any motion that would bring the body too near.

In the robot's frame, x is ahead and y is left.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from trundle import Pose, Robot, param
from trundle.control import Landmark, Odometry, SightingMap, StateMachine, clamp, range_hits, wrap_angle

POLICY = param("closest", choices=["closest", "leftmost", "centremost"])  # which ball to collect next
SPEED = param(0.6, 0.2, 0.6)  # m/s
TIMEOUT = param(45.0, 10.0, 120.0)  # seconds away from the basket, after which it brings home what it has

# INIT
INIT_DISTANCE = 2.0  # metres that it drives forward, at most
INIT_AIM = 2.5  # metres from the start to the point that it steers at
INIT_WALL_MARGIN = 1.0  # metres before a wall at which it stops

# SEARCH
NEAR_RANGE = 1.2  # metres; balls this near are chosen first
SEARCH_TURN_RATE = 1.5  # rad/s
SEARCH_TURNS = 1.2  # full turns without seeing a ball before it gives up

# APPROACH
SWITCH_BEARING = 0.5  # radians; it changes to another ball that is this nearly straight ahead,
SWITCH_RANGE = 1.0  # within this many metres,
SWITCH_SAVING = 0.3  # and this many metres nearer than its target
STOP_SHORT = 0.2  # metres before the ball that need not be clear of hazards
COLLECT_RANGE = 0.6  # metres from the ball at which COLLECT begins,
COLLECT_BEARING = 0.3  # if the ball is within this many radians of straight ahead

# RED_AVOIDANCE
ZONE_DEPTH = 0.15  # metres in front of the body in which a hazard starts this state
ZONE_HALF_WIDTH = 0.22  # metres
SLIDE_SPEED = 0.4  # m/s sideways
SLIDE_TIME = 1.5  # seconds, after which it also reverses
REVERSE_SPEED = 0.3  # m/s

# COLLECT. The offset is how far the ball is to one side.
SLOW_OFFSET = 0.12  # metres; the speed falls to its lowest as the offset nears this
MIN_SPEED_SHARE = 0.1  # of SPEED
ALIGN_SIDEWAYS_GAIN = 2.0  # m/s sideways for each metre of offset
ALIGN_TURN_GAIN = 4.0  # rad/s for each radian of bearing
ALIGN_TIMEOUT = 3.0  # seconds
BLIND_RANGE = 0.4  # metres ahead at which COLLECT2 may begin
ALIGNED = 0.013  # metres of offset allowed at that range
ALIGNED_SLOPE = 0.2  # metres more for each metre nearer

# COLLECT2
BLIND_SIDEWAYS_GAIN = 3.0  # m/s sideways for each metre of offset
INSIDE_DEPTH = 0.06  # metres behind the roller at which a ball is surely inside
BLIND_TIMEOUT = 1.5  # seconds
FULL_READINGS = 3  # how many times in a row the counter must say "full", because it flickers

# RETURN and LIDAR_RETURN
HOME_AIM = 0.8  # metres in front of the basket's middle to the point that it steers at
HOME_DEPTH = 1.3  # metres in front of the basket's middle at which SEARCH_GREEN begins,
HOME_HALF_WIDTH = 0.4  # if the robot is within this many metres of the centre line
MAX_WALL_ERROR = 0.1  # metres; a lidar hit further than this from a wall is something else
SCAN_MATCH_GAIN = 0.3  # the share of each scan's correction that is applied

# SEARCH_GREEN and RELEASE
MARKER_RANGE = 0.9  # metres from the basket's opening within which a green marker belongs to it
MARKER_TOLERANCE = 0.15  # metres by which the markers' spacing may differ from the basket's width
DOCK_GAIN = 3.0  # 1/s: m/s for each metre of error, and rad/s for each radian
LINE_UP_AIM = 0.6  # metres from the opening to the point that it steers at
LINED_UP_RANGE = 0.85  # metres from the opening at which RELEASE may begin,
LINED_UP_OFFSET = 0.05  # if the robot is within this many metres of the centre line,
LINED_UP_ANGLE = 0.1  # and faces the basket within this many radians
DOCKED_GAP = 0.02  # metres from the roller to the opening
DOCK_TIMEOUT = 4.0  # seconds

# UNLOAD
PUSH_TIME = 1.0  # seconds into the state at which it starts to push the balls in
BACK_AWAY_TIME = 2.0  # the same, for backing away
UNLOAD_TIME = 3.2  # seconds in all
PUSH_SPEED = 0.07  # m/s
BACK_AWAY_SPEED = 0.4  # m/s
SWAY_SPEED = 0.07  # m/s sideways, at most
SWAY_FREQUENCY = 2.5  # rad/s
BASKET_MARGIN = 0.01  # metres outside the opening within which a ball counts as delivered

# Finding obstacles with the lidar
MIN_OBSTACLE_RANGE = 0.3  # metres
MAX_OBSTACLE_RANGE = 0.9  # metres
END_WALL_MARGIN = 0.25  # metres; a hit this near the east or west wall is that wall or a basket
SIDE_WALL_MARGIN = 0.1  # metres; a hit this near the north or south wall is that wall
BALL_MARGIN = 0.15  # metres; a hit this near a ball of its own colour is that ball

# Choosing a clear direction
PATH_CLEARANCE = 0.32  # metres from its path to a hazard
PATH_LENGTH = 1.2  # metres of the path that are checked
DETOUR_ANGLE = 0.1  # radians between the directions that it tries
DETOUR_STEPS = 25  # directions tried on each side of the goal's
TURNING_COST = 0.5  # of a radian of turning, where a radian away from the goal costs 1
WALL_LOOK_AHEAD = 0.5  # metres along a detour to the point that must be clear of the walls
WALL_CLEARANCE = 0.3  # metres
TURN_ON_SPOT_ANGLE = 1.2  # radians off course at which the forward speed falls to zero
TURN_GAIN = 3.5  # rad/s for each radian off course
SIDEWAYS_SHARE = 0.3  # how much it also slides sideways towards the chosen direction

# The safety filter
BODY_CLEARANCE = 0.09  # metres from the body to a hazard's middle
CLOSING_GAIN = 2.5  # m/s of closing speed allowed for each metre beyond that clearance
FILTER_RANGE = 0.7  # metres; hazards further away are ignored
FILTER_PASSES = 2  # avoiding one hazard can lead towards another, so all are checked again
MAX_SPIN = 0.5  # m/s of wheel speed used for turning

ROLLER_IN, ROLLER_OFF, ROLLER_OUT = 1.0, 0.0, -1.0
TARGET_DOT_RADIUS = 0.02  # metres

Point = tuple[float, float]


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    seen: SightingMap = field(default_factory=SightingMap)  # the map of balls and markers
    machine: StateMachine[str] = field(default_factory=lambda: StateMachine("INIT"))
    scan: list[float] = field(default_factory=list)  # the lidar's last distances, if there is a lidar
    new_hits: list[Point] = field(default_factory=list)  # the points that it met; empty unless the scan is new
    obstacles: list[Point] = field(default_factory=list)  # hits that are no wall, basket or ball of its colour
    hazards: list[Point] = field(default_factory=list)  # balls to avoid, and obstacles, in the robot's frame
    target: Landmark | None = None  # the ball that it is collecting
    interrupted_state: str = "SEARCH"  # the state to go back to after RED_AVOIDANCE
    pickups: int = 0  # on this trip
    full_readings: int = 0  # in a row
    left_home_at: float = 0.0  # seconds


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    sense(robot, pose)

    state = memory.machine.state
    robot.set_roller(ROLLER_OFF)  # the states that need the roller turn it on again
    if state in ("SEARCH", "APPROACH") and robot.time - memory.left_home_at > TIMEOUT:
        state = go_home(robot)
    elif state in ("INIT", "APPROACH", "RETURN", "LIDAR_RETURN") and hazard_ahead(robot):
        memory.interrupted_state = state
        state = "RED_AVOIDANCE"
    else:
        state = STATES[state](robot, pose)
    memory.machine.switch(robot, state)

    robot.report_pose(pose)
    dots = [memory.target.position] if memory.target else []
    robot.draw.points(dots, "yellow", radius=TARGET_DOT_RADIUS)


# The states


def init(robot: Robot, pose: Pose) -> str:
    """Drives forward, until it sees a ball, has gone far enough, or nears a wall."""
    start = robot.briefing.start
    drive_towards(robot, pose, start.to_world((INIT_AIM, 0.0)))
    driven = pose.distance_to(start)
    point_ahead = start.to_world((driven + INIT_WALL_MARGIN, 0.0))
    if wanted_balls(robot) or driven > INIT_DISTANCE or not is_in_arena(robot, point_ahead):
        return "SEARCH"
    return "INIT"


def search(robot: Robot, pose: Pose) -> str:
    """Chooses a ball, or turns clockwise to look for one. If a full turn shows none, it goes home."""
    balls = wanted_balls(robot)
    if balls:
        near_balls = [ball for ball in balls if pose.distance_to(ball.position) < NEAR_RANGE]
        memory.target = min(near_balls or balls, key=lambda ball: policy_cost(pose, ball))
        return "APPROACH"

    drive_safely(robot, forward=0.0, left=0.0, turn_rate=-SEARCH_TURN_RATE)
    search_time = SEARCH_TURNS * math.tau / SEARCH_TURN_RATE
    if memory.machine.age(robot) < search_time:
        return "SEARCH"
    if memory.pickups == 0:
        robot.finish("it can see no more balls to collect")
    return go_home(robot)


def approach(robot: Robot, pose: Pose) -> str:
    """Drives towards the target, and changes to another ball if that one lies on the way."""
    balls, target = wanted_balls(robot), memory.target
    if target is None or target not in balls:
        return "SEARCH"

    distance = pose.distance_to(target.position)
    switch_range = min(distance - SWITCH_SAVING, SWITCH_RANGE)
    for ball in balls:
        if pose.distance_to(ball.position) < switch_range and abs(pose.bearing_to(ball.position)) < SWITCH_BEARING:
            memory.target = ball

    drive_towards(robot, pose, target.position, STOP_SHORT)
    if distance < COLLECT_RANGE and abs(pose.bearing_to(target.position)) < COLLECT_BEARING:
        return "COLLECT"
    return "APPROACH"


def red_avoidance(robot: Robot, pose: Pose) -> str:
    """Slides sideways past a hazard, which is quicker than turning away and back."""
    hazard = hazard_ahead(robot)
    if hazard is None:
        return memory.interrupted_state
    _, hazard_left = hazard
    forward = 0.0 if memory.machine.age(robot) < SLIDE_TIME else -REVERSE_SPEED
    drive_safely(robot, forward, left=-math.copysign(SLIDE_SPEED, hazard_left), turn_rate=0.0)
    return "RED_AVOIDANCE"


def collect(robot: Robot, pose: Pose) -> str:
    """Lines the roller up with the ball while still driving."""
    assert memory.target is not None
    ahead, offset = pose.to_local(memory.target.position)
    speed = SPEED * clamp(1 - abs(offset) / SLOW_OFFSET, MIN_SPEED_SHARE, 1.0)
    bearing = math.atan2(offset, ahead)
    drive_safely(robot, speed, ALIGN_SIDEWAYS_GAIN * offset, ALIGN_TURN_GAIN * bearing)

    if memory.machine.age(robot) > ALIGN_TIMEOUT:
        return "SEARCH"
    allowed_offset = ALIGNED + ALIGNED_SLOPE * (BLIND_RANGE - ahead)
    if ahead < BLIND_RANGE and abs(offset) < allowed_offset:
        return "COLLECT2"
    return "COLLECT"


def collect_blind(robot: Robot, pose: Pose) -> str:
    """The ball is too near to be seen. Drives with the roller on, until odometry says that the ball is inside."""
    assert memory.target is not None and robot.spec.mouth is not None
    ahead, offset = pose.to_local(memory.target.position)
    robot.set_roller(ROLLER_IN)
    drive_safely(robot, SPEED, BLIND_SIDEWAYS_GAIN * offset, turn_rate=0.0)
    if ahead > robot.spec.mouth.x - INSIDE_DEPTH and memory.machine.age(robot) < BLIND_TIMEOUT:
        return "COLLECT2"

    memory.seen.forget(memory.target)
    memory.target = None
    memory.pickups += 1
    counter_says_full = memory.full_readings >= FULL_READINGS
    # A pickup can fail, so its own count is believed only when no ball is left on the map.
    has_collected_all = memory.pickups >= robot.spec.capacity and not wanted_balls(robot)
    return go_home(robot) if counter_says_full or has_collected_all else "SEARCH"


def go_home(robot: Robot) -> str:
    """Drops the target. Returns the state that drives this robot home."""
    memory.target = None
    return "LIDAR_RETURN" if robot.spec.sensors_of("lidar") else "RETURN"


def plain_return(robot: Robot, pose: Pose) -> str:
    """Drives to a point in front of the basket."""
    basket = robot.briefing.basket
    drive_towards(robot, pose, basket.to_world((HOME_AIM, 0.0)))
    ahead, aside = basket.to_local(pose)
    if ahead < HOME_DEPTH and abs(aside) < HOME_HALF_WIDTH:
        return "SEARCH_GREEN"
    return memory.machine.state


def lidar_return(robot: Robot, pose: Pose) -> str:
    """The same as `plain_return`, but each new scan also corrects the odometry."""
    if robot.briefing.arena_size and memory.new_hits:
        memory.odometry.pose = match_scan(pose, memory.new_hits, robot.briefing.arena_size)
    return plain_return(robot, pose)


def search_green(robot: Robot, pose: Pose) -> str:
    """Lines up in front of the basket, between its two green markers."""
    opening = seen_opening(robot)
    dock(robot, pose, opening, LINE_UP_AIM)
    ahead, aside = opening.to_local(pose)
    if ahead < LINED_UP_RANGE and abs(aside) < LINED_UP_OFFSET and abs(turn_to_face(pose, opening)) < LINED_UP_ANGLE:
        return "RELEASE"
    return "SEARCH_GREEN"


def release(robot: Robot, pose: Pose) -> str:
    """Drives in until the roller is at the basket's opening."""
    assert robot.spec.mouth is not None
    opening = seen_opening(robot)
    dock(robot, pose, opening, robot.spec.mouth.x)
    ahead, _ = opening.to_local(pose)
    if ahead < robot.spec.mouth.x + DOCKED_GAP or memory.machine.age(robot) > DOCK_TIMEOUT:
        return "UNLOAD"
    return "RELEASE"


def unload(robot: Robot, pose: Pose) -> str:
    """Reverses the roller, and sways sideways to spread the balls. Then it pushes them in, and backs away."""
    age = memory.machine.age(robot)
    if age < PUSH_TIME:
        speed = 0.0
    elif age < BACK_AWAY_TIME:
        speed = PUSH_SPEED
    else:
        speed = -BACK_AWAY_SPEED
    sway = SWAY_SPEED * math.cos(SWAY_FREQUENCY * age)
    robot.set_roller(ROLLER_OUT)
    robot.drive(speed, 0.0, sway)
    if age < UNLOAD_TIME:
        return "UNLOAD"
    start_new_trip(robot, pose)
    return "SEARCH"


def start_new_trip(robot: Robot, pose: Pose) -> None:
    """Corrects the odometry by the basket, whose true place is known, and starts an empty map."""
    seen, true = seen_opening(robot), true_opening(robot)
    x, y = true.to_world(seen.to_local(pose))
    memory.odometry.pose = Pose(x, y, pose.heading + true.heading - seen.heading)
    memory.seen = SightingMap()
    memory.pickups = 0
    memory.left_home_at = robot.time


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


# Sensing


def sense(robot: Robot, pose: Pose) -> None:
    """Reads the cameras, the counter and the lidar into `memory`."""
    memory.seen.update(robot, pose)
    if robot.read_counter():
        memory.full_readings += 1
    else:
        memory.full_readings = 0
    if robot.spec.sensors_of("lidar"):
        read_lidar(robot, pose)
    wrong_balls = [ball.position for ball in memory.seen.of_color(robot.briefing.avoid)]
    memory.hazards = [pose.to_local(point) for point in wrong_balls + memory.obstacles]


def read_lidar(robot: Robot, pose: Pose) -> None:
    """Finds the obstacles in a new scan: nearby things, such as another robot, that are not on the map."""
    scan = robot.read_lidar()
    if scan == memory.scan:  # the lidar does not scan on every tick
        memory.new_hits = []
        return
    memory.scan = scan
    memory.new_hits = range_hits(robot, pose)

    own_balls = [ball.position for ball in memory.seen.of_color(robot.briefing.color)]
    near = [hit for hit in memory.new_hits if MIN_OBSTACLE_RANGE < pose.distance_to(hit) < MAX_OBSTACLE_RANGE]
    not_walls = [hit for hit in near if is_in_arena(robot, hit, END_WALL_MARGIN, SIDE_WALL_MARGIN)]
    memory.obstacles = [hit for hit in not_walls if all(math.dist(hit, ball) > BALL_MARGIN for ball in own_balls)]


def match_scan(pose: Pose, hits: list[Point], arena_size: Point) -> Pose:
    """Scan matching by linear least squares. Returns the pose, moved so that the hits lie nearer to the walls."""
    # Each hit on a wall gives one equation in three unknowns: the shift east, the shift north, and a small turn.
    # The first equation, 0 = 0, keeps the system from being empty.
    rows = [(0.0, 0.0, 0.0)]
    errors = [0.0]
    width, depth = arena_size
    for x, y in hits:
        x_error = math.copysign(width / 2, x) - x  # to the east or west wall
        if abs(x_error) < MAX_WALL_ERROR:
            rows.append((1.0, 0.0, pose.y - y))
            errors.append(x_error)
        y_error = math.copysign(depth / 2, y) - y  # to the north or south wall
        if abs(y_error) < MAX_WALL_ERROR:
            rows.append((0.0, 1.0, x - pose.x))
            errors.append(y_error)
    solution = np.linalg.lstsq(np.array(rows), errors)[0]
    east, north, turn = (SCAN_MATCH_GAIN * solution).tolist()
    return Pose(pose.x + east, pose.y + north, pose.heading + turn)


def is_in_arena(robot: Robot, point: Point, x_margin: float = 0.0, y_margin: float = 0.0) -> bool:
    """Whether a point is in the arena, and at least this far from its walls."""
    if not robot.briefing.arena_size:
        return True
    width, depth = robot.briefing.arena_size
    x, y = point
    return abs(x) < width / 2 - x_margin and abs(y) < depth / 2 - y_margin


# The balls and the basket


def wanted_balls(robot: Robot) -> list[Landmark]:
    """The balls of its colour on the map, except those that are already in the basket."""
    depth, width = robot.briefing.basket_size
    balls = []
    for ball in memory.seen.of_color(robot.briefing.color):
        ahead, aside = robot.briefing.basket.to_local(ball.position)
        if ahead > depth / 2 + BASKET_MARGIN or abs(aside) > width / 2:
            balls.append(ball)
    return balls


def policy_cost(pose: Pose, ball: Landmark) -> float:
    """The ball with the lowest cost is collected next."""
    if POLICY == "closest":
        return pose.distance_to(ball.position)
    bearing = pose.bearing_to(ball.position)
    return -bearing if POLICY == "leftmost" else abs(bearing)


def true_opening(robot: Robot) -> Pose:
    """The middle of the basket's open side, facing out, as the briefing gives it."""
    basket = robot.briefing.basket
    depth, _ = robot.briefing.basket_size
    x, y = basket.to_world((depth / 2, 0.0))
    return Pose(x, y, basket.heading)


def seen_opening(robot: Robot) -> Pose:
    """The same on the robot's own map, which drifts: midway between the two markers, if it has seen both."""
    opening = true_opening(robot)
    _, width = robot.briefing.basket_size
    green_points = [marker.position for marker in memory.seen.of_color("green")]
    markers = [point for point in green_points if opening.distance_to(point) < MARKER_RANGE]
    if len(markers) != 2 or abs(math.dist(*markers) - width) > MARKER_TOLERANCE:
        return opening
    (right_x, right_y), (left_x, left_y) = sorted(markers, key=lambda marker: opening.to_local(marker)[1])
    right_to_left = math.atan2(left_y - right_y, left_x - right_x)
    return Pose((right_x + left_x) / 2, (right_y + left_y) / 2, right_to_left - math.pi / 2)


def turn_to_face(pose: Pose, opening: Pose) -> float:
    """Radians that the robot must turn to face straight into the opening."""
    return wrap_angle(opening.heading + math.pi - pose.heading)


def dock(robot: Robot, pose: Pose, opening: Pose, distance: float) -> None:
    """A proportional controller that brings the robot to face the opening from this distance."""
    ahead, left = pose.to_local(opening.to_world((distance, 0.0)))
    forward_speed = clamp(DOCK_GAIN * ahead, -SPEED, SPEED)
    left_speed = clamp(DOCK_GAIN * left, -SPEED, SPEED)
    drive_safely(robot, forward_speed, left_speed, DOCK_GAIN * turn_to_face(pose, opening))


# Keeping clear of hazards


def drive_towards(robot: Robot, pose: Pose, goal: Point, stop_short: float = 0.0) -> None:
    """Drives front first, in the clear direction that is nearest to the goal's."""
    path_length = min(pose.distance_to(goal) - stop_short, PATH_LENGTH)
    angle = wrap_angle(clear_direction(robot, pose, pose.bearing_to(goal), path_length))
    speed = SPEED * clamp(TURN_ON_SPOT_ANGLE - abs(angle), 0.0, 1.0)
    drive_safely(robot, speed, SIDEWAYS_SHARE * speed * math.sin(angle), TURN_GAIN * angle)


def clear_direction(robot: Robot, pose: Pose, bearing: float, path_length: float) -> float:
    """The goal's bearing if that way is clear, or else the best of a fan of directions around it."""
    if is_path_clear(bearing, path_length):
        return bearing
    angles = [bearing + DETOUR_ANGLE * i for i in range(-DETOUR_STEPS, DETOUR_STEPS + 1)]
    # Turning has a cost, so of two equally good ways round, the robot keeps to the one that it already faces.
    angles.sort(key=lambda angle: abs(angle - bearing) + TURNING_COST * abs(angle))
    for angle in angles:
        if is_path_clear(angle, path_length) and not leads_to_wall(robot, pose, angle):
            return angle
    return bearing  # every way is blocked, so rely on the safety filter


def is_path_clear(angle: float, length: float) -> bool:
    """Whether a straight path in this direction keeps PATH_CLEARANCE from every hazard that is not behind."""
    cos, sin = math.cos(angle), math.sin(angle)
    for x, y in memory.hazards:
        ahead = x * cos + y * sin
        if ahead >= 0:
            aside = y * cos - x * sin
            past_the_end = max(ahead - length, 0.0)
            if math.hypot(past_the_end, aside) <= PATH_CLEARANCE:
                return False
    return True


def leads_to_wall(robot: Robot, pose: Pose, angle: float) -> bool:
    point = pose.to_world((WALL_LOOK_AHEAD * math.cos(angle), WALL_LOOK_AHEAD * math.sin(angle)))
    return not is_in_arena(robot, point, WALL_CLEARANCE, WALL_CLEARANCE)


def hazard_ahead(robot: Robot) -> Point | None:
    """The nearest hazard in the zone just in front of the body, if there is one."""
    front, _ = half_size(robot.spec.outline)
    in_zone = [(x, y) for x, y in memory.hazards if front < x < front + ZONE_DEPTH and abs(y) < ZONE_HALF_WIDTH]
    return min(in_zone) if in_zone else None


@cache  # the body never changes, so this is worked out only once
def half_size(outline: tuple[Point, ...]) -> tuple[float, float]:
    """Half the length and half the width of the rectangle around the body."""
    return max(x for x, _ in outline), max(y for _, y in outline)


def drive_safely(robot: Robot, forward: float, left: float, turn_rate: float) -> None:
    """Drives as asked, except that the nearer the body is to a hazard, the more slowly it may close in on it."""
    # `spin` is the wheel speed that the turn needs. All three parts of the command are then in m/s.
    lever = robot.spec.max_speed / robot.spec.max_turn_rate
    spin = clamp(turn_rate * lever, -MAX_SPIN, MAX_SPIN)
    # Slow the command to what the wheels can do, so that the filter checks the motion that will really happen.
    overload = max((abs(forward) + abs(left) + abs(spin)) / robot.spec.max_speed, 1.0)
    forward, left, spin = forward / overload, left / overload, spin / overload

    near_hazards = [hazard for hazard in memory.hazards if math.hypot(*hazard) < FILTER_RANGE]
    limits = [closing_limit(robot, hazard, lever) for hazard in near_hazards]
    for _ in range(FILTER_PASSES):
        for per_forward, per_left, per_spin, max_closing_speed in limits:
            closing_speed = forward * per_forward + left * per_left + spin * per_spin
            if closing_speed > max_closing_speed:
                # An orthogonal projection: the smallest change to the command that obeys this limit.
                excess = (closing_speed - max_closing_speed) / (1 + per_spin * per_spin)
                forward -= excess * per_forward
                left -= excess * per_left
                spin -= excess * per_spin
    robot.drive(forward, spin / lever, left)


def closing_limit(robot: Robot, hazard: Point, lever: float) -> tuple[float, float, float, float]:
    """How fast the body nears a hazard for each m/s of forward, left and spin; and the most that is allowed."""
    x, y = hazard
    half_length, half_width = half_size(robot.spec.outline)
    body_x = clamp(x, -half_length, half_length)  # the point of the body that is nearest to the hazard
    body_y = clamp(y, -half_width, half_width)
    gap = math.hypot(x - body_x, y - body_y) or 1.0  # never divide by zero

    per_forward = (x - body_x) / gap
    per_left = (y - body_y) / gap
    per_spin = (body_x * per_left - body_y * per_forward) / lever
    return per_forward, per_left, per_spin, CLOSING_GAIN * (gap - BODY_CLEARANCE)
