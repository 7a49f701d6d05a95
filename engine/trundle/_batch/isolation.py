"""Runs a job in a process of its own, so that a script that hangs or kills it costs only that run."""

import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import msgspec

from trundle._batch.job import Finished, Job
from trundle._batch.worker import receive, send

_GRACE = 20.0  # seconds of silence beyond the script's own limit: time for a large library to load
# It is for the parent to deal with. This comes before the slow imports, which it would break with a traceback.
_IGNORE_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"
_ENDED = "the script ended its own process"


class Isolated:
    """The process is kept from job to job, because starting one takes longer than many a run."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._is_closed = False

    def run(self, job: Job) -> Finished:
        run = self._attempt(job)
        # A process can be killed from outside too. Runs repeat, so a script that did it will do it again.
        return self._attempt(job) if run.result.reason.startswith(_ENDED) and not self._is_closed else run

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _attempt(self, job: Job) -> Finished:
        process = self._process if self._process and self._process.poll() is None else self._start()
        assert process.stdin is not None
        patience, time = job.package.script_timeout and job.package.script_timeout + _GRACE, 0.0
        try:
            with suppress(OSError):  # if it has died, its answer says so
                send(process.stdin, job)
            while not self._is_closed and (content := self._answers.get(timeout=patience or None)) is not None:
                answer: Finished | float = msgspec.msgpack.decode(content, type=Finished | float)
                if isinstance(answer, Finished):
                    return answer
                time = answer
            self._stop()
            return job.failed(f"{_ENDED}, with status {process.returncode}", time)
        except queue.Empty:
            self._stop()
            return job.failed(f"the script hung for {patience:g} s in a call that cannot be interrupted", time)

    def _start(self) -> subprocess.Popen[bytes]:
        self._stop()
        home = str(Path(__file__).resolve().parents[2])
        # -P keeps a user's random.py in the current folder from being taken for the library's.
        code = f"{_IGNORE_CTRL_C}; import sys; sys.path.append({home!r}); import trundle._batch.worker as w; w.main()"
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # there is a process for each core already
        pipe = subprocess.PIPE
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-c", code], stdin=pipe, stdout=pipe, env=environment
        )
        self._answers = queue.SimpleQueue()
        answers = self._answers

        def listen() -> None:
            assert process.stdout is not None
            with process.stdout:
                while (content := receive(process.stdout)) is not None:
                    answers.put(content)
            answers.put(None)

        threading.Thread(target=listen, daemon=True).start()
        return process

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None and process.stdin is not None:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()
