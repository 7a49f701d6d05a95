"""Finds out what a script did in the tick on show. A worker follows the live run's journal, and traces that tick."""

import threading
import time
import weakref
from typing import NamedTuple

from trundle._core.explanation import Explanation, Question
from trundle._runs.package import PackedRun
from trundle._runs.simulation import Simulation
from trundle._runs.workers.explainer import ask
from trundle._runs.workers.worker import Worker
from trundle._window.live.live_run import LiveRun

_INTERVAL = 0.25  # seconds between questions while the run plays
_PATIENCE = 0.3  # seconds for which an earlier answer stays on show, once the run has stopped somewhere else
_MOST_KEPT = 200
DIFFERS = "It ran differently the second time. Does it use a thread, a set's order or the computer's clock?"
WORKING = "Working out this moment…"


class _Moment(NamedTuple):
    run: "weakref.ref[Simulation]"  # a restart or a resume makes another
    robot: int
    tick: int


class Following:
    def __init__(self) -> None:
        self._worker = Worker()
        self._answers: dict[_Moment, Explanation | str] = {}
        self._latest: tuple[_Moment, Explanation | str] | None = None
        self._wanted: tuple[_Moment, PackedRun, Question] | None = None  # until it is answered
        self._news = threading.Event()
        self._thread: threading.Thread | None = None
        self._is_closed = False
        self._asked_at = self._right_at = 0.0

    def answer(self, run: LiveRun, robot: int) -> Explanation | str:
        """Of the robot's last tick before the frame on show, or else words that say why there is none."""
        moment, now = _moment_of(run, robot), time.monotonic()
        if moment.tick < 0:
            return "Nothing has run yet."
        if (answer := self._answers.get(moment)) is not None:
            self._right_at = now
        else:
            self._ask(moment, run, now)
            latest = self._latest
            self._right_at = now if run.running else self._right_at
            if latest is None or latest[0][:2] != moment[:2] or now > self._right_at + _PATIENCE:
                return WORKING
            answer = latest[1]
        is_same = isinstance(answer, str) or run.timeline.had_digest(answer.tick, answer.digest)
        return answer if is_same else DIFFERS

    def close(self) -> None:
        self._is_closed = True
        self._news.set()
        self._worker.close()
        if self._thread is not None:
            self._thread.join()

    def _ask(self, moment: _Moment, run: LiveRun, now: float) -> None:
        # A question about an earlier tick is on the way to this one, so it may as well be answered.
        is_on_the_way = (wanted := self._wanted) and wanted[0][:2] == moment[:2] and wanted[0].tick <= moment.tick
        if is_on_the_way or (run.running and now < self._asked_at + _INTERVAL):
            return
        simulation, self._asked_at = run.simulation, now
        journal = [entry for entry in simulation.journal if entry[0] <= moment.tick]
        self._wanted = (moment, simulation.package, Question(moment.robot, moment.tick * simulation.dt, journal))
        self._news.set()
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="trundle-following", daemon=True)
            self._thread.start()

    def _serve(self) -> None:
        while self._news.wait() and not self._is_closed:
            self._news.clear()
            if (wanted := self._wanted) is None:
                continue
            moment, package, question = wanted
            answer = ask(self._worker, package, question, self._news.is_set)
            if self._wanted is wanted and not self._news.is_set():
                self._answers = dict([*self._answers.items(), (moment, answer)][-_MOST_KEPT:])
                self._latest, self._wanted = (moment, answer), None


def _moment_of(run: LiveRun, robot: int) -> _Moment:
    simulation, frame = run.simulation, run.frame
    tick = frame.tick - 1
    if (fault := frame.robots[robot].fault) and fault.halted:  # then the tick that matters is the one that failed
        marks = (mark for mark in reversed(run.store.summary.marks) if mark.kind == "fault" and mark.robot == robot)
        tick = min(tick, next((round(mark.time / simulation.dt) for mark in marks if mark.time <= frame.time), tick))
    period = round(simulation.agents[robot].connection.dt / simulation.dt)
    return _Moment(weakref.ref(simulation), robot, tick // period * period)
