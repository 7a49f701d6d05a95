"""Runs a simulation in real time, records it for rewinding, and keeps its preview up to date."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from trundle._core.errors import InputError
from trundle._core.frame import Event, Fault, Frame
from trundle._core.inputs import HandBack, Input, ParamValue, Revise, ScriptSource, Tune
from trundle._formats.world import World
from trundle._runs.package import PackedRun
from trundle._runs.recording.timeline import Timeline
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._runs.simulation import Simulation
from trundle._runs.workers.preview import Previewer
from trundle._window.input.layout import name_of
from trundle._window.live.playback import LONGEST_CATCH_UP, Playback
from trundle._window.live.script_watcher import ScriptWatcher

_FROM_THE_TOP = "\nIt starts from its top, with the robot where it is. {} puts the robot back."
NOTE = ": note: "
STEPPING_BUDGET = 0.025  # seconds of stepping per frame at most, so that the window stays responsive


class Slider(NamedTuple):
    """One that has been moved."""

    robot: int | None  # None for the referee
    name: str
    default: ParamValue  # the script's own, at that time
    value: ParamValue


class LiveRun(Playback):
    def __init__(
        self, setup: RunSetup, notify: Callable[[str], None], record: Path | None = None, sliders: Iterable[Slider] = ()
    ) -> None:
        super().__init__(notify)
        self.preview = Previewer()
        self.is_previewing = False
        self.on_resumed: Callable[[], None] = lambda: None
        self.catching_up: float | None = None  # progress of a resume, from 0 to 1
        self._record = record
        self._has_told_failure = False
        self._previewed: PackedRun | None = None
        self._paused_by_fault = False
        package, world = setup.pack()
        self._begin(setup, world, *_start(setup, package, world, sliders))

    @property
    def simulation(self) -> Simulation:
        return self.timeline.simulation

    @property
    def end(self) -> float:
        return self.simulation.time

    @property
    def running(self) -> bool:
        return not self.paused and (self.cursor is not None or self.simulation.verdict is None)

    def start(self, setup: RunSetup) -> None:
        """Starts a new run from the files, and keeps the slider values. After an InputError, the old run goes on."""
        packed = setup.pack()
        self.simulation.close()  # first, because the new run may read what this one saves as it ends
        self._read_events()
        started = _start(setup, *packed, sliders_of(self.simulation))
        self.stop_gif()
        self.go_on_filming(math.inf)
        self.timeline.close()
        self._begin(setup, packed[1], *started)

    def _begin(self, setup: RunSetup, world: World, simulation: Simulation, sliders: list[Tune]) -> None:
        self.setup, self.world_as_read = setup, world
        self.timeline: Timeline = Timeline(simulation, self._record)
        self.store, self.cursor = self.timeline.store, None
        self._watcher = ScriptWatcher(simulation.scripts)
        self._backlog = 0.0  # simulated seconds that are due, but not yet stepped
        self._halts: dict[int, Fault] = {}
        self.must_restart = False  # a program that had ended has been changed, or the world's layout has
        self._resuming: Iterator[float] | None = None
        self.catching_up = None
        for slider in sliders:
            self.timeline.apply(slider)
        self._read_events()
        self._refresh()
        self._update_preview(if_changed=True)  # a plain reset must keep the earlier preview for comparison

    def apply(self, *changes: Input, is_sliding: bool = False) -> None:
        edited = [self.simulation.scripts[change.robot] for change in changes if isinstance(change, Revise | Tune)]
        # A lesson is judged from its start, so there a program that starts again takes the robot back with it.
        is_lesson = bool(self.simulation.world.player_hints)
        ended = [each for each in edited if each and (each.has_ended or (is_lesson and each.starts_again))]
        ended *= self.cursor is None
        for change in changes:
            self.timeline.apply(change)
        self.must_restart |= any(script.fault is None for script in ended) or self.simulation.judge.rules.needs_new_run
        self._read_events()
        self._refresh()
        if any(isinstance(change, Tune) for change in changes):
            self._update_preview(keep_previous=is_sliding)
        elif any(isinstance(change, Revise) for change in changes):
            self._update_preview(if_changed=True)

    def toggle_preview(self) -> None:
        self.is_previewing = not self.is_previewing
        self._update_preview()

    def _update_preview(
        self, keep_previous: bool = False, if_changed: bool = False, saved: Mapping[int, ScriptSource] = {}
    ) -> None:
        simulation = self.simulation
        if not self.is_previewing or not any(simulation.sources) or KEYBOARD in self.setup.chosen.values():
            self._previewed = None
            self.preview.clear()
            return
        sources = tuple(saved.get(index, source) for index, source in enumerate(simulation.sources))
        params = tuple(
            given | {name: script.params[name] for name in script.tuned if name in script.params} if script else {}
            for given, script in zip(simulation.package.params, simulation.scripts, strict=True)
        )
        package = msgspec.structs.replace(simulation.package, sources=sources, params=params)
        if not if_changed or package != self._previewed:
            self._previewed = package
            self.preview.request(package, keep_previous=keep_previous, sweeps=simulation.world.task is not None)

    def toggle_pause(self) -> None:
        self.paused, self._paused_by_fault = not self.paused, False

    def seek(self, time: float) -> None:
        self.timeline.store_frame()
        self._resuming = self.catching_up = None
        self._paused_by_fault = False
        super().seek(time)

    def step_once(self) -> None:
        if self.cursor is not None:
            super().step_once()
            return
        self.paused = True
        if not self._reopen_scripts():
            self._step()
        self._refresh()

    def resume_here(self) -> None:
        """Discards everything after the frame shown, and continues from it with the current scripts and values."""
        if self.cursor is not None:
            self.stop_gif()
            self.go_on_filming(math.inf)
            self.paused, self.catching_up, self._resuming = True, 0.0, self.timeline.resume_from(self.index)

    def advance(self, elapsed: float) -> None:
        """Reloads saved scripts, then advances the run by `elapsed` seconds of real time."""
        if revisions := self._watcher.poll():
            self.apply(*revisions)
        if saved := self._watcher.take_saved():  # the preview need not wait until the live run has loaded them
            self._update_preview(saved=saved)
        self._tell_failure()
        # To keep real time, a world with long and costly ticks needs room for a second one in some pictures.
        budget = min(self.simulation.dt, 2 * STEPPING_BUDGET) if self.speed == 1 else 0.0
        deadline = time.perf_counter() + max(budget, STEPPING_BUDGET)
        if self._resuming is not None:
            self._catch_up(self._resuming, deadline)
        elif self.cursor is not None:
            super().advance(elapsed)
        elif self.running and not self._reopen_scripts():
            dt, tick = self.simulation.dt, self.simulation.tick
            self._backlog += math.inf if self.speed == math.inf else min(elapsed, LONGEST_CATCH_UP) * self.speed
            while self._backlog >= dt and self.running and time.perf_counter() < deadline:
                self._step()
                self._backlog -= dt
            self._backlog = min(self._backlog, dt)
            # A crowd's frame is costly, so it is not made between ticks, nor again if the timeline has just made it.
            if self.simulation.tick != tick:
                stored = self.store.newest
                self._refresh(stored if stored and stored.tick == self.simulation.tick else None)

    def close(self) -> None:
        super().close()
        self.preview.close()
        for event in self.timeline.close():
            _echo(event)
        self._tell_failure()

    def _tell_failure(self) -> None:
        if self._record and self.store.failure and not self._has_told_failure:
            self._has_told_failure = True
            self.notify(str(self.store.failure))
            _echo(Event(self.end, "fault", 0, str(self.store.failure)))

    def _reopen_scripts(self) -> bool:
        """Replays the journal if a failed reset has closed the scripts. Returns whether that was needed."""
        if is_needed := self.simulation.is_closed and self.simulation.verdict is None:
            self.timeline.store_frame()
            self._resuming = self.timeline.resume_from(len(self.store) - 1)
        return is_needed

    def _catch_up(self, resuming: Iterator[float], deadline: float) -> None:
        for self.catching_up in resuming:
            if time.perf_counter() > deadline:
                return
        self._resuming = self.catching_up = self.cursor = None
        self.paused, self._halts = False, {}
        for index, robot in enumerate(self.simulation.frame().robots):
            if robot.manual:
                self.timeline.apply(HandBack(index))  # the keys that were held then are not held now
        self._read_events()
        self._refresh()
        self.on_resumed()

    def _reach_end(self) -> None:
        self.cursor = None
        self._refresh()
        if self.frame.verdict:
            self.stop_gif()

    def _step(self) -> None:
        self.timeline.step()
        simulation = self.simulation
        if self._read_events():
            self._refresh()
        if self.recorder and (simulation.verdict or self.recorder.wants(simulation.time)):
            self._add_to_gif(simulation.frame(), last=simulation.verdict is not None)

    def _read_events(self) -> bool:
        """Prints new events and announces reloads. Returns True if a script failed."""
        events = self.timeline.take_events()
        faults: set[str] = set()
        for event in events:
            if event.kind == "fault":
                if event.text in faults:
                    continue  # robots that share a script fail together
                faults.add(event.text)
            _echo(event)
            if event.kind == "reload":
                script = self.simulation.scripts[event.robot]
                is_midway = event.time and script and script.starts_again and not self.must_restart
                self.notify(f"Reloaded {event.text}" + _FROM_THE_TOP.format(name_of("R")) * bool(is_midway))
            elif event.kind == "print" and NOTE in event.text and self._is_note(event):
                self.notify(event.text.replace(NOTE, ": ", 1))
        return bool(faults)

    def _is_note(self, event: Event) -> bool:
        """Whether it is Trundle's own advice, and not something that a script has printed."""
        connections = [*(agent.connection for agent in self.simulation.agents), self.simulation.judge.connection]
        return event.text in connections[event.robot].notes

    def _refresh(self, frame: Frame | None = None) -> None:
        """Updates the frame. Pauses when a script halts, and resumes when all halted scripts are fixed."""
        if self.must_restart:
            return
        self.present = frame or self.simulation.frame()
        if self.cursor is None:
            self.frame = self.present
        faults = enumerate(self.present.faults)
        halts = {index: fault for index, fault in faults if fault and fault.halted}
        if halts.keys() - self._halts.keys():
            self._paused_by_fault |= not self.paused
            self.paused = True
        elif not halts and self._paused_by_fault:
            self.paused = self._paused_by_fault = False
        self._halts = halts


