"""Visits the nearest targets of a tile map by the shortest routes, on its encoders alone, and comes home after each."""

import math
from dataclasses import dataclass, field

from trundle import Robot, param
from trundle.control import Navigator, TileMap, shortest_path

SPEED = param(0.26, 0.05, 0.3)  # m/s
APPROACH_SPEED = param(0.12, 0.05, 0.3)  # over the last tile before a target
SOUTH = -math.pi / 2

Cell = tuple[int, int]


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
        await robot.wait(0.5)

        robot.draw.clear("target")
        robot.state = "going home"
        await follow(robot, navigator, [home], slow_finish=False)
        await navigator.turn_to(SOUTH)
        memory.visited.append(target)
    robot.finish("" if len(memory.visited) == robot.briefing.count else "no other target can be reached")


def choose_targets(robot: Robot, tiles: TileMap, home: Cell) -> list[str]:
    steps = {}
    for target in tiles.targets:
        if route := shortest_path(tiles.free, home, tiles.beside(target)):
            steps[target] = len(route)
        else:
            print(f"Target {target} cannot be reached, so it is passed over.")
    return sorted(steps, key=lambda target: steps[target])[: robot.briefing.count]


async def follow(robot: Robot, navigator: Navigator, goals: list[Cell], slow_finish: bool) -> None:
    """Drives to the nearest of some tiles, in runs of whole tiles and quarter turns."""
    tiles = robot.briefing.tile_map
    route = shortest_path(tiles.free, tiles.cell_at(navigator.pose), goals) or []
    corners = [tiles.centre(cell) for cell in corners_of(straightened(route, tiles))]
    robot.draw.path([navigator.pose, *corners], "teal", width=0.02, name="route")
    for corner in corners:
        navigator.speed = SPEED
        await navigator.face(corner)
        navigator.start(move := navigator.move_to(corner))
        while not move.is_over:
            if slow_finish and corner == corners[-1] and navigator.pose.distance_to(corner) < tiles.size:
                navigator.speed = APPROACH_SPEED
            robot.report_pose(navigator.pose)
            await robot.tick()
        if move.status == "stalled":
            robot.finish("something that is not on the map is in the way")


def straightened(route: list[Cell], tiles: TileMap) -> list[Cell]:
    """An equally short route with fewer turns: wherever an L of free tiles can replace a staircase, it does."""
    route, first = list(route), 0
    while first < len(route) - 2:
        for last in range(len(route) - 1, first, -1):
            (ax, ay), (bx, by) = route[first], route[last]
            elbows = [line(route[first], knee) + line(knee, route[last])[1:] for knee in ((ax, by), (bx, ay))]
            if elbow := next((cells for cells in elbows if all(map(tiles.is_free, cells))), None):
                route[first : last + 1] = elbow
                break
        first = last
    return route


def line(a: Cell, b: Cell) -> list[Cell]:
    count = abs(b[0] - a[0]) + abs(b[1] - a[1])
    return [a, *((a[0] + (b[0] - a[0]) * i // count, a[1] + (b[1] - a[1]) * i // count) for i in range(1, count + 1))]


def corners_of(route: list[Cell]) -> list[Cell]:
    """Where each straight run ends."""
    bends = [b for a, b, c in zip(route, route[1:], route[2:], strict=False) if a[0] != c[0] and a[1] != c[1]]
    return bends + route[1:][-1:]
