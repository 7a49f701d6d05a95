"""A micromouse: it searches a maze by flood fill, searches its way back, and then runs the best route that it knows.

The flood gives each cell its number of steps from the target, as if every unseen wall were absent. The mouse always
moves to a lower number, and floods again when it finds a wall. For the fast run, every unseen wall counts as present.

It knows where it is from its encoders and its gyro. Their errors add up, but walls stand only on the lines of the grid:
so every range reading that ends near a line says how far the estimate is off, even where there are only posts.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from trundle import Pose, Robot, param
from trundle.control import clamp, wrap_angle

SEARCH_SPEED = param(0.4, 0.1, 0.7)  # m/s
FAST_SPEED = param(2.0, 0.3, 2.8)  # m/s on the straights of the fast run
CORNER_SPEED = param(0.7, 0.2, 1.2)  # m/s in its corners
ACCELERATION = param(4.0, 1.0, 9.0)  # m/s²
CREEP_SPEED = 0.05  # m/s over the last millimetres before a stop
SPIN_RATE = 8.0  # rad/s, on the spot
AIM_TOLERANCE = 0.02  # radians, at which a turn on the spot ends
LEAD_TIME = 0.02  # seconds by which a corner is begun and ended early, because the motors lag
HEADING_GAIN = 20.0  # rad/s for each radian off course
OFFSET_GAIN = 5.0  # radians of course for each metre beside the path; more makes it weave at speed
TURN_RATE_GAIN = 1.0  # rad/s added for each rad/s that the gyro finds missing

CALIBRATION_TIME = 1.0  # seconds at rest, to measure the gyro's bias
MATCH_DISTANCE = 0.03  # metres; a reading that ends this near a wall's place is taken to be of that wall
SQUARE_ON = 0.97  # the cosine of the angle within which a ray meets a face squarely
POSITION_TRUST = 0.08  # the share of a reading's error by which the position is corrected
HEADING_TRUST = 1.0  # radians of correction for each metre of correction sideways
SCALE_TRUST = 0.2  # the change in the wheels' scale for each metre of correction forward
CELL_REACH = 0.65  # cells from a cell's centre; a reading that ends nearer has met one of its walls

SLANT_LEFT, FRONT, SLANT_RIGHT = 1, 2, 3  # range sensors
STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))  # a direction is 0 to 3: east, north, west, south
QUARTER = math.pi / 2
WALL_COLOR, VALUE_COLOR, ROUTE_COLOR = "#27324a", "#6b7488", "#ffe08a"
ROUTE_WIDTH = 0.03  # metres, as drawn

Cell = tuple[int, int]  # column and row, from the south-west corner


@dataclass
class Memory:
    pose: Pose = field(default_factory=Pose)
    ticks: int = 0  # of both encoders together
    gyro_bias: float = 0.0  # rad/s
    wheel_scale: float = 1.0  # true distance over nominal distance
    speed: float = 0.0  # m/s, as last commanded
    walls: dict[tuple[Cell, int], bool] = field(default_factory=dict)  # for each side of a cell seen: is it a wall?
    labels: dict[Cell, int] = field(default_factory=dict)  # the flood values on show
    trips: int = 0  # how many are done


memory = Memory()


async def run(robot: Robot) -> None:
    start, goals = robot.briefing.start_cell, robot.briefing.goal_cells
    trips = [("searching", search, goals), ("coming back", search, [start]), ("fast run", sprint, goals)]
    await get_ready(robot)
    for state, travel, targets in trips[memory.trips :]:
        robot.state = state
        if not await travel(robot, targets):
            break
        memory.trips += 1
    robot.finish("" if memory.trips else "there is no way to the goal")


async def get_ready(robot: Robot) -> None:
    """Measures the gyro's bias, and looks all round from the middle of this cell. A save may leave it anywhere."""
    rates: list[float] = []
    while len(rates) * robot.dt < CALIBRATION_TIME:
        drive(robot, max(memory.speed - ACCELERATION * robot.dt, 0.0), 0.0)  # a skid would fool the encoders
        await tick(robot)
        rates.append(robot.read_gyro())
    memory.gyro_bias = statistics.median(rates)
    if not memory.walls:
        memory.pose = robot.briefing.start

    cell = cell_at(robot, memory.pose)
    middle = centre(robot, cell)
    if memory.pose.distance_to(middle) > MATCH_DISTANCE / 2:
        await spin(robot, math.atan2(middle[1] - memory.pose.y, middle[0] - memory.pose.x))
        await follow(robot, Pose(*middle, memory.pose.heading), SEARCH_SPEED, 0.0)
    for direction in (2, 3, 0, 1):
        await spin(robot, direction * QUARTER)
        look(robot, cell, {FRONT: direction})


