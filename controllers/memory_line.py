"""Learns a loop with two floor sensors and no encoders, and then drives it from memory, far faster.

The record is the heading at each centimetre, reckoned from the robot's own commands. Unequal motors bend that record,
but they bend it the same way on every lap, so playing it back as commands cancels their error.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from trundle import Robot, param
from trundle.control import PID, clamp, line_darkness

LEARNING_SPEED = param(0.21, 0.1, 0.4)  # m/s
TOP_SPEED = param(1.2, 0.3, 1.5)  # m/s
CORNERING = param(3.4, 0.5, 6.0)  # m/s² sideways in a bend
STEERING = param(10.0, 3.0, 25.0)  # rad/s with one sensor fully dark
DAMPING = 0.25  # rad/s for a change in darkness of 1 a second
ACCELERATION = 2.5  # m/s²; braking is planned at this, and may be twice as hard
STEP = 0.01  # metres between the record's entries
SETTLING = 15  # entries at the start that are not trusted
OVERLAP = 0.19  # the share of the record that must repeat its start before the lap is believed
WINDOW = 45  # entries that are compared to find the place in a known lap
SMOOTHING = 8  # entries to each side over which a curvature is taken
MARGIN = 15  # entries before and after a bend that are driven at the bend's speed
SEARCH = 25  # entries to each side of the reckoned place that are tried
SHORTEST_LAP = 300  # entries
ALIKE = 0.09  # rad: stretches that differ by less may be the same place
UNLIKE = 0.25  # rad: stretches that differ by more are not
MOTOR_ERROR = 0.1  # the most that a motor is off, as a share of its speed


@dataclass
class Memory:
    pid: PID = field(default_factory=PID)
    command: float = 0.0  # m/s
    speed: float = 0.0  # what the commands should have given by now, as are the next three
    turn_rate: float = 0.0
    distance: float = 0.0
    heading: float = 0.0  # not wrapped
    headings: list[float] = field(default_factory=list)  # the record, which goes on growing after lap one
    side: int = 0  # the sensor on the inside of the bend: 1 is left, -1 is right
    segment: int = 0  # how often the bend has changed side
    doubt: float = math.inf  # that the lap ended at the last entry; under 1 is believable
    lap: list[float] = field(default_factory=list)  # one lap's headings; empty while learning
    lap_turn: float = 0.0  # how far the record turns in a lap
    curvatures: list[float] = field(default_factory=list)  # 1/m
    speeds: list[float] = field(default_factory=list)
    place: int = 0  # entries into `lap`


memory = Memory()


def step(robot: Robot) -> None:
    # The line pushes the inner sensor of a bend round it. When the other one meets the line, they swap roles.
    darkness = line_darkness(robot)
    error = darkness[0] - darkness[-1]
    if abs(error) > 0.15 and error * memory.side <= 0:
        memory.side = 1 if error > 0 else -1
        memory.segment += 1
    correction = memory.pid.update(error, robot.dt, STEERING, kd=DAMPING)

    if memory.lap:
        robot.state = "from memory"
        # Looking ahead by the motors' lag makes each turn begin where it did on lap one.
        ahead = (memory.place + round(memory.speed * robot.spec.motor_lag / STEP)) % len(memory.lap)
        wanted, curvature = memory.speeds[ahead], memory.curvatures[ahead]
        if abs(error) > 0.6:  # the line is about to slip out past a sensor
            wanted = LEARNING_SPEED
    else:
        robot.state = f"learning segment {memory.segment}"
        wanted, curvature = LEARNING_SPEED, 0.0

    change = ACCELERATION * robot.dt
    memory.command = clamp(wanted, memory.command - 2 * change, memory.command + change)
    remembered = memory.command * curvature
    robot.drive(memory.command, remembered + correction)
    reckon(robot, remembered + correction)
    robot.plot("speed", memory.command)
    robot.plot("turn from memory", remembered)
    robot.plot("turn from line", correction)


def reckon(robot: Robot, turn_rate: float) -> None:
    """Odometry without encoders: the wheels are taken to do what they were told, a little late."""
    share = 1 - math.exp(-robot.dt / max(robot.spec.motor_lag, 1e-6))
    memory.speed += share * (memory.command - memory.speed)
    memory.turn_rate += share * (turn_rate - memory.turn_rate)
    memory.distance += memory.speed * robot.dt
    memory.heading += memory.turn_rate * robot.dt
    while len(memory.headings) * STEP < memory.distance:
        memory.headings.append(memory.heading)
        if memory.lap:
            locate()
        elif robot.briefing.closed:
            look_for_start(robot)


def look_for_start(robot: Robot) -> None:
    """The lap is over when the latest stretch looks like the first, and the path between them makes a closed loop."""
    overlap = min(round(OVERLAP * len(memory.headings)), 3 * WINDOW)
    length = len(memory.headings) - overlap - SETTLING
    if length < SHORTEST_LAP:
        return
    record = np.array(memory.headings[SETTLING:])
    difference = record[-overlap:] - record[:overlap]
    lap, turn = record[:length], float(difference.mean())
    doubt = float(difference.std()) / ALIKE
    if doubt < 1:  # all straights look alike, so this alone is not enough
        doubt = math.hypot(doubt, gap(lap, turn, robot.spec.wheel_base) / (0.035 + 0.004 * length * STEP))
    if memory.doubt < min(doubt, 1):  # the best fit has just gone by
        memory.lap, memory.lap_turn, memory.place = lap.tolist(), turn, overlap
        plan()
        doubt = math.inf
    memory.doubt = doubt


def gap(lap: np.ndarray, turn: float, wheel_base: float) -> float:
    """Metres between the two ends of this path, with the motor errors that would close it best."""
    along, best = np.arange(len(lap)) * STEP, math.inf
    for true_turn in (-math.tau, 0.0, math.tau):  # clockwise, a figure of eight, or counter-clockwise
        for strength in np.linspace(1 - MOTOR_ERROR, 1 + MOTOR_ERROR, 9):
            # Whatever else the record turned must have been steering against the stronger motor.
            bias = (turn - true_turn / strength) / (len(lap) * STEP)
            if abs(strength - 1) + abs(bias) * wheel_base / 2 < 1.25 * MOTOR_ERROR:
                headings = strength * (lap - bias * along)
                best = min(best, STEP * math.hypot(np.cos(headings).sum(), np.sin(headings).sum()))
    return best


def recall(places: np.ndarray) -> np.ndarray:
    """The remembered headings at these places, which may lie before the lap's start or past its end."""
    laps, entries = np.divmod(places, len(memory.lap))
    headings: np.ndarray = np.array(memory.lap)[entries] + laps * memory.lap_turn
    return headings


