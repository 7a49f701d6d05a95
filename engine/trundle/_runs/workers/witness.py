"""Follows a job's run in the worker, and gathers what its result needs."""

import io
import time
from collections import deque

from msgspec.structs import replace

from trundle._core.frame import Frame
from trundle._runs.recording.timeline import Timeline
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import Job, JobResult
from trundle._scripts.game import COMMENT
from trundle._scripts.runtime.fingerprints import OWN

_LAST_LINES, _LONGEST_LINE = 20, 200
_MOST_NOTES = 10


class Witness:
    def __init__(self, job: Job, simulation: Simulation) -> None:
        self._job, self._simulation, self._started = job, simulation, time.perf_counter()
        self._own = [simulation.agents[robot] for robot in simulation.judge.side.robots]
        self._printed: deque[str] = deque(maxlen=_LAST_LINES)
        self.timeline = Timeline(simulation, is_coarse=True) if job.is_recorded else None

    def take_events(self) -> None:
        own = self._simulation.judge.side.robots
        for event in (self.timeline or self._simulation).take_events():
            if event.kind == "print" and event.robot in own and not event.text.startswith(COMMENT):
                self._printed.append(event.text)

    def result(self) -> JobResult:
        """Called once the simulation is closed."""
        job, simulation, judge = self._job, self._simulation, self._simulation.judge
        self.take_events()
        recording = io.BytesIO()
        if self.timeline:
            self.timeline.copy_to(recording)
        result = replace(simulation.result(), wall_time=time.perf_counter() - self._started)
        if (fault := simulation.halting_fault()) and job.is_preview:
            result = replace(result, reason=str(fault.without_folder()))
        notes = dict.fromkeys(note for agent in self._own for note in agent.connection.notes)
        files = {name: then for data in simulation.data_files.values() for name, then in data.depends_on().items()}
        return JobResult(
            result,
            None if job.is_preview else _bare(simulation.frame()),
            ranked_time=simulation.time_limit if judge.was_quit and result.time == simulation.time else None,
            others_faults=tuple(
                str(agent.fault) for agent in simulation.agents if agent.fault and agent not in self._own
            ),
            files_read=files | {OWN: ""} if job.homes else files,
            ranking=judge.state.ranking,
            sides=simulation.world.sides,
            notes=tuple(notes)[:_MOST_NOTES],
            printed=tuple(line[:_LONGEST_LINE] for line in self._printed if line not in notes),
            trace=fault.trace if fault and not fault.is_referees else (),
            recording=recording.getvalue() or None,
            mishap=next(filter(None, (data.mishap for data in simulation.data_files.values())), ""),
        )


def _bare(frame: Frame) -> Frame:
    robots = (replace(r, rays=(), sensed=(), drawings=(), readings={}, plots={}, estimate=None) for r in frame.robots)
    return replace(frame, robots=tuple(robots))
