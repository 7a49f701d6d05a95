"""The whole run, simulated ahead in another process, and then on more seeds. Every edit starts it again."""

import threading
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from trundle._core.frame import Verdict
from trundle._core.geometry import Pose
from trundle._core.side import Side
from trundle._runs.package import PackedRun
from trundle._runs.ranking import Attempt, Merit, Tally, attempt_of
from trundle._runs.workers.job import Job, JobResult, Moment, Progress
from trundle._runs.workers.worker import Worker

SEEDS = range(20)


@dataclass(eq=False)
class Preview:
    """The paths and the outcome of a previewed run. They grow while the worker runs."""

    paths: list[NDArray[np.float64]] = field(default_factory=list)  # for each robot: x, y, time, and teleports so far
    ends: list[Pose] = field(default_factory=list)
    time: float = 0.0
    score: str = ""
    verdict: Verdict | None = None
    run: JobResult | None = None
    track: list[Moment] = field(default_factory=list)  # of the robot that is traced

    def outcome_of(self, robot: int) -> str:
        attempt = self.attempt_of(robot)
        return attempt.outcome if attempt else "running"

    def attempt_of(self, robot: int) -> Attempt | None:
        """That of the robot's side, once the run has ended."""
        if self.run is None:
            return None
        side = next((side for side in self.run.sides if robot in side.robots), Side((robot,)))
        attempt = attempt_of(self.run.result, side)._replace(time=self.run.attempt.time)
        return attempt._replace(outcome="error") if self.run.result.outcome == "error" else attempt

    def merit_of(self, robot: int) -> Merit:
        return _tally_of([self], robot).merit


@dataclass
class Sweep:
    """How the same scripts do on each of SEEDS."""

    package: PackedRun  # with the first of them
    runs: dict[int, Preview] = field(default_factory=dict)  # by seed; replaced, never changed, as it grows

    def tally(self, robot: int) -> tuple[int, int]:
        """How many have succeeded, and how many have ended."""
        tally = _tally_of(list(self.runs.values()), robot)
        return len(tally.successes), len(tally.attempts)

    def points(self, robot: int) -> float | None:
        return _tally_of(list(self.runs.values()), robot).points


def _tally_of(previews: list[Preview], robot: int) -> Tally:
    rank_by = next((preview.run.ranking for preview in previews if preview.run and preview.run.ranking), None)
    return Tally([attempt for preview in previews if (attempt := preview.attempt_of(robot))], rank_by)


class Previewer:
    """Runs previews in a worker. A thread talks to it, so that the window never waits."""

    def __init__(self) -> None:
        self.current: Preview | None = None
        self.previous: Preview | None = None
        self._seed: int | None = None
        self.sweep: Sweep | None = None
        self.previous_sweep: Sweep | None = None
        self._wanted: tuple[Job, Preview, Sweep | None] | None = None
        self._news = threading.Event()
        self._is_closed = False
        self._worker = Worker()
        self._thread: threading.Thread | None = None

    def request(
        self, package: PackedRun, *, keep_previous: bool = False, sweeps: bool = False, traced: int | None = None
    ) -> None:
        """Starts a new preview. With `keep_previous`, as while a slider moves, the comparison stays as it is."""
        if self.current is not None and self.current.verdict is not None and not keep_previous:
            self.previous = self.current
        if package.seed != self._seed:  # another seed is another world, with which nothing can be compared
            self.previous, self._seed = None, package.seed
        self.current = Preview()
        swept = replace(package, seed=SEEDS[0]) if sweeps else None
        if swept != (self.sweep and self.sweep.package):  # so that opening one of its seeds keeps it
            if self.sweep and self.sweep.runs and not keep_previous:
                self.previous_sweep = self.sweep
            self.sweep = Sweep(swept) if swept else None
        self._wanted = (Job(package, "", "", is_preview=True, traced=traced), self.current, self.sweep)
        self._news.set()
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="trundle-preview", daemon=True)
            self._thread.start()

    def clear(self) -> None:
        self.current = self.previous = self.sweep = self.previous_sweep = self._wanted = None
        self._news.set()

    def close(self) -> None:
        self._is_closed = True
        self.clear()
        self._worker.close()
        if self._thread is not None:
            self._thread.join()

    def _serve(self) -> None:
        while self._news.wait() and not self._is_closed:
            self._news.clear()
            if (wanted := self._wanted) is None:
                continue
            job, forecast, sweep = wanted
            if not self._run(job, forecast) or sweep is None:
                continue
            for seed in (seed for seed in SEEDS if seed not in sweep.runs):
                run = forecast if seed == job.package.seed else Preview()
                if run is not forecast and not self._run(replace(job.with_seed(seed), is_quiet=True), run):
                    break
                sweep.runs = sweep.runs | {seed: run}

    def _run(self, job: Job, forecast: Preview) -> bool:
        """Returns whether it got to the end."""
        run = self._worker.run(job, partial(_extend, forecast), self._news.is_set)
        if self._news.is_set():
            return False
        forecast.run, forecast.verdict = run, Verdict(run.result.outcome, run.result.reason)
        return True


def _extend(forecast: Preview, progress: Progress) -> None:
    forecast.track += progress.track
    forecast.ends, forecast.time, forecast.score = progress.poses, progress.time, progress.score
    if progress.points:
        earlier = forecast.paths or [np.empty((0, 4))] * len(progress.points)
        parts = zip(earlier, progress.points, progress.stamps, strict=True)
        forecast.paths = [np.vstack((old, np.hstack((new, stamps)))) if new else old for old, new, stamps in parts]
