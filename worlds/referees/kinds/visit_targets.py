"""Drive to a tile beside a target, come back to the start, and face south. Then do the same for the next target.

Only the first robot is judged. Settings: count.
"""

import math
from dataclasses import dataclass, field

from trundle import Game
from trundle.control import shortest_path, wrap_angle

SOUTH = -math.pi / 2
FACING = math.radians(15)  # the most that the robot may face away from south, at home
STILL_FOR = 0.2  # seconds that it must rest at the end

Cell = tuple[int, int]


@dataclass
class Memory:
    count: int = 2  # of targets to visit
    home: Cell = (0, 0)
    cell: Cell = (0, 0)  # where the robot is
    rims: dict[str, set[Cell]] = field(default_factory=dict)  # the tiles beside each target
    steps: dict[str, int] = field(default_factory=dict)  # from home to each target
    visited: list[str] = field(default_factory=list)
    reached: dict[str, bool] = field(default_factory=dict)  # on this trip, and whether it signalled there
    tiles_driven: int = 0
    moved_at: float = 0.0
    rewarded: float = 0.0


memory = Memory()


def step(game: Game) -> None:
    if game.time == 0:
        start(game)
        return
    robot, tiles = game.robots[0], game.tile_map
    if robot.signal is not None:
        memory.reached.update(dict.fromkeys(targets_beside(), True))
    cell = tiles.cell_at(robot.pose)
    # A tile counts once the robot is well onto it, so that wavering on an edge adds nothing.
    if cell != memory.cell and robot.pose.distance_to(tiles.centre(memory.cell)) > 0.6 * tiles.size:
        memory.tiles_driven += abs(cell[0] - memory.cell[0]) + abs(cell[1] - memory.cell[1])
        memory.cell = cell
        show_figures(game)
    for name in targets_beside():
        memory.reached.setdefault(name, False)
    if not robot.is_still:
        memory.moved_at = game.time
    if cell == memory.home and abs(wrap_angle(robot.pose.heading - SOUTH)) <= FACING:
        at_home(game)

    progress = len(memory.visited) + (0.5 if memory.reached else 0.0)
    if progress != memory.rewarded:
        game.reward(progress - memory.rewarded)
        memory.rewarded = progress


def time_up(game: Game) -> None:
    game.time_out(f"time ran out after {game.score}")


def all_finished(game: Game) -> None:
    if game.time - memory.moved_at >= STILL_FOR:
        game.fail(f"the script finished after {game.score}")


def start(game: Game) -> None:
    tiles = game.tile_map
    memory.count = game.settings.get("count", memory.count)
    memory.home = memory.cell = tiles.cell_at(game.robots[0].start)
    memory.rims = {name: set(tiles.beside(name)) for name in tiles.targets}
    routes = {name: shortest_path(tiles.free, memory.home, rim) for name, rim in memory.rims.items()}
    memory.steps = {name: len(route) - 1 for name, route in routes.items() if route}
    for robot in game.robots:
        robot.tell(count=memory.count)
    for robot in game.robots[1:]:
        robot.end("only the first robot is judged")
    show_figures(game)
    draw_visited(game)


def at_home(game: Game) -> None:
    robot, visited = game.robots[0], memory.visited
    if memory.reached and len(visited) < memory.count:
        # A trip serves one target, however many it passes: where it signalled, or else the furthest.
        visited.append(max(memory.reached, key=lambda name: (memory.reached[name], memory.steps.get(name, 0))))
        memory.reached = {}
        game.announce(f"target {visited[-1]}", robot)
        show_figures(game)
        draw_visited(game)
    if len(visited) == memory.count and game.time - memory.moved_at >= STILL_FOR:
        who = robot.name if len(game.robots) > 1 else "the robot"
        game.succeed(f"{who} visited {' and '.join(visited)}, and came home")


def targets_beside() -> list[str]:
    return [name for name, rim in memory.rims.items() if memory.cell in rim and name not in memory.visited]


def show_figures(game: Game) -> None:
    game.metrics.update(
        visited=len(memory.visited),
        targets=list(memory.visited),
        tiles_driven=memory.tiles_driven,
        fewest_tiles=2 * sum(sorted(memory.steps.values())[: memory.count]),
    )
    game.score = f"{len(memory.visited)} of {memory.count} targets, {memory.tiles_driven} tiles"


def draw_visited(game: Game) -> None:
    tiles = game.tile_map
    cells = [memory.home, *(cell for name in memory.visited for cell in tiles.cells_of(name))]
    game.draw.cells(map(tiles.centre, cells), tiles.size, "green", name="visited")
