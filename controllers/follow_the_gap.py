"""Racing by lidar, with no map: follow the gap.

Twenty times a second, the car asks how far it could drive in each direction. It steers for the deepest gap, along an
arc that is clear of the walls. It goes as fast as its tyres allow in that arc, and as it can brake for what it sees.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trundle import Pose, Robot, param
from trundle.control import clamp

TOP_SPEED = param(6.0, 0.5, 7.0)  # m/s
GRIP = param(6.8, 1.0, 9.0)  # m/s² sideways that it never exceeds; on the usual floor, the tyres slide at 7.8
TURN_ROOM = param(0.9, 0.0, 3.0)  # metres before the end of a gap by which it has slowed, as a bend must come there
MARGIN = param(0.25, 0.05, 0.6)  # metres to keep between the car's side and a wall
LOOK_TIME = param(0.35, 0.1, 1.0)  # seconds in which the car joins a new direction
LOOK_EVERY = 0.05  # seconds from one scan to the next
LEAST_LOOK = 0.7  # metres; the same, at a low speed
MARGIN_SHARE = 0.3  # of the room beside the car: the most that the margin takes on a narrow track
ARC_MARGIN_SHARE = 0.4  # of the margin, which an arc must keep on its way to the gap
LANE_SHARE = 0.9  # of the distance to the nearest wall: the widest that half a lane can be
SIDE_COST = 0.25  # share of a gap's depth that it loses for each radian to the side
SWERVE_COST = 0.03  # metres of clearance that it takes to be worth 1/m of curvature away from the wanted arc
DRIVE_SHARE = 0.48  # of the grip, for speeding up and braking: only the rear wheels do that
RESERVE = 0.75  # share of the grip that it plans with, in bends and in braking
MOST_IN_USE = 0.9  # share of the grip that a bend may claim, so that some is always left for braking
STOP_GAP = 0.06  # metres between the nose and a wall, at which it has stopped
CRAWL = 1.0  # m/s; while its arc is clear it goes no slower, as a car must roll to turn
TRIM_DISTANCE = 6.0  # metres over which it learns how far its steering is off centre
MOST_TRIM = math.radians(4)
FAR = 100.0  # metres; the free distance where nothing is in the way
STRAIGHT = 1000.0  # metres; the radius that stands in for no bend at all
BEARINGS = np.radians(np.arange(-90, 91, 2, dtype=np.float32))  # of the gaps; one further round may be the way back
ARCS = np.linspace(-1, 1, 24, dtype=np.float32)  # that are tried, as shares of the tightest
ALONG = np.column_stack((np.cos(BEARINGS), np.sin(BEARINGS)))  # the way that each gap's lane runs
ACROSS = np.column_stack((-np.sin(BEARINGS), np.cos(BEARINGS)))
WORTHS = 1 - SIDE_COST * np.abs(BEARINGS)
DRAWN_BEAMS = 36

Floats = NDArray[np.float32]  # exact enough, and twice as quick


@dataclass
class Scan:
    """Where the lidar's beams end: metres ahead of the rear axle, and to the left of it."""

    ahead: Floats
    left: Floats
    distances: Floats

    def within(self, metres: float) -> "Scan":
        is_near = self.distances < metres
        return Scan(self.ahead[is_near], self.left[is_near], self.distances[is_near])


@dataclass
class Memory:
    next_look: float = 0.0  # seconds
    wanted_speed: float = 0.0
    wanted_curvature: float = 0.0
    speed: float = 0.0  # m/s, as last commanded
    curvature: float = 0.0  # 1/m, as last commanded
    trim: float = 0.0  # radians that it adds to the steering
    beams: Floats | None = None  # the way that each points: a row for ahead, and a row for left


memory = Memory()


def step(robot: Robot) -> None:
    if robot.time >= memory.next_look - robot.dt / 2:
        memory.next_look = robot.time + LOOK_EVERY
        choose_course(robot)
    follow_course(robot)


def choose_course(robot: Robot) -> None:
    scan = read_scan(robot)
    nose, half_width = map(max, zip(*robot.spec.outline, strict=True))
    to_left, to_right = least(scan.distances, scan.left >= 0), least(scan.distances, scan.left < 0)
    room = max((to_left + to_right) / 2 - half_width, 0.0)
    margin = min(MARGIN, MARGIN_SHARE * room)

    # 1. Find the deepest gap. A lane that took in the nearest wall would be blocked in every direction.
    half_lane = min(half_width + margin, LANE_SHARE * min(to_left, to_right))
    depths = lane_depths(scan, half_lane)
    deepest = (depths * WORTHS).argmax()
    bearing, depth = float(BEARINGS[deepest]), float(depths[deepest])

    # 2. Pure pursuit gives the arc to a point in that gap. Swerve from it if it passes too near a wall.
    look = max(LEAST_LOOK, LOOK_TIME * memory.speed)
    tightest = math.tan(robot.spec.max_steer) / robot.spec.axle_distance
    wanted = clamp(2 * math.sin(bearing) / look, -tightest, tightest)
    limit = min(tightest, GRIP / max(memory.speed, CRAWL) ** 2)  # a tighter arc would be a skid
    curvatures = np.append(limit * ARCS, np.float32(clamp(wanted, -limit, limit)))
    along, aside = seen_from_arcs(scan.within(2 * nose + look + half_width + margin), curvatures, nose)
    is_near = (along > nose / 2) & (along < nose + look)
    clearances = np.where(is_near, aside, FAR).min(axis=1, initial=FAR) - half_width
    scores = np.minimum(clearances, ARC_MARGIN_SHARE * margin) - SWERVE_COST * np.abs(curvatures - wanted)
    best = scores.argmax()
    curvature = float(curvatures[best])

    # 3. Choose the speed. The car can brake along its arc, or else in a straight line.
    along, aside = seen_from_arcs(scan, curvatures[best : best + 1], nose)
    free_on_arc = least(along, (along > nose / 2) & (aside < half_width))
    free_straight = least(scan.ahead, (scan.ahead > 0) & (np.abs(scan.left) < half_width))
    free = min(depth, max(free_on_arc, free_straight))
    bend = max(abs(curvature), abs(wanted), 1 / FAR)
    for_bend = math.sqrt(RESERVE * GRIP / bend)
    for_walls = max(stopping_speed(free - nose - TURN_ROOM), min(CRAWL, stopping_speed(free_on_arc - nose)))
    memory.wanted_speed, memory.wanted_curvature = min(TOP_SPEED, for_bend, for_walls), curvature
    show(robot, scan, bearing, depth)


