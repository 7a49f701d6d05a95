"""A simulation against the wall clock: pausing, speed, reloading and filming. It draws nothing."""

import math
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from trundle._errors import InputError
from trundle._frame import Event, Fault
from trundle._inputs import Input
from trundle._render.gif import GifRecorder
from trundle._render.trails import Trails
from trundle._scripting.watcher import ScriptWatcher
from trundle._simulation.setup import RunSetup

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, math.inf)
STEPPING_BUDGET = 0.025  # seconds between two pictures, so that the window answers at any speed
LONGEST_CATCH_UP = 0.1  # seconds; after a longer stall the run carries on from where it was


class LiveRun:
    def __init__(self, setup: RunSetup, notify: Callable[[str], None]) -> None:
        self.speed = 1.0
        self.paused = False
        self.recorder: GifRecorder | None = None
        self._notify = notify
        self._paused_by_fault = False
        self.start(setup)

    def start(self, setup: RunSetup) -> None:
        """Reads everything afresh. If that raises InputError, the present run is untouched."""
        simulation = setup.start()
        self.stop_gif()
        self.setup, self.simulation = setup, simulation
        self.trails = Trails()
        self.trails.record(simulation.poses())
        self._watcher = ScriptWatcher(simulation.sources)
        self._owed = 0.0
        self._halts: dict[int, Fault] = {}
        self._read_events()
        self._refresh()

    @property
    def running(self) -> bool:
        return not self.paused and self.simulation.verdict is None

    def apply(self, change: Input) -> None:
        self.simulation.apply(change)
        self._read_events()
        self._refresh()

    def toggle_pause(self) -> None:
        self.paused, self._paused_by_fault = not self.paused, False

    def step_once(self) -> None:
        self.paused = True
        self._step()
        self._refresh()

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]

    def advance(self, elapsed: float) -> None:
        """Takes up saved scripts, then simulates what `elapsed` seconds of the wall clock are worth."""
        for revision in self._watcher.poll():
            self.apply(revision)
        if not self.running:
            return
        dt, deadline = self.simulation.dt, time.perf_counter() + STEPPING_BUDGET
        self._owed += math.inf if self.speed == math.inf else min(elapsed, LONGEST_CATCH_UP) * self.speed
        while self._owed >= dt and self.running:
            self._step()
            self._owed -= dt
            if time.perf_counter() > deadline:
                break
        self._owed = min(self._owed, dt)
        self._refresh()

    def start_gif(self, recorder: GifRecorder) -> None:
        self.recorder = recorder
        self._film()

    def stop_gif(self) -> None:
        if self.recorder:
            self._film(last=True)

    def _film(self, last: bool = False) -> None:
        assert self.recorder
        recorder = self.recorder
        try:
            recorder.add(self.simulation.frame())
            if last:
                self.recorder = None
                recorder.close()
                self._notify(f"Saved {recorder.path.name}")
                print(f"Saved {recorder.path}", flush=True)
        except (OSError, InputError) as error:
            self.recorder = None
            self._notify(f"Could not write {recorder.path.name}: {error}")
            with suppress(OSError, InputError):
                recorder.close()

    def _step(self) -> None:
        simulation = self.simulation
        simulation.step()
        self.trails.record(simulation.poses())
        if self._read_events():
            self._refresh()
        if self.recorder and (simulation.verdict or self.recorder.wants(simulation.time)):
            self._film(last=simulation.verdict is not None)

    def _read_events(self) -> bool:
        """Passes on what the user should hear of. True if a script went wrong."""
        events = self.simulation.take_events()
        for event in events:
            _echo(event)
            if event.kind == "reload":
                self._notify(f"Reloaded {self.simulation.scenery.robots[event.robot].controller}")
        return any(event.kind == "fault" for event in events)

    def _refresh(self) -> None:
        """Takes a new frame; pauses when a script halts, and resumes when the last halt is mended."""
        self.frame = self.simulation.frame()
        faults = enumerate(robot.fault for robot in self.frame.robots)
        halts = {index: fault for index, fault in faults if fault and fault.halted}
        if halts.keys() - self._halts.keys():
            self._paused_by_fault |= not self.paused
            self.paused = True
        elif not halts and self._paused_by_fault:
            self.paused = self._paused_by_fault = False
        self._halts = halts


def _echo(event: Event) -> None:
    stream = {"print": sys.stdout, "fault": sys.stderr}.get(event.kind)
    if stream:
        # A terminal that cannot show a character, or a pipe that has closed, must not end the run.
        encoding = stream.encoding or "utf-8"
        with suppress(OSError):
            print(event.text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
