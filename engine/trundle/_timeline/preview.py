"""The whole run, simulated ahead in another process, and started again on every edit."""

import gc
import multiprocessing
import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trundle._errors import InputError
from trundle._frame import Verdict
from trundle._geometry import Point, Pose
from trundle._simulation.package import Package
from trundle._simulation.simulation import WITHOUT_A_TASK, Simulation

if TYPE_CHECKING:
    from multiprocessing.process import BaseProcess

_LONGEST = 900.0
_REPORT_EVERY = 0.08  # seconds of the wall clock
_PATIENCE = 0.25  # seconds for a worker to drop a run; one that is stuck in a script is replaced
_SPACING = 0.015  # metres between the points of a path


@dataclass
class Forecast:
    """It grows while the worker runs."""

    paths: list[NDArray[np.float64]] = field(default_factory=list)  # for each robot
    ends: list[Pose] = field(default_factory=list)
    time: float = 0.0
    score: str = ""
    verdict: Verdict | None = None


class Previewer:
    """A thread does all the talking, so that the window never waits for the worker."""

    def __init__(self) -> None:
        self.current: Forecast | None = None
        self.previous: Forecast | None = None
        self._wanted: tuple[Package, Forecast] | None = None
        self._news = threading.Event()
        self._is_closed = False
        self._worker: tuple[BaseProcess, Any] | None = None
        self._thread: threading.Thread | None = None

    def request(self, package: Package, *, keep_previous: bool = False) -> None:
        """`keep_previous` is for a slider on the move, which should be compared with where it began."""
        if self.current is not None and self.current.verdict is not None and not keep_previous:
            self.previous = self.current
        self.current = Forecast()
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
        if self._thread is not None:
            self._thread.join()

    def _serve(self) -> None:
        while self._news.wait() and not self._is_closed:
            self._news.clear()
            if (job := self._wanted) is not None:
                try:
                    self._run(*job)
                except (EOFError, OSError):
                    job[1].verdict = Verdict("error", "the script ended the preview's process")
                    self._stop_worker()
        self._stop_worker()

    def _run(self, package: Package, forecast: Forecast) -> None:
        pipe = self._ready_pipe()
        if self._news.is_set():
            return
        pipe.send(package)
        deadline = None
        while deadline is None or time.monotonic() < deadline:
            if deadline is None and self._news.is_set():
                deadline = time.monotonic() + _PATIENCE
                pipe.send(None)
            if pipe.poll(0.01):
                points, forecast.ends, forecast.time, forecast.score, verdict = pipe.recv()
                earlier = forecast.paths or [np.empty((0, 2))] * len(points)
                forecast.paths = [np.vstack((old, *new)) for old, new in zip(earlier, points, strict=True)]
                if verdict is not None:
                    forecast.verdict = verdict if deadline is None else None
                    return
        self._stop_worker()

    def _ready_pipe(self) -> Any:
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._worker = (process, ours)
            while not ours.poll(0.01) and not self._is_closed:
                pass
            if not self._is_closed:
                ours.recv()
        return self._worker[1]

    def _stop_worker(self) -> None:
        if self._worker is not None:
            (process, pipe), self._worker = self._worker, None
            process.kill()
            process.join()
            pipe.close()


def _work(pipe: Any) -> None:
    silence = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(silence, stream)
    with suppress(EOFError, OSError, KeyboardInterrupt):
        gc.freeze()
        gc.set_threshold(20_000)
        pipe.send("ready")
        while True:
            if (package := pipe.recv()) is not None:
                _forecast(package, pipe)


def _forecast(package: Package, pipe: Any) -> None:
    try:
        simulation = Simulation(package)
    except InputError as error:
        pipe.send(([], [], 0.0, "", Verdict("error", str(error))))
        return
    simulation.time_limit = simulation.time_limit or WITHOUT_A_TASK
    robots = simulation.stage.robots
    marked = [-1.0] * len(robots)
    verdict = None
    while verdict is None:
        points: list[list[Point]] = [[] for _ in robots]
        deadline = time.monotonic() + _REPORT_EVERY
        while not simulation.is_over and time.monotonic() < deadline:
            for index, chassis in enumerate(robots):
                if chassis.distance >= marked[index] + _SPACING:
                    marked[index] = chassis.distance
                    points[index].append(chassis.pose.position)
            simulation.step()
        simulation.take_events()
        if fault := simulation.halting_fault():
            verdict = Verdict("error", str(fault.without_folder()))
        elif pipe.poll() or simulation.time >= _LONGEST:
            verdict = Verdict("done", "the preview stops here")
        pipe.send(
            (points, simulation.poses(), simulation.time, simulation.score, verdict := simulation.verdict or verdict)
        )
    simulation.close()