def plan() -> None:
    """Smooths the record into curvatures, and picks speeds that leave room to brake for each bend."""
    count = len(memory.lap)
    places = np.arange(count)
    curvatures = (recall(places + SMOOTHING) - recall(places - SMOOTHING)) / (2 * SMOOTHING * STEP)
    sharpest = np.max([np.roll(abs(curvatures), shift) for shift in range(-MARGIN, MARGIN + 1)], axis=0)
    speeds = np.minimum(np.sqrt(CORNERING / (sharpest + 1e-6)), TOP_SPEED).tolist()
    for i in range(2 * count, 0, -1):
        before = (i - 1) % count
        speeds[before] = min(speeds[before], math.sqrt(speeds[i % count] ** 2 + 2 * ACCELERATION * STEP))
    memory.curvatures, memory.speeds = curvatures.tolist(), speeds


def locate() -> None:
    """Moves on by one entry, and now and then slides the latest stretch along the lap to see where it fits best."""
    memory.place += 1
    if len(memory.headings) % 3:
        return
    shifts = np.arange(-SEARCH, SEARCH + 1)
    stretches = recall(memory.place + shifts[:, None] + np.arange(-WINDOW, 0))
    misfits = (stretches - memory.headings[-WINDOW:]).std(axis=1)
    # On a straight every shift fits, so each has a price.
    memory.place += int(clamp(shifts[np.argmin(misfits + 0.003 * abs(shifts))], -2, 2))
    if misfits.min() > UNLIKE:  # that was not the lap after all
        memory.lap = []
