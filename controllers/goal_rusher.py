"""Rushes from goal to goal, with four ways to tell where it is from a position fix that comes late.

dead_reckoning  uses the encoders and the gyro, and no fix. It drifts.
overwrite       believes each fix, though it says where the robot was a while ago.
blend           is a complementary filter: it moves part of the way to each fix, and less when driving fast.
compensated     is the same, but first moves the fix forward by the motion since it was taken.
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
SPEED_DISTRUST = 0.6  # the share of the trust that is lost at top speed, when a late fix is most wrong
HISTORY_TICKS = 200  # how many past poses are kept; they must cover the fix's delay
BACK_UP_DISTANCE = 0.2  # metres that it reverses when it is stuck


@dataclass
class Memory:
    reckoning: Odometry = field(default_factory=Odometry)  # never corrected, so that it shows motion alone
    estimate: Odometry = field(default_factory=Odometry)
    history: deque[Pose] = field(default_factory=lambda: deque(maxlen=HISTORY_TICKS))  # the reckoning at each tick
    travel: float = 0.0  # metres forward since the start
    fix_time: float = -1.0  # when the last fix arrived; negative before the first


memory = Memory()


async def run(robot: Robot) -> None:
    navigator = Navigator(robot, lambda: memory.estimate.pose)
    await robot.tick()
    while True:
        goal = robot.briefing.goal
        navigator.speed, navigator.acceleration, navigator.gain = SPEED, ACCELERATION, GAIN
        move = navigator.move_to(goal)
        navigator.start(move)
        while robot.briefing.goal == goal and not move.is_over:
            await robot.tick()
        if move.status == "stalled":
            await navigator.move_straight(-BACK_UP_DISTANCE)


def step(robot: Robot) -> None:
    if not memory.history:
        memory.estimate.pose = robot.briefing.start
    travel = total_travel(robot)
    forward = travel - memory.travel
    turn = robot.read_gyro() * robot.dt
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
    free_wheels = spec.sensors_of("free_wheel")
    if free_wheels:
        wheel = free_wheels[0]
        return robot.read_free_wheel() / wheel.ticks_per_turn * math.tau * wheel.wheel_radius
    radians_per_tick = math.tau / spec.sensors_of("encoders")[0].ticks_per_turn
    forward, _, _ = spec.motion_from([ticks * radians_per_tick for ticks in robot.read_wheel_encoders()])
    return forward


def corrected(robot: Robot, estimate: Pose, fix: Fix, speed: float) -> Pose:
    """The estimate after a new fix, by the chosen ESTIMATOR."""
    seen = Pose(fix.x, fix.y, fix.heading)
    if ESTIMATOR == "dead_reckoning":
        return estimate
    if ESTIMATOR == "overwrite":
        return seen
    if ESTIMATOR == "compensated":
        seen = compensate_delay(robot, estimate, fix)
    speed_share = min(speed / robot.spec.max_speed, 1.0)
    return blend(estimate, seen, trust=TRUST * (1 - SPEED_DISTRUST * speed_share))


def compensate_delay(robot: Robot, estimate: Pose, fix: Fix) -> Pose:
    """The fix, plus the motion that the robot has made since the fix was taken."""
    ticks_ago = round(robot.spec.sensors_of("position_fix")[0].delay / robot.dt)
    newest = len(memory.history) - 1
    then = memory.history[max(newest - ticks_ago, 0)]
    now = memory.history[newest]
    turned = now.heading - then.heading
    # The motion is added along the estimated heading, which is better than the camera's.
    pose_then = Pose(fix.x, fix.y, estimate.heading - turned)
    x, y = pose_then.to_world(then.to_local(now))
    return Pose(x, y, fix.heading + turned)


def blend(estimate: Pose, seen: Pose, trust: float) -> Pose:
    """Moves the estimate towards the seen pose: not at all for a trust of 0, and all the way for 1."""
    x = estimate.x + trust * (seen.x - estimate.x)
    y = estimate.y + trust * (seen.y - estimate.y)
    heading = estimate.heading + trust * HEADING_TRUST * wrap_angle(seen.heading - estimate.heading)
    return Pose(x, y, wrap_angle(heading))