async def search(robot: Robot, targets: list[Cell]) -> bool:
    """Goes to a target, if there is a way. It decides at each cell's edge, and so stops only in a dead end."""
    cell, direction = cell_at(robot, memory.pose), round(memory.pose.heading / QUARTER) % 4
    values = flood(robot, targets, is_hopeful=True)
    is_resting = True
    while values.get(cell):
        way = downhill(values, cell, direction, is_hopeful=True)
        turn = (way - direction + 1) % 4 - 1  # quarters to the left
        if turn == 2:
            await follow(robot, place(robot, cell, direction), SEARCH_SPEED, 0.0)
        if turn == 2 or is_resting:
            await spin(robot, way * QUARTER)
            turn, is_resting = 0, False
        await follow(robot, place(robot, cell, way, 0.5), SEARCH_SPEED, SEARCH_SPEED, turn)
        cell, direction = beside(cell, way), way
        if look(robot, cell, {SLANT_LEFT: (way + 1) % 4, FRONT: way, SLANT_RIGHT: (way - 1) % 4}):
            values = flood(robot, targets, is_hopeful=True)
    await follow(robot, place(robot, cell, direction), SEARCH_SPEED, 0.0)
    return cell in targets


async def sprint(robot: Robot, targets: list[Cell]) -> bool:
    """Runs to a target through openings that it has seen, and slows only for the corners."""
    values = flood(robot, targets, is_hopeful=False)
    cell = cell_at(robot, memory.pose)
    direction = downhill(values, cell, 0, is_hopeful=False) if values[cell] else 0
    await spin(robot, direction * QUARTER)
    while values[cell]:
        way = downhill(values, cell, direction, is_hopeful=False)
        if turn := (way - direction + 1) % 4 - 1:
            await follow(robot, place(robot, cell, direction, -0.5), FAST_SPEED, CORNER_SPEED)
            await follow(robot, place(robot, cell, way, 0.5), CORNER_SPEED, CORNER_SPEED, turn)
        cell, direction = beside(cell, way), way
    await follow(robot, place(robot, cell, direction), FAST_SPEED, 0.0)
    return True


# The map


def look(robot: Robot, cell: Cell, sides: dict[int, int]) -> bool:
    """Notes the side of a cell that each of some sensors points at. Returns whether it found a new wall."""
    distances, middle, is_news = robot.read_distances(), centre(robot, cell), False
    for index, side in sides.items():
        sensor = robot.spec.proximity_sensors[index]
        x, y = memory.pose.to_world(sensor.pose.to_world((distances[index], 0.0)))
        is_near = max(abs(x - middle[0]), abs(y - middle[1])) < CELL_REACH * robot.briefing.cell_size
        is_wall = is_near and distances[index] < sensor.range
        if (cell, side) not in memory.walls:
            memory.walls[cell, side] = memory.walls[beside(cell, side), (side + 2) % 4] = is_wall
            is_news |= is_wall
    return is_news