def follow_course(robot: Robot) -> None:
    speed, curvature = memory.wanted_speed, memory.wanted_curvature

    # 4. Trim the steering by the gyro. At speed, an error of one degree is enough to drift into a wall.
    missing_turn = (memory.curvature * memory.speed - robot.read_gyro()) * robot.dt
    memory.trim = clamp(memory.trim + missing_turn * robot.spec.axle_distance / TRIM_DISTANCE, -MOST_TRIM, MOST_TRIM)
    memory.curvature = curvature

    # 5. Drive. The speed may change only with the grip that the bend leaves over, or the car would spin.
    in_use = min(abs(robot.read_gyro()) * memory.speed / GRIP, MOST_IN_USE)
    change = DRIVE_SHARE * GRIP * math.sqrt(1 - in_use**2) * robot.dt
    memory.speed += clamp(speed - memory.speed, -change, change)
    robot.steer(math.atan(curvature * robot.spec.axle_distance) + memory.trim)
    robot.drive(memory.speed)
    robot.plot("speed", memory.speed)


def read_scan(robot: Robot) -> Scan:
    lidar = robot.spec.sensors_of("lidar")[0]
    if memory.beams is None:
        angles = lidar.heading + np.array(lidar.angles)
        memory.beams = np.array([np.cos(angles), np.sin(angles)], np.float32)
    ahead, left = memory.beams * np.array(robot.read_lidar(), np.float32)
    ahead, left = ahead + lidar.x, left + lidar.y
    return Scan(ahead, left, np.hypot(ahead, left))


def least(values: Floats, is_counted: NDArray[np.bool_]) -> float:
    return float(np.where(is_counted, values, FAR).min())


def lane_depths(scan: Scan, half_lane: float) -> Floats:
    """How far a straight lane is clear, in each direction. A gap that is narrower than the lane counts as a wall."""
    ends = np.array([scan.ahead, scan.left])
    along, aside = ALONG @ ends, ACROSS @ ends  # a row for each lane, a column for each beam
    along[(along <= 0) | (np.abs(aside) >= half_lane)] = FAR
    return np.asarray(along.min(axis=1))


def seen_from_arcs(scan: Scan, curvatures: Floats, nose: float) -> tuple[Floats, Floats]:
    """For each arc and each beam's end: how far along the arc it lies, and how far to the side."""
    radius = 1 / np.maximum(np.abs(curvatures), 1 / STRAIGHT)[:, None]
    to_centre = radius - np.copysign(1, curvatures)[:, None] * scan.left
    along = radius * np.arctan2(scan.ahead, to_centre)
    outside = np.sqrt(scan.ahead**2 + to_centre**2) - radius
    swing = np.hypot(radius, nose) - radius  # the nose takes a wider circle than the rear axle
    aside: Floats = np.where(outside > 0, outside - swing, -outside)
    return along.astype(np.float32, copy=False), aside


def stopping_speed(distance: float) -> float:
    """The speed from which the car can stop short of something this far from its nose."""
    braking = RESERVE * DRIVE_SHARE * GRIP
    return math.sqrt(2 * braking * max(distance - STOP_GAP, 0.0))


def show(robot: Robot, scan: Scan, bearing: float, depth: float) -> None:
    """Draws some of the lidar's beams, and an arrow into the gap."""
    lidar = robot.spec.sensors_of("lidar")[0]
    ends = np.array([scan.ahead, scan.left]).T[:: max(len(scan.ahead) // DRAWN_BEAMS, 1)]
    zigzag = ends.repeat(2, axis=0)
    zigzag[::2] = lidar.x, lidar.y
    robot.draw.path(zigzag, "#7aa5e6", local=True)
    robot.draw.points(ends, "blue", radius=0.07, local=True)
    gap = Pose(0.0, 0.0, bearing)
    robot.draw.arrow((0, 0), gap.to_world((depth, 0.0)), local=True)
    robot.draw.text(gap.to_world((depth + 1.0, 0.0)), "gap", local=True)
