"""The worker's own process. It reads jobs from standard input, and answers with progress and a result."""

import atexit
import gc
import math
import os
import queue
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from typing import IO

import msgspec

from trundle._core.errors import InputError, MisuseError
from trundle._core.geometry import Point
from trundle._formats.world import World
from trundle._runs.simulation import WITHOUT_A_TASK, Simulation
from trundle._runs.workers.follower import Follower
from trundle._runs.workers.job import TRACK_INTERVAL, Job, JobResult, Moment, Progress
from trundle._runs.workers.witness import Witness

_LENGTH = struct.Struct("<I")
_REPORT_EVERY = 0.08  # seconds of the wall clock
_FIRST_REPORT = 0.01  # so that a preview starts to appear at once
_SPACING = 0.015  # metres between the points of a path
_PREVIEW_NICENESS = 15
_LONGEST_PREVIEW = 900.0
_USED_UP = 113  # the exit status of a process that has done its one job

_worlds: dict[bytes, World] = {}
_follower = Follower()


def send(stream: IO[bytes], value: object) -> None:
    content = msgspec.msgpack.encode(value)
    stream.write(_LENGTH.pack(len(content)) + content)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """Reads one message. Returns None once the other process has gone."""
    if len(heading := stream.read(_LENGTH.size)) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(heading)
    return content if len(content := stream.read(length)) == length else None


def main(scratch: str) -> None:
    tempfile.tempdir = scratch  # which the parent removes, however this process ends
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for number in (0, 1, 2):  # so that nothing a script reads or prints gets between us
        os.dup2(nothing, number)
    # On Windows the old streams are tied to the console, and fail on anything else.
    sys.stdin = sys.__stdin__ = open(nothing, encoding="utf-8", closefd=False)  # type: ignore[misc]  # noqa: SIM115
    silence = open(nothing, "w", encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr = sys.__stdout__ = sys.__stderr__ = silence  # type: ignore[misc]
    import numpy.random  # noqa: F401  (once here, and not in each copy)

    gc.freeze()
    gc.set_threshold(20_000)
    # A graded run gets a process that no script has touched. Only Linux can safely copy one; elsewhere it is restarted.
    while sys.platform == "linux" and (child := os.fork()):
        if (status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != _USED_UP:
            os._exit(status if status >= 0 else 128 - status)
    try:
        _serve(requests, answers)
    finally:
        os._exit(1)


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    cancelled = threading.Event()

    def listen() -> None:
        while (request := receive(requests)) is not None:
            if job := msgspec.msgpack.decode(request, type=Job | None):
                cancelled.clear()
                jobs.put(job)
            else:
                cancelled.set()
        shutil.rmtree(tempfile.gettempdir(), ignore_errors=True)
        os._exit(0)  # with the parent gone, even in the middle of a run

    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(answers, Progress())
        job = jobs.get()
        (_explain if job.question else _run)(job, lambda progress: send(answers, progress), cancelled)
        if not job.is_preview:
            os._exit(_USED_UP)


def _run(job: Job, report: Callable[[Progress], None], cancelled: threading.Event) -> None:
    if job.is_preview:
        _yield_to_the_window()
    turns: Counter[int] = Counter()

    def on_turn(robot: int) -> None:
        turns[robot] += 1
        if (crash := (job.crashes or {}).get(robot)) and crash[0] <= turns[robot]:
            raise MisuseError(crash[1])
        report(Progress(turn=(robot, turns[robot])))

    try:
        subject, watch = None if job.is_preview or job.rival else 0, None if job.crashes is None else on_turn
        simulation = Simulation(
            job.package, _world_of(job), subject=subject, is_dry=job.is_preview, on_turn=watch, homes=job.homes
        )
    except InputError as error:
        report(Progress(finished=job.failed(str(error))))
        return
    simulation.time_limit = simulation.time_limit or WITHOUT_A_TASK
    witness = Witness(job, simulation)
    robots, run = [] if job.is_quiet else simulation.stage.robots, witness.timeline or simulation
    stride = math.ceil(TRACK_INTERVAL / simulation.dt - 1e-9)
    marked = [(-1.0, 0)] * len(robots)
    while not simulation.is_over and not cancelled.is_set():
        points: list[list[Point]] = [[] for _ in robots]
        stamps: list[list[tuple[float, int]]] = [[] for _ in robots]
        track: list[Moment] = []
        deadline = time.monotonic() + (_REPORT_EVERY if simulation.tick else _FIRST_REPORT)
        while not simulation.is_over and time.monotonic() < deadline and not cancelled.is_set():
            for index, chassis in enumerate(robots):
                distance, placings = marked[index]
                if chassis.distance >= distance + _SPACING or chassis.placings != placings:
                    marked[index] = (chassis.distance, chassis.placings)
                    points[index].append(chassis.pose.position)
                    stamps[index].append((simulation.time, chassis.placings))
            run.step()
            if witness.timeline:
                witness.take_events()
            if job.traced is not None and (simulation.tick % stride == 0 or simulation.is_over):
                track.append((simulation.time, *simulation.stage.robots[job.traced].pose))
        witness.take_events()
        poses = [robot.pose for robot in robots]
        report(Progress(simulation.time, simulation.judge.state.score, poses, points, track, stamps=stamps))
        if job.is_preview and simulation.time >= _LONGEST_PREVIEW:
            break
    simulation.close()
    if not job.is_preview:
        atexit._run_exitfuncs()  # those of libraries, such as logging's, since this process ends without them
    report(Progress(simulation.time, simulation.judge.state.score, simulation.poses(), finished=witness.result()))


def _explain(job: Job, report: Callable[[Progress], None], cancelled: threading.Event) -> None:
    assert job.question is not None
    try:
        simulation = _follower.answer(job.package, job.question, report, cancelled.is_set)
    except InputError as error:
        report(Progress(finished=job.failed(str(error))))
    else:
        report(Progress(simulation.time, finished=JobResult(simulation.result())))


def _world_of(job: Job) -> World | None:
    """The preview's is kept while its other seeds are run, since most saves change only a script."""
    if not job.is_preview or job.is_quiet:
        return None
    if (key := msgspec.msgpack.encode((job.package.files, job.package.seed))) not in _worlds:
        _worlds.clear()
        _worlds[key] = job.package.unpack()
    return _worlds[key]


def _yield_to_the_window() -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), subprocess.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(max(_PREVIEW_NICENESS - os.nice(0), 0))