def flood(robot: Robot, targets: list[Cell], is_hopeful: bool) -> dict[Cell, int]:
    """Steps to the nearest target from each cell that has a way there, by breadth-first search."""
    columns, rows = robot.briefing.maze_size
    values, queue = dict.fromkeys(targets, 0), list(targets)
    for cell in queue:
        for side in range(4):
            if not memory.walls.get((cell, side), not is_hopeful):
                near = beside(cell, side)
                if near not in values and 0 <= near[0] < columns and 0 <= near[1] < rows:
                    values[near] = values[cell] + 1
                    queue.append(near)
    show(robot, values, is_hopeful)
    return values


def downhill(values: dict[Cell, int], cell: Cell, direction: int, is_hopeful: bool) -> int:
    """The direction of the lowest neighbour. Straight on wins a tie."""
    sides = [(direction + turn) % 4 for turn in (0, 1, -1, 2)]
    ways = [side for side in sides if not memory.walls.get((cell, side), not is_hopeful)]
    return min(ways, key=lambda way: values.get(beside(cell, way), math.inf))


def beside(cell: Cell, direction: int) -> Cell:
    return cell[0] + STEPS[direction][0], cell[1] + STEPS[direction][1]


def centre(robot: Robot, cell: tuple[float, float]) -> tuple[float, float]:
    (columns, rows), size = robot.briefing.maze_size, robot.briefing.cell_size
    return (cell[0] + 0.5 - columns / 2) * size, (cell[1] + 0.5 - rows / 2) * size


def cell_at(robot: Robot, pose: Pose) -> Cell:
    (columns, rows), size = robot.briefing.maze_size, robot.briefing.cell_size
    return math.floor(pose.x / size + columns / 2), math.floor(pose.y / size + rows / 2)


def place(robot: Robot, cell: Cell, direction: int, ahead: float = 0.0) -> Pose:
    """The pose that faces a direction, so many cells ahead of a cell's centre: 0.5 is on its edge."""
    east, north = STEPS[direction]
    return Pose(*centre(robot, (cell[0] + east * ahead, cell[1] + north * ahead)), direction * QUARTER)


# Driving


async def follow(robot: Robot, end: Pose, top_speed: float, end_speed: float, turn: int = 0) -> None:
    """Drives to `end` along a line, or along a quarter circle round a post: `turn` is 1 for left and -1 for right."""
    radius = robot.briefing.cell_size / 2
    while True:
        ahead, offset = end.to_local(memory.pose.position)
        remaining, course = -ahead, end.heading
        if turn:
            angle = math.atan2(-ahead, radius - turn * offset)  # still to go round the post
            offset = turn * (radius - math.hypot(ahead, radius - turn * offset))
            remaining, course = angle * radius, end.heading - turn * angle
        if remaining <= end_speed * LEAD_TIME:
            break
        room = max(remaining - 2 * LEAD_TIME * memory.speed, 0.0)
        braking = max(math.sqrt(end_speed**2 + 2 * ACCELERATION * room), CREEP_SPEED)
        speed = min(top_speed, braking, memory.speed + ACCELERATION * robot.dt)
        error = wrap_angle(course - OFFSET_GAIN * offset - memory.pose.heading)
        drive(robot, speed, turn * speed / radius + HEADING_GAIN * error)
        await tick(robot)
    if not end_speed:
        drive(robot, 0.0, 0.0)


async def spin(robot: Robot, heading: float) -> None:
    while abs(error := wrap_angle(heading - memory.pose.heading)) > AIM_TOLERANCE:
        drive(robot, 0.0, clamp(HEADING_GAIN * error, -SPIN_RATE, SPIN_RATE))
        await tick(robot)


def drive(robot: Robot, speed: float, turn_rate: float) -> None:
    """The two motors are never quite alike, so the gyro holds the turn rate."""
    memory.speed = speed
    missing = turn_rate - robot.read_gyro() if turn_rate else 0.0
    robot.drive(speed, turn_rate + TURN_RATE_GAIN * missing)


# Knowing where it is


