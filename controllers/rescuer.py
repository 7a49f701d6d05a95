"""Follows a rescue line: over gaps, through crossings by their green markers, and round obstacles.

It notes where it has seen the line. When the line is hidden or confusing, it drives on the way that the line was going.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import Odometry, line_darkness

SPEED = param(0.16, 0.05, 0.3)  # m/s
GAIN = param(110.0, 20.0, 300.0)  # rad/s of turning for each metre that the line is to one side
CAREFUL = 0.1  # m/s, at a crossing
DARK = 0.4
TRAIL = 0.045  # metres of line that give its direction
LONGEST_GAP = 0.3
STOP_BEFORE, CLEARANCE, OBSTACLE_RADIUS = 0.07, 0.16, 0.04  # metres
SIDES = {"left": 1, "right": -1}


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    seen: deque[tuple[float, float]] = field(default_factory=lambda: deque(maxlen=200))  # points of the line


memory = Memory()


async def run(robot: Robot) -> None:
    while True:
        await tick(robot)
        darkness = line_darkness(robot)
        colors = {side: robot.read_color(name).name for name, side in SIDES.items()}
        if all(color == "red" for color in colors.values()):
            robot.finish("it found the red strip")
        elif robot.read_ultrasonic() < STOP_BEFORE:
            await go_round(robot)
        elif "green" in colors.values():
            await read_marker(robot, 1 if colors[1] == "green" else -1)
        elif sum(dark > DARK for dark in darkness) >= 3:
            await cross(robot, 1 if sum(darkness[:2]) > sum(darkness[-2:]) else -1)
        elif max(darkness) < DARK / 2:
            await bridge(robot)
        else:
            follow(robot, darkness)


async def tick(robot: Robot) -> Pose:
    await robot.tick()
    return memory.odometry.update(robot)


def follow(robot: Robot, darkness: list[float]) -> None:
    sensors, weights = robot.spec.floor_sensors, [max(dark - 0.05, 0.0) for dark in darkness]
    aside = sum(weight * sensor.y for weight, sensor in zip(weights, sensors, strict=True)) / sum(weights)
    if sum(darkness) < 1.4:  # or else some of it is a branch
        memory.seen.append(memory.odometry.pose.to_world((sensors[0].x, aside)))
    robot.state = "following"
    robot.drive(SPEED * max(1 - 25 * abs(aside), 0.2), GAIN * aside)


def course() -> Pose:
    """Where the line was last seen, and which way it ran."""
    seen = list(memory.seen)[:-2]  # the very last are bent by whatever stopped the following
    earlier = [point for point in seen if math.dist(point, seen[-1]) >= TRAIL]
    if not earlier:
        return memory.odometry.pose
    return Pose(*seen[-1], Pose(*earlier[-1]).bearing_to(seen[-1]))


async def go_on(robot: Robot, line: Pose, distance: float, until: Callable[[], bool] = lambda: False) -> bool:
    """Drives along a line that it cannot follow by sight. Gives True if it was stopped by `until`."""
    pose = memory.odometry.pose
    end = line.to_local(pose)[0] + distance
    while (along := line.to_local(pose)[0]) < end:
        robot.drive(CAREFUL, 4 * pose.bearing_to(line.to_world((along + 0.07, 0.0))))
        pose = await tick(robot)
        if until():
            return True
    return False


async def spin(robot: Robot, angle: float, until: Callable[[], bool] = lambda: False) -> bool:
    turned, heading = 0.0, memory.odometry.pose.heading
    while abs(turned) < abs(angle):
        robot.drive(0.0, math.copysign(2.2, angle))
        before, heading = heading, (await tick(robot)).heading
        turned += math.remainder(heading - before, math.tau)
        if until():
            return True
    return False


async def turn_onto_line(robot: Robot, side: int) -> None:
    """From on top of it, and past any line that goes straight on."""
    await spin(robot, side * 0.9)
    await spin(robot, side * 1.6, lambda: line_darkness(robot)[2] > 0.6)
    memory.seen.clear()


async def read_marker(robot: Robot, side: int) -> None:
    """A marker counts only if the crossing comes right after it."""
    robot.state, line, name = "at a marker", course(), "left" if side > 0 else "right"
    if await go_on(robot, line, 0.04, lambda: max(robot.read_color(name)[:3]) < 0.3):
        robot.state = f"turning {name}"
        await go_on(robot, line, robot.spec.sensors_of("color")[0].pose.x)
        await turn_onto_line(robot, side)
    else:
        await go_on(robot, line, 0.01)


async def cross(robot: Robot, side: int) -> None:
    """Tape lies across the way. If the line goes on beyond it, it is a crossing, and otherwise a corner."""
    robot.state, line = "at a crossing", course()
    await go_on(robot, line, robot.spec.floor_sensors[0].x)
    if max(line_darkness(robot)) < DARK:
        robot.state = "at a corner"
        await turn_onto_line(robot, side)


async def bridge(robot: Robot) -> None:
    robot.state = "over a gap"

    def sees_line() -> bool:
        return max(line_darkness(robot)) > DARK

    if not await go_on(robot, course(), LONGEST_GAP, sees_line):
        robot.state = "looking for the line"
        for angle in (1.2, -2.4, 1.2):
            if await spin(robot, angle, sees_line):
                break
    memory.seen.clear()


async def go_round(robot: Robot) -> None:
    """Keeps the obstacle on its left, until the line comes again."""
    robot.state, line = "round the obstacle", course()
    ahead = robot.spec.sensors_of("ultrasonic")[0].pose.x + robot.read_ultrasonic() + OBSTACLE_RADIUS
    centre = Pose(*memory.odometry.pose.to_world((ahead, 0.0)), line.heading)
    await spin(robot, -1.3)
    pose = memory.odometry.pose
    while centre.to_local(pose)[0] < CLEARANCE / 2 or line_darkness(robot)[2] < 0.6:
        aim = Pose(centre.x, centre.y, centre.heading + centre.bearing_to(pose) + 0.5).to_world((CLEARANCE, 0.0))
        robot.drive(SPEED, 5 * pose.bearing_to(aim))
        pose = await tick(robot)
    await go_on(robot, pose, robot.spec.floor_sensors[0].x)
    await turn_onto_line(robot, -1)
