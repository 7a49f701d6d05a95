"""In a worker, runs a run again as far as one tick, and explains that tick."""

import math
import time
from collections.abc import Callable

from msgspec.structs import replace

from trundle._core.explanation import Explanation, Question
from trundle._runs.package import PackedRun
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import Progress
from trundle._scripts.host import Script

_REPORT_EVERY = 0.5  # seconds of the wall clock, so that the parent knows that it is alive


class Follower:
    """It keeps its run, so that a question about a later tick costs only the ticks in between."""

    def __init__(self) -> None:
        self._simulation: Simulation | None = None

    def answer(
        self, package: PackedRun, question: Question, report: Callable[[Progress], None], cancelled: Callable[[], bool]
    ) -> Simulation:
        """It reports twice: before and after it calls the script's `__repr__` methods, which may hang."""
        simulation = self._simulation or self._start(package)
        period = round(simulation.agents[question.robot].connection.dt / simulation.dt)
        tick = max(math.floor(question.time / simulation.dt + 1e-6), 0) // period * period
        while True:
            if not _leads_to(simulation, package, question, tick):
                simulation = self._start(package)
            self._run_to(simulation, tick, question, report, cancelled)
            if cancelled():
                return simulation
            if not (simulation.tick and _has_ended(simulation, question)):
                break
            tick = (simulation.tick - 1) // period * period  # its last
        script = simulation.scripts[question.robot]
        if not isinstance(script, Script):
            return simulation
        at = simulation.time
        script.watch_next_tick()
        simulation.step()
        connection = simulation.agents[question.robot].connection
        by_side = dict(zip(connection.model.sides, connection.powers, strict=True))
        powers = tuple(float(by_side[side]) for side in (0, 1) if side in by_side)

        def tell(explanation: Explanation) -> None:
            explanation = replace(explanation, time=round(at, 9), tick=simulation.tick, digest=simulation.digest)
            report(Progress(simulation.time, explanation=replace(explanation, powers=powers)))

        script.explain(tell)
        return simulation

    def _start(self, package: PackedRun) -> Simulation:
        if self._simulation is not None:
            self._simulation.close(discard=True)
        self._simulation = None
        self._simulation = Simulation(package, is_dry=True, closes_itself=False)
        return self._simulation

    def _run_to(
        self,
        simulation: Simulation,
        tick: int,
        question: Question,
        report: Callable[[Progress], None],
        cancelled: Callable[[], bool],
    ) -> None:
        journal, due = question.journal, time.monotonic() + _REPORT_EVERY
        while True:
            while len(simulation.journal) < len(journal) and journal[len(simulation.journal)][0] <= simulation.tick:
                simulation.apply(journal[len(simulation.journal)][1])
            if simulation.tick >= tick or _has_ended(simulation, question) or cancelled():
                return
            simulation.step()
            simulation.take_events()
            if time.monotonic() > due:
                due = time.monotonic() + _REPORT_EVERY
                report(Progress(simulation.time))


def _leads_to(simulation: Simulation, package: PackedRun, question: Question, tick: int) -> bool:
    """Whether stepping on from here reaches the tick that is asked about."""
    done = len(simulation.journal)
    is_same = simulation.package == package and question.journal[:done] == simulation.journal
    return is_same and simulation.tick <= tick and all(at >= simulation.tick for at, _ in question.journal[done:])


def _has_ended(simulation: Simulation, question: Question) -> bool:
    """After a script's error, only a later save can have made the run go on."""
    if simulation.verdict is not None:
        return True
    is_halted = simulation.agents[question.robot].fault is not None
    return is_halted and len(simulation.journal) == len(question.journal)