async def tick(robot: Robot) -> None:
    """Waits a tick, and moves the pose on by dead reckoning. Then nudges it, so that the readings end on walls."""
    await robot.tick()
    ticks, spec = sum(robot.read_wheel_encoders()), robot.spec
    turns = (ticks - memory.ticks) / 2 / spec.sensors_of("encoders")[0].ticks_per_turn
    forward = turns * math.tau * spec.wheel_radius * memory.wheel_scale
    turn = (robot.read_gyro() - memory.gyro_bias) * robot.dt
    x, y, heading = memory.pose
    cos, sin = math.cos(heading + turn / 2), math.sin(heading + turn / 2)
    pose = Pose(x + forward * cos, y + forward * sin, heading + turn)

    east, north = wall_error(robot, pose)
    east, north = POSITION_TRUST * east, POSITION_TRUST * north
    if memory.speed:
        # Always being nudged to one side means that the heading is wrong; forward, that the wheels are larger.
        turn += HEADING_TRUST * (north * cos - east * sin)
        memory.wheel_scale += SCALE_TRUST * (east * cos + north * sin)
    memory.pose, memory.ticks = Pose(pose.x + east, pose.y + north, wrap_angle(heading + turn)), ticks


def wall_error(robot: Robot, pose: Pose) -> tuple[float, float]:
    """Metres east and north from where the readings end to the nearest faces that walls could have, summed."""
    briefing, east, north = robot.briefing, 0.0, 0.0
    (columns, rows), size, half_wall = briefing.maze_size, briefing.cell_size, briefing.wall_thickness / 2
    for sensor, distance in zip(robot.spec.proximity_sensors, robot.read_distances(), strict=True):
        if sensor.min_range < distance < sensor.range:
            x, y = pose.to_world((sensor.x, sensor.y))
            cos, sin = math.cos(pose.heading + sensor.heading), math.sin(pose.heading + sensor.heading)
            to_x = math.remainder(columns * size / 2 - math.copysign(half_wall, cos) - x - distance * cos, size)
            to_y = math.remainder(rows * size / 2 - math.copysign(half_wall, sin) - y - distance * sin, size)
            is_x, is_y = abs(to_x) < MATCH_DISTANCE, abs(to_y) < MATCH_DISTANCE
            if is_x == is_y:  # it could be either face, unless the ray is square to one of them
                is_x, is_y = abs(cos) > SQUARE_ON, abs(sin) > SQUARE_ON
            east, north = east + is_x * to_x, north + is_y * to_y
    return east, north


# Showing


def show(robot: Robot, values: dict[Cell, int], is_hopeful: bool) -> None:
    """Draws the route that it means to take, the flood values that have changed, and the walls that it knows."""
    route, direction = [cell_at(robot, memory.pose)], round(memory.pose.heading / QUARTER)
    while values.get(route[-1]):
        direction = downhill(values, route[-1], direction, is_hopeful)
        route.append(beside(route[-1], direction))
    robot.draw.path([centre(robot, cell) for cell in route], ROUTE_COLOR, width=ROUTE_WIDTH, name="route")
    for cell in sorted(values.keys() | memory.labels.keys()):
        if cell not in values:
            robot.draw.clear(f"value {cell}")
        elif values[cell] != memory.labels.get(cell):
            robot.draw.text(centre(robot, cell), values[cell], VALUE_COLOR, name=f"value {cell}")
    memory.labels = values
    for posts in wall_strokes():
        corners = [centre(robot, (column + 0.5, row + 0.5)) for column, row in posts]
        robot.draw.path(corners, WALL_COLOR, width=1.3 * robot.briefing.wall_thickness)


def wall_strokes() -> Iterator[list[Cell]]:
    """Each group of joined walls as one stroke from post to post, which is far quicker to draw than a line for each."""
    links = defaultdict(list)  # a post is named by the cell to its south-west
    for (cell, side), is_wall in memory.walls.items():
        if is_wall and side < 2:
            links[cell].append(other := beside(cell, 3 - side))
            links[other].append(cell)
    for first in filter(links.get, links):
        stroke, trail = [], [first]
        while trail:
            stroke.append(post := trail.pop())
            if links[post]:
                trail += [post, links[post].pop()]
                links[trail[-1]].remove(post)
        yield stroke
