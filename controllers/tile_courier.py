"""Visits the nearest targets of a tile map by the shortest routes, on its encoders alone, and comes home after each.

A* finds each route. The route is then straightened to have fewer turns, and driven from corner to corner.
"""

import math
from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import Navigator, TileMap, shortest_path

SPEED = param(0.26, 0.05, 0.3)  # m/s
APPROACH_SPEED = param(0.12, 0.05, 0.3)  # m/s over the last tile before a target
PAUSE = 0.5  # seconds at each target
SOUTH = -math.pi / 2  # radians; the heading that it parks with
ROUTE_WIDTH = 0.02  # metres, as drawn

Cell = tuple[int, int]  # column and row


@dataclass
class Memory:
    visited: list[str] = field(default_factory=list)


memory = Memory()


async def run(robot: Robot) -> None:
    tiles = robot.briefing.tile_map
    home = tiles.cell_at(robot.briefing.start)
    # The navigator steers by the difference between the encoders, which makes up for the weak left motor.
    navigator = Navigator(robot)

    for target in choose_targets(robot, tiles, home):
        if target in memory.visited:
            continue
        robot.draw.cells(map(tiles.centre, tiles.cells_of(target)), tiles.size, "red", name="target")
        robot.state = f"to target {target}"
        await follow(robot, navigator, tiles.beside(target), slow_finish=True)
        robot.signal(f"target {target}")
        await robot.wait(PAUSE)

        robot.draw.clear("target")
        robot.state = "going home"
        await follow(robot, navigator, [home], slow_finish=False)
        await navigator.turn_to(SOUTH)
        memory.visited.append(target)
    robot.finish("" if len(memory.visited) == robot.briefing.count else "no other target can be reached")


def choose_targets(robot: Robot, tiles: TileMap, home: Cell) -> list[str]:
    """As many targets as the task asks for, those with the shortest routes first."""
    steps = {}
    for target in tiles.targets:
        route = shortest_path(tiles.free, home, tiles.beside(target))
        if route:
            steps[target] = len(route)
        else:
            print(f"Target {target} cannot be reached, so it is passed over.")
    nearest_first = sorted(steps, key=lambda target: steps[target])
    return nearest_first[: robot.briefing.count]


async def follow(robot: Robot, navigator: Navigator, goals: list[Cell], slow_finish: bool) -> None:
    """Drives to the nearest of some tiles, in runs of whole tiles and quarter turns."""
    tiles = robot.briefing.tile_map
    route = shortest_path(tiles.free, tiles.cell_at(navigator.pose), goals) or []
    corners = [tiles.centre(cell) for cell in corners_of(straightened(route, tiles))]
    robot.draw.path([navigator.pose, *corners], "teal", width=ROUTE_WIDTH, name="route")
    for corner in corners:
        navigator.speed = SPEED
        await navigator.face(corner)
        move = navigator.move_to(corner)
        navigator.start(move)
        while not move.is_over:
            if slow_finish and corner == corners[-1] and navigator.pose.distance_to(corner) < tiles.size:
                navigator.speed = APPROACH_SPEED
            robot.report_pose(navigator.pose)
            await robot.tick()
        if move.status == "stalled":
            robot.finish("something that is not on the map is in the way")


def straightened(route: list[Cell], tiles: TileMap) -> list[Cell]:
    """An equally short route with fewer turns: wherever an L of free tiles can replace a staircase, it does."""
    route = list(route)
    first = 0
    while first < len(route) - 2:
        for last in range(len(route) - 1, first, -1):  # the longest replacement is tried first
            shortcut = free_l_shape(route[first], route[last], tiles)
            if shortcut:
                route[first : last + 1] = shortcut
                break
        first = last
    return route


def free_l_shape(start: Cell, end: Cell, tiles: TileMap) -> list[Cell] | None:
    """A route over free tiles with at most one turn, if there is one."""
    (start_column, start_row), (end_column, end_row) = start, end
    for corner in ((start_column, end_row), (end_column, start_row)):
        cells = [start, *straight_run(start, corner), *straight_run(corner, end)]
        if all(tiles.is_free(cell) for cell in cells):
            return cells
    return None


def straight_run(start: Cell, end: Cell) -> list[Cell]:
    """The cells after `start`, up to and including `end`. The two must share a row or a column."""
    column, row = start
    columns, rows = end[0] - column, end[1] - row
    count = abs(columns) + abs(rows)
    return [(column + columns * i // count, row + rows * i // count) for i in range(1, count + 1)]


def corners_of(route: list[Cell]) -> list[Cell]:
    """Where each straight run ends."""
    bends = []
    for i in range(1, len(route) - 1):
        before, after = route[i - 1], route[i + 1]
        if before[0] != after[0] and before[1] != after[1]:  # they share neither a column nor a row
            bends.append(route[i])
    if len(route) > 1:
        bends.append(route[-1])
    return bends
