"""Go from the start to a target and back, once for each of several targets. The first robot is judged."""

import math
from typing import Any

from trundle._core.geometry import wrap_angle
from trundle._core.grid_search import shortest_path
from trundle._formats.tables import Count, RuleError
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import Task

_SOUTH = -math.pi / 2
_FACING = math.radians(15)
_STILL_FOR = 0.2  # seconds


class VisitTargetsTable(TaskTable, frozen=True, kw_only=True):
    count: Count = 2


class VisitTargets(Task[VisitTargetsTable]):
    table_type = VisitTargetsTable

    @classmethod
    def check(cls, table: VisitTargetsTable, world: World) -> None:
        if world.tiles is None:
            raise RuleError("needs a [tiles] map with targets. Add one, such as random = {}.")
        if len(world.tiles.targets) < table.count:
            message = f"asks for {table.count} targets, and the map has {len(world.tiles.targets)}."
            raise RuleError(f"{message} Lower 'count', or mark more with the digits 1 to 9.", "count")
        if world.tiles.start is None:
            raise RuleError("needs a start on the map. Mark one tile with S.")

    def start(self) -> None:
        self._tiles = tiles = self.game.tile_map
        self._robot, *others = self.game.robots
        self._home = self._cell = tiles.cell_at(self._robot.start)
        self._rims = {name: set(tiles.beside(name)) for name in tiles.targets}
        routes = {name: shortest_path(tiles.free, self._home, rim) for name, rim in self._rims.items()}
        self._steps = {name: len(route) - 1 for name, route in routes.items() if route}
        self._visited: list[str] = []
        self._reached: dict[str, bool] = {}  # on this trip, and whether it signalled there
        self._tiles_driven = 0
        self._moved_at = 0.0
        for robot in self.game.robots:
            robot.tell(count=self.table.count)
        for robot in others:
            robot.end("only the first robot is judged")
        self._draw()

    def tick(self) -> None:
        game, robot, tiles = self.game, self._robot, self._tiles
        if robot.signal is not None:
            self._reached.update(dict.fromkeys(self._beside(), True))
        cell = tiles.cell_at(robot.pose)
        # A tile counts once the robot is well onto it, so that wavering on an edge adds nothing.
        if cell != self._cell and robot.pose.distance_to(tiles.centre(self._cell)) > 0.6 * tiles.size:
            self._tiles_driven += abs(cell[0] - self._cell[0]) + abs(cell[1] - self._cell[1])
            self._cell = cell
        for name in self._beside():
            self._reached.setdefault(name, False)
        if not robot.is_still:
            self._moved_at = self.game.time
        if cell != self._home or abs(wrap_angle(robot.pose.heading - _SOUTH)) > _FACING:
            return
        if self._reached and len(self._visited) < self.table.count:
            # A trip serves one target, however many it passes: where it signalled, or else the furthest.
            self._visited.append(max(self._reached, key=lambda name: (self._reached[name], self._steps.get(name, 0))))
            self._reached = {}
            game.announce(f"target {self._visited[-1]}", robot)
            self._draw()
        if len(self._visited) == self.table.count and self.game.time - self._moved_at >= _STILL_FOR:
            game.succeed(f"{self.who(robot)} visited {' and '.join(self._visited)}, and came home")

    def time_up(self) -> None:
        self.game.time_out(f"time ran out after {self.score()}")

    def all_finished(self) -> None:
        if self.game.time - self._moved_at >= _STILL_FOR:
            self.game.fail(f"the script finished after {self.score()}")

    def metrics(self) -> dict[str, Any]:
        return {
            "visited": len(self._visited),
            "targets": list(self._visited),
            "tiles_driven": self._tiles_driven,
            "fewest_tiles": 2 * sum(sorted(self._steps.values())[: self.table.count]),
        }

    def progress(self) -> float:
        return len(self._visited) + 0.5 * bool(self._reached)

    def score(self) -> str:
        return f"{len(self._visited)} of {self.table.count} targets, {self._tiles_driven} tiles"

    def _draw(self) -> None:
        tiles = self._tiles
        done = tuple(tiles.centre(cell) for name in self._visited for cell in tiles.cells_of(name))
        self.game.draw.cells((tiles.centre(self._home), *done), tiles.size, "green", name="visited")

    def _beside(self) -> list[str]:
        return [name for name, rim in self._rims.items() if self._cell in rim and name not in self._visited]
