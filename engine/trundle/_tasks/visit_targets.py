"""Go from the start to a target and back, once for each of several targets. The first robot is judged."""

import math
from typing import Any

from trundle._core.frame import Drawing, Event, Verdict
from trundle._core.geometry import wrap_angle
from trundle._core.grid_search import shortest_path
from trundle._formats.tables import Count, RuleError
from trundle._formats.world import TaskTable, World
from trundle._tasks.base import GOAL_COLOR, Task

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

    def prepare(self) -> None:
        assert self.world.tiles is not None
        self._tiles = tiles = self.world.tiles
        self._home = self._cell = tiles.cell_at(self.world.robots[0].start)
        self._rims = {name: set(tiles.beside(name)) for name in tiles.targets}
        routes = {name: shortest_path(tiles.free, self._home, rim) for name, rim in self._rims.items()}
        self._steps = {name: len(route) - 1 for name, route in routes.items() if route}
        self._visited: list[str] = []
        self._reached: dict[str, bool] = {}  # on this trip, and whether it signalled there
        self._tiles_driven = 0
        self._moved_at = 0.0
        self.own |= dict.fromkeys(range(1, len(self.world.robots)), Verdict("done", "only the first robot is judged"))

    def briefing(self, robot: int) -> dict[str, Any]:
        return {"count": self.table.count}

    def signal(self, robot: int) -> None:
        if robot == 0:
            self._reached.update(dict.fromkeys(self._beside(), True))

    def judge(self) -> Verdict | None:
        chassis, tiles = self.stage.robots[0], self._tiles
        cell = tiles.cell_at(chassis.pose)
        # A tile counts once the robot is well onto it, so that wavering on an edge adds nothing.
        if cell != self._cell and chassis.pose.distance_to(tiles.centre(self._cell)) > 0.6 * tiles.size:
            self._tiles_driven += abs(cell[0] - self._cell[0]) + abs(cell[1] - self._cell[1])
            self._cell = cell
        for name in self._beside():
            self._reached.setdefault(name, False)
        if not chassis.is_still():
            self._moved_at = self.stage.time
        if cell != self._home or abs(wrap_angle(chassis.pose.heading - _SOUTH)) > _FACING:
            return None
        if self._reached and len(self._visited) < self.table.count:
            # A trip serves one target, however many it passes: where it signalled, or else the furthest.
            self._visited.append(max(self._reached, key=lambda name: (self._reached[name], self._steps.get(name, 0))))
            self._reached = {}
            self.events.append(Event(self.stage.time, "score", 0, f"target {self._visited[-1]}"))
        if len(self._visited) == self.table.count and self.stage.time - self._moved_at >= _STILL_FOR:
            return Verdict("success", f"{self.who(0)} visited {' and '.join(self._visited)}, and came home")
        return None

    def when_time_is_up(self) -> Verdict:
        return Verdict("timeout", f"time ran out after {self.score()}")

    def when_finished(self) -> Verdict | None:
        is_settling = self.stage.time - self._moved_at < _STILL_FOR
        return None if is_settling else Verdict("failure", f"the script finished after {self.score()}")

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

    def marks(self) -> tuple[Drawing, ...]:
        tiles = self._tiles
        done = tuple(tiles.centre(cell) for name in self._visited for cell in tiles.cells_of(name))
        return (Drawing("cells", (tiles.centre(self._home), *done), GOAL_COLOR, tiles.size),)

    def _beside(self) -> list[str]:
        return [name for name, rim in self._rims.items() if self._cell in rim and name not in self._visited]
