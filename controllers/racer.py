"""Learns a course on its first lap, and then drives it as fast as the tyres allow.

The map is the robot's heading at each centimetre. Its slope is the curvature, which sets how fast each bend can be
taken. On later laps, comparing the gyro's heading with the map's says where the robot is, however the wheels slip.
"""

import math
from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import Odometry, clamp, line_darkness, wrap_angle

LEARNING_SPEED = param(0.6, 0.2, 1.2)  # m/s
GRIP = param(0.85, 0.3, 1.1)  # the share of the tyres' grip that the speed profile uses
STEERING = param(30.0, 5.0, 60.0)  # 1/s: how fast the sensor row is brought back over the line
STEP = 0.01  # metres between the map's entries
MARGIN = 10  # entries before and after a bend that are driven at the bend's speed
TRACTION = 0.8  # the share of the spare grip used to change speed; the rest is for steering
HEADING_DOUBT = 0.5  # rad²: how little one tick's comparison of headings is trusted
GRAVITY = 9.81


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)  # from the start pose, with the gyro's heading
    ticks: tuple[int, ...] = (0, 0)
    heading: float = 0.0  # not wrapped
    offset: float = 0.0  # of the line, metres left of the sensor row's middle
    speed: float = 0.0
    motor_gains: list[float] = field(default_factory=lambda: [1.0, 1.0])
    wheel_speeds: list[float] = field(default_factory=lambda: [0.0, 0.0])  # what the commands should have given
    headings: list[float] = field(default_factory=lambda: [0.0])
    near_start: set[int] = field(default_factory=set)  # entries of the map
    opening: int = 0  # how many entries make the stretch that is looked for again
    mismatch: float = math.inf
    lap_turn: float = 0.0
    curvatures: list[float] = field(default_factory=list)
    speeds: list[float] = field(default_factory=list)
    place: float = 0.0  # metres into the lap
    doubt: float = 1e-4  # the variance of `place`
    heading_shift: float = 0.0  # between the gyro and the map


memory = Memory()


def step(robot: Robot) -> None:
    travels = wheel_travels(robot)
    forward, turn = sum(travels) / 2, robot.read_gyro() * robot.dt
    memory.heading += turn
    memory.odometry.advance(forward, turn)
    sees_line = find_line(robot)

    if memory.speeds:
        robot.state = "racing"
        is_sure = locate(forward)
        # The motors lag, and so did the steering while the map was made.
        lead = memory.speed * robot.spec.motor_lag + LEARNING_SPEED / STEERING
        ahead = round((memory.place + lead) / STEP) % len(memory.speeds)
        wanted, curvature = memory.speeds[ahead], memory.curvatures[ahead]
        if not is_sure:
            wanted, curvature = min(wanted, LEARNING_SPEED), 0.0
        # Whatever the map says, the turn that the gyro feels must fit within the grip.
        wanted = min(wanted, robot.briefing.friction * GRAVITY * 0.95 / (abs(turn / robot.dt) + 1e-6))
    else:
        robot.state = "learning"
        learn(robot)
        wanted, curvature = LEARNING_SPEED * math.sqrt(robot.briefing.friction / 0.8), 0.0

    # A line near the row's end, or past it, means that the robot is going too fast for what is ahead.
    row = robot.spec.floor_sensors[0]
    if abs(memory.offset) > 0.7 * row.y:
        wanted *= 0.6 if sees_line else 0.25
    most = GRIP * robot.briefing.friction * GRAVITY * robot.dt
    memory.speed = clamp(wanted, memory.speed - most, memory.speed + TRACTION * most)
    turn_wheels(robot, memory.speed * curvature + STEERING * memory.offset / row.x, travels)
    robot.plot("speed", memory.speed)
    robot.plot("offset", memory.offset)


def wheel_travels(robot: Robot) -> list[float]:
    ticks, before = robot.read_wheel_encoders(), memory.ticks
    memory.ticks = ticks
    per_tick = math.tau * robot.spec.wheel_radius / robot.spec.sensors_of("encoders")[0].ticks_per_turn
    return [(now - then) * per_tick for now, then in zip(ticks, before, strict=True)]


def find_line(robot: Robot) -> bool:
    """Updates the line's offset. At a crossing, in a gap, and when the line is lost, the last one stands."""
    sensors, width = robot.spec.floor_sensors, robot.briefing.line_width
    pitch = sensors[0].y - sensors[1].y
    seen = [(sensor.y, dark) for sensor, dark in zip(sensors, line_darkness(robot), strict=True) if dark > 0.05]
    # Only what is near the last offset counts, so that another branch does not draw the robot away.
    near = [(y, dark) for y, dark in seen if abs(y - memory.offset) < width / 2 + 1.3 * pitch] or seen
    total = sum(dark for _, dark in near)
    if total < 0.15:
        return False
    if total * pitch < 1.5 * width:
        memory.offset = sum(y * dark for y, dark in near) / total
    return True


