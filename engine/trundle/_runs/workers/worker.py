"""Runs jobs in another process, so that a script that hangs or kills it costs only that run."""

import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec

from trundle._core.geometry import Point
from trundle._runs.workers.job import Job, JobResult, Progress
from trundle._runs.workers.worker_main import receive, send

_GRACE = 20.0  # seconds of silence beyond the script's own limit: time for a large library to load
_CANCEL_PATIENCE = 0.25  # seconds for the process to drop a run; one that is stuck in a script is replaced
_POLL = 0.01
_PATH_POINTS = 300
# Ctrl-C is for the parent to deal with. This comes before the slow imports, which it would break with a traceback.
_IGNORE_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"


class Worker:
    """One process that runs jobs. `run` is for one thread at a time. `close` may be called from another."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
        self._is_ready = self._is_closed = False

    def grade(self, job: Job) -> JobResult:
        """Runs a job to its end, and adds each robot's path to the result."""
        if job.refusal:
            return job.failed(job.refusal)
        # Runs repeat. So after a death it runs again, saying whose turn it is; and then with an error in its place.
        while True:
            reports: list[Progress] = []
            run = self.run(job, reports.append)
            robot, turn = next((report.turn for report in reversed(reports) if report.turn), (0, 0))
            if (reports and reports[-1].finished) or self._is_closed:
                break
            if job.crashes is None:
                job = msgspec.structs.replace(job, crashes={})  # it may also have been killed from outside
            elif turn and robot not in job.crashes:
                job = msgspec.structs.replace(job, crashes={**job.crashes, robot: (turn, run.result.reason)})
            else:
                break
        paths = [_thinned(parts) for parts in zip(*(report.points for report in reports if report.points), strict=True)]
        return msgspec.structs.replace(run, paths=tuple(paths) or ((),) * len(run.result.robots))

    def run(self, job: Job, on_progress: Callable[[Progress], None], cancelled: Callable[[], bool] = bool) -> JobResult:
        if not self._wait_until_ready() or cancelled():
            reason = "the worker's process did not start"
            return msgspec.structs.replace(job.failed(reason), mishap=f"{reason}. Free some memory and disk space.")
        self._send(job)
        self._is_ready, reached = False, 0.0
        patience = job.package.script_timeout and job.package.script_timeout + _GRACE
        silence, deadline = 0.0, None  # silence is counted in polls, so that a laptop's sleep is not blamed on a script
        while not self._is_closed and (not patience or silence < patience) and time.monotonic() < (deadline or 1e18):
            if deadline is None and cancelled():
                deadline = time.monotonic() + _CANCEL_PATIENCE
                self._send(None)
            try:
                progress = self._answers.get(timeout=_POLL)
            except queue.Empty:
                silence += _POLL
                continue
            if progress is None or progress == Progress():
                status = self._stop(is_ending=progress is None)
                return job.failed(f"the script ended its own process, with status {status}", reached)
            on_progress(progress)
            if progress.finished:
                return progress.finished
            silence, reached = 0.0, max(progress.time, reached)
        self._stop()
        return job.failed(f"the script hung for {patience:g} s in a call that cannot be interrupted", reached)

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _wait_until_ready(self) -> bool:
        has_started = False
        while not self._is_ready and not self._is_closed:
            if self._process is None:
                if has_started:
                    return False
                try:
                    self._start()
                except OSError:
                    return False
                has_started = True
            if self._answers.get() is None:
                self._stop()
            else:
                self._is_ready = True
        if self._is_closed:
            self._stop()
        return self._is_ready

    def _send(self, job: Job | None) -> None:
        with suppress(OSError, ValueError):  # if it has died, its answer says so
            if (process := self._process) is not None and process.stdin is not None:
                send(process.stdin, job)

    def _start(self) -> None:
        home = str(Path(__file__).resolve().parents[3])
        code = f"import sys; sys.path.append({home!r}); from trundle._runs.workers.worker_main import main"
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # there is a process for each core already
        self._scratch = tempfile.TemporaryDirectory(prefix="trundle-", ignore_cleanup_errors=True)
        # -P keeps a user's random.py in the current folder from being taken for the library's.
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"{_IGNORE_CTRL_C}; {code}; main({self._scratch.name!a})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )
        self._answers = answers = queue.SimpleQueue[Progress | None]()

        def listen() -> None:
            assert process.stdout is not None
            with process.stdout, suppress(msgspec.DecodeError):
                while (content := receive(process.stdout)) is not None:
                    answers.put(msgspec.msgpack.decode(content, type=Progress))
            answers.put(None)

        threading.Thread(target=listen, daemon=True).start()

    def _stop(self, is_ending: bool = False) -> int | None:
        """Ends the process and all that it started. Returns its exit status."""
        process, self._process, self._is_ready = self._process, None, False
        if process is None or process.stdin is None:
            return None
        with suppress(subprocess.TimeoutExpired):
            process.wait(1.0 if is_ending else 0)
        with suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        with suppress(OSError):
            process.stdin.close()
        status = process.wait()
        self._scratch.cleanup()
        return status


def _thinned(parts: tuple[list[Point], ...]) -> tuple[Point, ...]:
    points = [point for part in parts for point in part]
    return tuple((round(x, 3), round(y, 3)) for x, y in points[:: len(points) // _PATH_POINTS + 1])
