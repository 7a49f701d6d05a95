"""Rushes from goal to goal, with four ways to tell where it is from a position fix that comes late.

dead_reckoning  uses the encoders and the gyro, and no fix. It drifts.
overwrite       believes each fix, though it says where the robot was a while ago.
blend           leans towards each fix, less when driving fast, since it is then most out of date.
compensated     first moves the fix forward by the motion since it was taken.
"""

import math
from collections import deque
from dataclasses import dataclass, field

from trundle import Fix, Pose, Robot, param
from trundle.control import Navigator, Odometry, wrap_angle

ESTIMATOR = param("compensated", choices=["dead_reckoning", "overwrite", "blend", "compensated"])
SPEED = param(0.6, 0.1, 0.6)  # m/s
ACCELERATION = param(2.0, 0.5, 8.0)  # m/s²
GAIN = param(3.0, 1.0, 8.0)  # 1/s; much more, and steering by a heading that is 0.3 s old swings for ever
TRUST = param(0.25, 0.01, 1.0)  # how far one fix moves the estimate when the robot stands still
HEADING_TRUST = 0.2  # as a share of that, since the camera's heading is poor


@dataclass
class Memory:
    reckoning: Odometry = field(default_factory=Odometry)  # never corrected, so that it shows motion alone
    estimate: Odometry = field(default_factory=Odometry)
    history: deque[Pose] = field(default_factory=lambda: deque(maxlen=200))  # of the reckoning, a pose a tick
    travel: float = 0.0
    fix_time: float = -1.0


memory = Memory()


async def run(robot: Robot) -> None:
    navigator = Navigator(robot, lambda: memory.estimate.pose)
    await robot.tick()
    while True:
        goal = robot.briefing.goal
        navigator.speed, navigator.acceleration, navigator.gain = SPEED, ACCELERATION, GAIN
        navigator.start(move := navigator.move_to(goal))
        while robot.briefing.goal == goal and not move.is_over:
            await robot.tick()
        if move.status == "stalled":
            await navigator.move_straight(-0.2)


def step(robot: Robot) -> None:
    if not memory.history:
        memory.estimate.pose = robot.briefing.start
    travel = total_travel(robot)
    forward, turn = travel - memory.travel, robot.read_gyro() * robot.dt
    memory.travel = travel
    memory.reckoning.advance(forward, turn)
    memory.estimate.advance(forward, turn)
    memory.history.append(memory.reckoning.pose)

    fix = robot.read_position_fix()
    if fix is not None and fix.time != memory.fix_time:
        memory.fix_time = fix.time
        memory.estimate.pose = corrected(robot, memory.estimate.pose, fix, abs(forward) / robot.dt)
    robot.state = ESTIMATOR.replace("_", " ")
    robot.report_pose(memory.estimate.pose)


def total_travel(robot: Robot) -> float:
    """Metres forward since the start: by the free wheel if there is one, because the driven wheels slip."""
    spec = robot.spec
    for wheel in spec.sensors_of("free_wheel"):
        return robot.read_free_wheel() / wheel.ticks_per_turn * math.tau * wheel.wheel_radius
    per_tick = math.tau / spec.sensors_of("encoders")[0].ticks_per_turn
    return spec.motion_from([ticks * per_tick for ticks in robot.read_wheel_encoders()])[0]


def corrected(robot: Robot, estimate: Pose, fix: Fix, speed: float) -> Pose:
    seen = Pose(fix.x, fix.y, fix.heading)
    if ESTIMATOR == "dead_reckoning":
        return estimate
    if ESTIMATOR == "overwrite":
        return seen
    if ESTIMATOR == "compensated":
        ticks_ago = round(robot.spec.sensors_of("position_fix")[0].delay / robot.dt)
        then, now = memory.history[max(len(memory.history) - 1 - ticks_ago, 0)], memory.history[-1]
        turned = now.heading - then.heading
        # The motion since is laid off along the estimated heading, which is better than the camera's.
        moved_on = Pose(fix.x, fix.y, estimate.heading - turned).to_world(then.to_local(now))
        seen = Pose(*moved_on, fix.heading + turned)
    trust = TRUST * (1 - 0.6 * min(speed / robot.spec.max_speed, 1.0))
    return Pose(
        estimate.x + trust * (seen.x - estimate.x),
        estimate.y + trust * (seen.y - estimate.y),
        wrap_angle(estimate.heading + trust * HEADING_TRUST * wrap_angle(seen.heading - estimate.heading)),
    )