def learn(robot: Robot) -> None:
    """Extends the map, until its newest stretch repeats its first and odometry agrees that this is the start."""
    headings, odometry = memory.headings, memory.odometry
    if odometry.distance < len(headings) * STEP:
        return
    headings.append(memory.heading)
    if odometry.pose.distance_to((0, 0)) < 0.15 + 0.03 * odometry.distance:
        memory.near_start.add(len(headings) - 1)
    # Only a bend shows where along a course one is, so the opening stretch runs on until it holds one.
    if not memory.opening and len(headings) > 50 and abs(headings[-10]) > 0.5:
        memory.opening = len(headings)
    lap = len(headings) - memory.opening
    if not memory.opening or lap < memory.opening or lap not in memory.near_start or not robot.briefing.closed:
        return
    # The first 25 cm are left out: the robot began square to the line, but comes back however the last bend left it.
    shifts = [headings[lap + i] - headings[i] for i in range(25, memory.opening)]
    shift = sum(shifts) / len(shifts)
    mismatch = math.hypot(math.dist(shifts, [shift] * len(shifts)) / math.sqrt(len(shifts)), 0.1 * wrap_angle(shift))
    if memory.mismatch < min(mismatch, 0.04):  # the best match was a centimetre ago
        memory.place, memory.heading_shift = (memory.opening) * STEP, shift
        memory.lap_turn = shift
        del headings[lap:]
        plan(robot)
    memory.mismatch = mismatch


def plan(robot: Robot) -> None:
    """The fastest speed at each place: each bend's own limit, and then what braking and accelerating allow."""
    headings, count = memory.headings, len(memory.headings)
    bends = [(headings[min(i + 2, count - 1)] - headings[max(i - 2, 0)]) / (4 * STEP) for i in range(count)]
    grip, half_base = GRIP * robot.briefing.friction * GRAVITY, robot.spec.wheel_base / 2
    # Starting or ending a turn takes grip too, to spin the robot's own bulk.
    twists = [abs(bends[(i + 2) % count] - bends[i - 2]) / (4 * STEP) * half_base * 0.6 for i in range(count)]
    loads = [
        max(math.hypot(bends[j % count], twists[j % count]) for j in range(i - MARGIN, i + MARGIN))
        for i in range(count)
    ]
    speeds = [
        min(math.sqrt(grip / (load + 1e-6)), 0.88 * robot.spec.max_speed / (1 + load * half_base)) for load in loads
    ]
    for order in (range(2 * count), range(2 * count, 0, -1)):
        for i in order:
            here, onward = i % count, (i + order.step) % count
            spare = math.sqrt(max(grip**2 - (speeds[here] ** 2 * loads[here]) ** 2, 0.0))
            speeds[onward] = min(speeds[onward], math.sqrt(speeds[here] ** 2 + 2 * TRACTION * spare * STEP))
    memory.curvatures, memory.speeds = bends, speeds


def locate(forward: float) -> bool:
    """A Kalman filter. In a bend, a heading unlike the map's puts the robot elsewhere in it. False if far off."""
    length = len(memory.headings) * STEP
    memory.place += forward
    memory.doubt += 3e-4 * abs(forward)
    if memory.place >= length:
        memory.place -= length
        memory.heading_shift += memory.lap_turn
    index = min(int(memory.place / STEP), len(memory.headings) - 1)
    bend = memory.curvatures[index]
    surprise = memory.heading - memory.heading_shift - memory.headings[index] - bend * (memory.place - index * STEP)
    if abs(bend) < 0.5:
        memory.heading_shift += 1.0 * abs(forward) * clamp(surprise, -0.05, 0.05)
    else:
        gain = memory.doubt * bend / (bend**2 * memory.doubt + HEADING_DOUBT)
        memory.place = max(memory.place + gain * surprise, 0.0)
        memory.doubt *= 1 - gain * bend
    return abs(surprise) < 0.35


def turn_wheels(robot: Robot, turn_rate: float, travels: list[float]) -> None:
    """Commands the wheels, and learns from the encoders how much stronger or weaker each motor is than it should be."""
    spec = robot.spec
    spin = turn_rate * spec.wheel_base / 2
    rates = []
    for side, wanted in enumerate((memory.speed - spin, memory.speed + spin)):
        memory.motor_gains[side] += 5 * (travels[side] - memory.wheel_speeds[side] * robot.dt)
        memory.motor_gains[side] = clamp(memory.motor_gains[side], 0.7, 1.3)
        memory.wheel_speeds[side] += (wanted - memory.wheel_speeds[side]) * robot.dt / (spec.motor_lag + robot.dt)
        rates.append(wanted / memory.motor_gains[side] / spec.wheel_radius)
    robot.set_wheel_drive_rates(*rates)
