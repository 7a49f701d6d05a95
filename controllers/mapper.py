"""Reaches a goal by mapping what its range sensors meet, and planning again whenever the map spoils the plan.

The map is an occupancy grid, and the planner is A*. The robot steers at a point a few cells along the plan.
It assumes that unseen space is free. So if there is no path on its map, there is none at all.
"""

from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import OccupancyGrid, Odometry, Ramp, clamp, range_hits

# Mapping and planning. A hit is a point where a sensor's ray met an obstacle.
MARGIN = param(0.012, 0.005, 0.1)  # metres that a plan always keeps between the body and a hit
COMFORT = 0.11  # metres that it keeps where there is room
CELL_SIZE = 0.4  # as a share of the body's radius
REDRAW_GROWTH = 1.05  # the map is drawn again when it has grown by this factor

# Planning again
MAX_STRAY = 3  # cells that the robot may be from its plan
NEAR_CELLS = 5  # how many cells at the start of the plan count as near
MAX_CLEARANCE_LOSS = 0.02  # metres of clearance that a plan may lose to new hits
PATIENCE = 0.5  # seconds from one check of the whole plan to the next

# Following the plan
LOOK_AHEAD = 3  # cells along the plan to steer at
TIGHT_LOOK_AHEAD = 2  # the same, in a tight place
TIGHT_ROOM = 0.03  # metres beside the body; a place with no more than this is tight
FULL_SPEED_ROOM = 0.06  # metres beside the body that allow the top speed
MIN_SPEED_SHARE = 0.25  # of the top speed, however tight the place is
TURN_ON_SPOT_ANGLE = 0.8  # radians off course at which the speed falls to zero
TURN_GAIN = 5.0  # rad/s for each radian off course
MAX_TURN_RATE = 3.5  # rad/s
ACCELERATION = 2.5  # m/s²


@dataclass
class Memory:
    odometry: Odometry = field(default_factory=Odometry)
    ramp: Ramp = field(default_factory=Ramp)
    grid: OccupancyGrid | None = None
    plan: list[tuple[float, float]] = field(default_factory=list)
    is_unchecked: bool = False  # there are hits that the whole plan has not been checked against
    clearance: list[float] = field(default_factory=list)  # metres from each cell of the plan to the nearest hit
    planned_clearance: list[float] = field(default_factory=list)  # the same, when the plan was made
    checked_at: float = 0.0
    drawn_cells: int = 0


memory = Memory()


def step(robot: Robot) -> None:
    pose = memory.odometry.update(robot)
    min_clearance = robot.spec.radius + MARGIN
    if memory.grid is None:
        memory.grid = OccupancyGrid(cell_size=CELL_SIZE * robot.spec.radius, reach=robot.spec.radius + COMFORT)
    grid = memory.grid
    if grid.add(range_hits(robot, pose)):
        memory.is_unchecked = True
    if needs_new_plan(robot, grid, pose, min_clearance):
        plan = grid.plan(pose, robot.briefing.goal, min_clearance)
        if plan is None:
            robot.finish("there is no path: on its map, every way to the goal is shut or too narrow")
            return
        memory.plan, memory.is_unchecked = plan, False
        memory.clearance = grid.clearance(plan).tolist()
        memory.planned_clearance = memory.clearance.copy()
        memory.checked_at = robot.time
        robot.draw.path(plan, "green", name="plan")
    if len(grid.occupied) > REDRAW_GROWTH * memory.drawn_cells:  # a large map is not drawn again for every cell
        memory.drawn_cells = len(grid.occupied)
        robot.draw.cells(grid.occupied.values(), grid.cell_size, "red", name="map")
    follow_plan(robot, pose)
    robot.report_pose(pose)


def needs_new_plan(robot: Robot, grid: OccupancyGrid, pose: Pose, min_clearance: float) -> bool:
    """Whether the robot has strayed from its plan, or new hits have blocked or narrowed it."""
    if not memory.plan or pose.distance_to(memory.plan[0]) > MAX_STRAY * grid.cell_size:
        return True
    if not memory.is_unchecked:
        return False
    # Checking and planning are slow, so trouble further on can wait.
    is_recent = robot.time - memory.checked_at < PATIENCE
    if not is_recent:
        memory.checked_at, memory.is_unchecked = robot.time, False
    ahead = grid.clearance(memory.plan[:NEAR_CELLS] if is_recent else memory.plan).tolist()
    memory.clearance[: len(ahead)] = ahead
    for clearance, planned in zip(ahead, memory.planned_clearance, strict=False):
        if clearance < planned:
            is_narrowed = planned - clearance > MAX_CLEARANCE_LOSS and not is_recent
            if clearance < min_clearance or is_narrowed:
                return True
    return False


def follow_plan(robot: Robot, pose: Pose) -> None:
    """Drops the cells that the robot has passed, and steers at one a little further on."""
    plan = memory.plan
    while len(plan) > 1 and pose.distance_to(plan[1]) <= pose.distance_to(plan[0]):
        del plan[0]
        del memory.clearance[0]
        del memory.planned_clearance[0]

    # In a tight place it looks less far ahead, so that it cuts no corner, and it slows down.
    room = min(memory.clearance[:NEAR_CELLS]) - robot.spec.radius
    look_ahead = LOOK_AHEAD if room > TIGHT_ROOM else TIGHT_LOOK_AHEAD
    error = pose.bearing_to(plan[min(look_ahead, len(plan) - 1)])
    speed = robot.spec.max_speed * clamp(room / FULL_SPEED_ROOM, MIN_SPEED_SHARE, 1.0)
    speed *= clamp(1 - (error / TURN_ON_SPOT_ANGLE) ** 2, 0.0, 1.0)
    turn_rate = clamp(TURN_GAIN * error, -MAX_TURN_RATE, MAX_TURN_RATE)
    memory.ramp.drive(robot, speed, turn_rate, ACCELERATION)
    robot.state = "turning" if abs(error) > TURN_ON_SPOT_ANGLE else "following the plan"
