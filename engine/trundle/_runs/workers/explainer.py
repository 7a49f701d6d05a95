"""Asks a worker what a script did in one tick. The run itself is never traced, so it cannot be disturbed."""

import time
from collections.abc import Callable

from trundle._core.explanation import Explanation, Question
from trundle._runs.package import PackedRun
from trundle._runs.workers.job import Job, Progress
from trundle._runs.workers.worker import Worker

_REPR_PATIENCE = 2.0  # seconds for the second answer, which a `__repr__` that cannot be interrupted holds up


def ask(
    worker: Worker, package: PackedRun, question: Question, cancelled: Callable[[], bool] = bool
) -> Explanation | str:
    """Returns the explanation, or why there is none."""
    answers: list[tuple[Explanation, float]] = []

    def take(progress: Progress) -> None:
        if progress.explanation is not None:
            answers.append((progress.explanation, time.monotonic() + _REPR_PATIENCE))

    job = Job(package, "", "", is_preview=True, question=question)
    run = worker.run(job, take, lambda: cancelled() or bool(answers and time.monotonic() > answers[0][1]))
    return answers[-1][0] if answers else run.result.reason
