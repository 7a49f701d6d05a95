"""The whole run, simulated ahead in another process, and started again on every edit."""

import threading
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from trundle._core.frame import Outcome, Verdict
from trundle._core.geometry import Pose
from trundle._runs.package import PackedRun
from trundle._runs.workers.job import Job, Progress
from trundle._runs.workers.worker import Worker


@dataclass
class Preview:
    """The paths and the outcome of a previewed run. They grow while the worker runs."""

    paths: list[NDArray[np.float64]] = field(default_factory=list)  # for each robot
    ends: list[Pose] = field(default_factory=list)
    time: float = 0.0
    score: str = ""
    verdict: Verdict | None = None
    outcomes: list[Outcome | None] = field(default_factory=list)  # each robot's own

    def outcome_of(self, robot: int) -> str:
        if self.verdict is None:
            return "running"
        own = self.outcomes[robot] if robot < len(self.outcomes) else None
        return own if own and self.verdict.outcome != "error" else self.verdict.outcome


class Previewer:
    """Runs previews in a worker. A thread talks to it, so that the window never waits."""

    def __init__(self) -> None:
        self.current: Preview | None = None
        self.previous: Preview | None = None
        self._wanted: tuple[PackedRun, Preview] | None = None
        self._news = threading.Event()
        self._is_closed = False
        self._worker = Worker()
        self._thread: threading.Thread | None = None

    def request(self, package: PackedRun, *, keep_previous: bool = False) -> None:
        """Starts a new preview. With `keep_previous`, as while a slider moves, the comparison stays as it is."""
        if self.current is not None and self.current.verdict is not None and not keep_previous:
            self.previous = self.current
        self.current = Preview()
        self._wanted = (package, self.current)
        self._news.set()
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="trundle-preview", daemon=True)
            self._thread.start()

    def clear(self) -> None:
        self.current = self.previous = self._wanted = None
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
            if (wanted := self._wanted) is not None:
                package, forecast = wanted
                job = Job(package, "", "", is_preview=True)
                result = self._worker.run(job, partial(_extend, forecast), self._news.is_set).result
                if not self._news.is_set():
                    forecast.outcomes = [robot.outcome for robot in result.robots]
                    forecast.verdict = Verdict(result.outcome, result.reason)


def _extend(forecast: Preview, progress: Progress) -> None:
    forecast.ends, forecast.time, forecast.score = progress.poses, progress.time, progress.score
    if progress.points:
        earlier = forecast.paths or [np.empty((0, 2))] * len(progress.points)
        parts = zip(earlier, progress.points, strict=True)
        forecast.paths = [np.concatenate((old, new)) if new else old for old, new in parts]
