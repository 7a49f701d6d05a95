"""Reaches a goal by mapping what its range sensors meet, and planning again whenever the map spoils the plan.

What it has not seen, it takes to be free. So if there is no path on its map, there is none at all.
"""

from dataclasses import dataclass, field

import numpy as np

from trundle import Pose, Robot, param
from trundle.control import OccupancyGrid, Odometry, Ramp, clamp, range_hits

MARGIN = param(0.012, 0.005, 0.1)  # metres that a plan always keeps between the body and a hit
COMFORT = 0.11  # metres that it keeps where there is room
LOOK_AHEAD = 3  # cells along the plan to steer at
ACCELERATION = 2.5  # m/s²
PATIENCE = 0.5  # seconds that a plan is kept, if what spoils it is not near


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    ramp: Ramp = field(default_factory=Ramp)
    grid: OccupancyGrid | None = None
    plan: list[tuple[float, float]] = field(default_factory=list)
    promised: list[float] = field(default_factory=list)  # the clearance along the plan when it was made
    planned_at: float = 0.0
    drawn_cells: int = 0


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    least = robot.spec.radius + MARGIN
    if memory.grid is None:
        memory.grid = OccupancyGrid(cell_size=0.4 * robot.spec.radius, reach=robot.spec.radius + COMFORT)
    grid = memory.grid
    grid.add(range_hits(robot, pose))

    if needs_new_plan(robot, grid, pose, least):
        plan = grid.plan(pose, robot.briefing.goal, least)
        if plan is None:
            robot.finish("there is no path: on its map, every way to the goal is shut or too narrow")
            return
        memory.plan, memory.promised, memory.planned_at = plan, grid.clearance(plan).tolist(), robot.time
        robot.draw.path(plan, "green", name="plan")
    if len(grid.occupied) > 1.01 * memory.drawn_cells:  # a large map is not drawn again for every cell
        memory.drawn_cells = len(grid.occupied)
        robot.draw.cells(grid.occupied.values(), grid.cell_size, "red", name="map")
    follow_plan(robot, grid, pose)
    robot.report_pose(pose)


def needs_new_plan(robot: Robot, grid: OccupancyGrid, pose: Pose, least: float) -> bool:
    if not memory.plan or pose.distance_to(memory.plan[0]) > 3 * grid.cell_size:
        return True
    clearance = grid.clearance(memory.plan)
    lost = np.array(memory.promised) - clearance
    is_shut = (clearance < least) & (lost > 0)
    return bool(is_shut[:5].any() or (robot.time - memory.planned_at >= PATIENCE and (is_shut | (lost > 0.02)).any()))


def follow_plan(robot: Robot, grid: OccupancyGrid, pose: Pose) -> None:
    plan = memory.plan
    while len(plan) > 1 and pose.distance_to(plan[1]) <= pose.distance_to(plan[0]):
        del plan[0], memory.promised[0]
    room = float(grid.clearance(plan[:5]).min()) - robot.spec.radius
    # In a tight place it looks less far ahead, so that it cuts no corner, and it slows down.
    error = pose.bearing_to(plan[min(LOOK_AHEAD if room > 0.03 else 2, len(plan) - 1)])
    speed = robot.spec.max_speed * clamp(room / 0.06, 0.25, 1.0) * clamp(1 - (error / 0.8) ** 2, 0.0, 1.0)
    memory.ramp.drive(robot, speed, clamp(5 * error, -3.5, 3.5), ACCELERATION)
    robot.state = "turning" if abs(error) > 0.8 else "following the plan"