def _start(
    setup: RunSetup, package: PackedRun, world: World, sliders: Iterable[Slider]
) -> tuple[Simulation, list[Tune]]:
    simulation = setup.start_from(package, world)
    moves = list(moves_for(sliders, simulation))
    # A referee sets the game up before any input can reach it, so it must start with its sliders' values.
    if rules := {move.name: move.value for move in moves if move.robot == len(simulation.agents)}:
        simulation.close(discard=True)
        params = (*package.params[:-1], package.params[-1] | rules)
        try:
            simulation = setup.start_from(msgspec.structs.replace(package, params=params), world)
        except InputError:  # a value is out of its new range
            simulation = setup.start_from(package, world)
    return simulation, moves


def sliders_of(simulation: Simulation) -> list[Slider]:
    return [
        Slider(None if script is simulation.referee else index, name, *move)
        for index, script in enumerate(simulation.scripts)
        if script
        for name, move in script.tuned.items()
    ]


def moves_for(sliders: Iterable[Slider], simulation: Simulation) -> Iterator[Tune]:
    """Of those sliders that still belong to a parameter of its scripts."""
    scripts = {
        None if script is simulation.referee else n: script for n, script in enumerate(simulation.scripts) if script
    }
    for robot, name, default, value in sliders:
        if (script := scripts.get(robot)) and name in script.declared and script.declared[name].default == default:
            yield Tune(len(simulation.agents) if robot is None else robot, name, value)


def _echo(event: Event) -> None:
    stream = {"print": sys.stdout, "fault": sys.stderr}.get(event.kind)
    if stream:
        # A terminal that cannot show a character, or a pipe that has closed, must not end the run.
        encoding = stream.encoding or "utf-8"
        with suppress(OSError):
            print(event.text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
