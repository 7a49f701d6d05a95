"""Follow a line. With several robots, the first to finish wins."""

import itertools
import math
from dataclasses import dataclass, field
from typing import Any

from trundle._core.frame import Drawing, Event, Verdict
from trundle._core.geometry import Point, Pose
from trundle._formats.tables import Count, Length, Place, RuleError
from trundle._formats.track import Tape
from trundle._formats.world import RobotEntry, TaskTable, World
from trundle._tasks.base import GOAL_COLOR, Task
from trundle._tasks.lap_progress import FAINTEST_LINE, CheckpointProgress, LineProgress
from trundle._things.line import coverage_of


class LapsTable(TaskTable, frozen=True, kw_only=True):
    laps: Count = 1
    max_offset: Length = 0.1
    checkpoints: tuple[Place, ...] = ()


@dataclass
class _Runner:
    robot: int
    nose: Point
    progress: LineProgress | CheckpointProgress
    lap_ends: list[float] = field(default_factory=list)


class Laps(Task[LapsTable]):
    table_type = LapsTable

    @classmethod
    def check(cls, table: LapsTable, world: World) -> None:
        track, stops = world.track, table.checkpoints
        if track is None:
            raise RuleError("needs a [track] to lap. Add one, such as points = [[0, 0], [1, 0], [1, 1], [0, 1]].")
        if not track.closed and table.laps > 1:
            raise RuleError("asks for several laps of an open track. Set laps = 1, or close the track.", "laps")
        if isinstance(track, Tape):
            if stops:
                raise RuleError("needs checkpoints only on an image. Remove them.", "checkpoints")
        elif len(stops) < 2:
            raise RuleError("needs two or more checkpoints along a pictured line: checkpoints = [[x, y], [x, y]].")
        elif any(math.dist(a, b) <= 2 * table.max_offset for a, b in itertools.pairwise(stops)):
            raise RuleError(
                f"needs its checkpoints over {2 * table.max_offset:g} m apart: twice 'max_offset'.", "checkpoints"
            )
        if _runner(0, world.robots[0], table, world).progress.is_lost:
            raise RuleError("needs the robot to start on the line. Leave out its 'at' to have it put there.")

    def prepare(self) -> None:
        runners = [_runner(index, robot, self.table, self.world) for index, robot in enumerate(self.world.robots)]
        self._runners = [runner for runner in runners if not runner.progress.is_lost]
        self._leader = self._first = runners[0]
        self._start = _nose_pose(self.world.robots[0])

    def briefing(self, robot: int) -> dict[str, Any]:
        assert self.world.track is not None
        return {
            "laps": self.table.laps,
            "closed": self.world.track.closed,
            "line_width": self.world.track.width,
            "friction": self.world.arena.friction,
        }

    def judge(self) -> Verdict | None:
        for runner in self._runners.copy():
            progress, who = runner.progress, self.who(runner.robot)
            x, y = nose = self.stage.robots[runner.robot].pose.to_world(runner.nose)
            progress.update(nose)
            if progress.is_lost or self._is_off_the_picture(nose):
                self._runners.remove(runner)
                lap = len(runner.lap_ends) + 1
                self.rule_out(
                    runner.robot, f"{who} lost the line at ({x:.2f}, {y:.2f}), {progress.where()}, on lap {lap}"
                )
                if not self._runners:
                    return self.stop_others(self.own[runner.robot])
                continue
            is_ahead = progress.laps > self._leader.progress.laps or self._leader not in self._runners
            if is_ahead and runner.robot in self.judged:
                self._leader = runner
            if progress.laps >= len(runner.lap_ends) + 1:
                runner.lap_ends.append(self.stage.time)
                self.events.append(Event(self.stage.time, "score", runner.robot, f"lap {len(runner.lap_ends)}"))
                if len(runner.lap_ends) == self.table.laps:
                    return self.award(
                        [runner.robot], f"{who} finished {self.table.laps} lap{'s' * (self.table.laps > 1)}"
                    )
        return None

    def when_time_is_up(self) -> Verdict:
        return Verdict("timeout", f"time ran out {self._standing()}")

    def when_finished(self) -> Verdict:
        return Verdict("failure", f"the script finished {self._standing()}")

    def metrics(self) -> dict[str, Any]:
        times = [round(end - start, 9) for start, end in itertools.pairwise([0.0, *self._leader.lap_ends])]
        return {"lap_times": times, "progress": min(self._leader.progress.laps, self.table.laps)}

    def progress(self) -> float:
        return 10 * self._first.progress.laps

    def score(self) -> str:
        lap = min(len(self._leader.lap_ends) + 1, self.table.laps)
        return "   ".join(
            [f"lap {lap} of {self.table.laps}", *(f"{t:.2f} s" for t in self.metrics()["lap_times"][-3:])]
        )

    def marks(self) -> tuple[Drawing, ...]:
        gate = (self._start.to_world((0.0, 0.09)), self._start.to_world((0.0, -0.09)))
        rings = (Drawing("circle", (stop,), GOAL_COLOR, self.table.max_offset) for stop in self.table.checkpoints)
        return (Drawing("path", gate, GOAL_COLOR, 0.008), *rings)

    def _standing(self) -> str:
        return f"on lap {len(self._leader.lap_ends) + 1}, {self._leader.progress.where()}"

    def _is_off_the_picture(self, nose: Point) -> bool:
        if isinstance(self.world.track, Tape) or self.stage.tick % 5:
            return False
        return coverage_of(self.world.track, self.table.max_offset)(*nose) < FAINTEST_LINE


def _nose_pose(robot: RobotEntry) -> Pose:
    return Pose(*robot.start.to_world(robot.model.nose), robot.start.heading)


def _runner(index: int, robot: RobotEntry, table: LapsTable, world: World) -> _Runner:
    track, start = world.track, _nose_pose(robot)
    assert track is not None
    if isinstance(track, Tape):
        return _Runner(index, robot.model.nose, LineProgress(track, start, table.max_offset))
    return _Runner(index, robot.model.nose, CheckpointProgress(table.checkpoints, track, start, table.max_offset))
