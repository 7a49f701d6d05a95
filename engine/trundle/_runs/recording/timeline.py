"""Records a simulation in a FrameStore, so that it can go back to any frame and continue from there."""

import platform
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import BinaryIO

import msgspec

from trundle._core.frame import Event
from trundle._core.inputs import Input, Revise, Tune
from trundle._core.result import Result
from trundle._core.version import VERSION
from trundle._runs.recording.blocks import DIGEST_BYTES, Header, without_folder
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.simulation import Simulation
from trundle._scripts.runtime.own_folder import Home

_FRAME_INTERVAL = 0.04  # seconds
_FRAME_TRAVEL = 0.03  # metres; a fast robot gets more frames, so that its bends stay round
_COARSE = 2.5


class Timeline:
    def __init__(self, simulation: Simulation, path: Path | None = None, *, is_coarse: bool = False) -> None:
        """A coarse one has fewer frames, since a frame costs more than the tick that it shows."""
        self.simulation, self._coarseness = simulation, _COARSE if is_coarse else 1
        sources = tuple(without_folder(source) if source else None for source in simulation.package.sources)
        package = msgspec.structs.replace(simulation.package, sources=sources)
        head = Header(package, simulation.scenery, simulation.dt, made_with(), simulation.subject, has_marks=True)
        self.store = FrameStore.create(head, simulation.frame(), path)
        self._digests = bytearray()  # the start of each tick's
        self._stored_files: dict[tuple[int, str], bytes | None] = {}
        self._stored_tick, self._stored_distance = simulation.tick, simulation.stage.robots[0].distance
        self.store_frame()

    def step(self) -> None:
        simulation = self.simulation
        if simulation.verdict is not None:
            return
        simulation.step()
        self.store.add_tick(digest := simulation.digest)
        self._digests += digest[:DIGEST_BYTES]
        is_due = (simulation.tick - self._stored_tick) * simulation.dt > _FRAME_INTERVAL * self._coarseness - 1e-9
        travel = simulation.stage.robots[0].distance - self._stored_distance
        if is_due or simulation.verdict or travel > _FRAME_TRAVEL * self._coarseness:
            self.store_frame()

    def had_digest(self, tick: int, digest: bytes) -> bool:
        """Whether this run had that digest once so many ticks had passed."""
        return self._digests.startswith(digest[:DIGEST_BYTES], (tick - 1) * DIGEST_BYTES)

    def apply(self, change: Input) -> None:
        self.store.add_input(self.simulation.tick, change)
        self.simulation.apply(change)

    def take_events(self) -> list[Event]:
        events = self.simulation.take_events()
        for event in events:
            self.store.add_event(event)
        return events

    def store_frame(self) -> None:
        """Stores the current frame, if it is not stored yet."""
        for script, data in self.simulation.data_files.items():
            for name, content in list(data.contents.items()):
                if self._stored_files.get((script, name), False) is not content:
                    self._stored_files[script, name] = content
                    self.store.add_file(script, name, content)
        if self._stored_tick != self.simulation.tick:
            self._stored_tick, self._stored_distance = self.simulation.tick, self.simulation.stage.robots[0].distance
            self.store.add_frame(self.simulation.frame())

    def resume_from(self, index: int) -> Iterator[float]:
        """Goes back to a frame by replaying the journal, and then applies the current scripts and values.

        It yields how far it has got. Until it ends, nothing has changed.
        """
        present, tick = self.simulation, self.store.frame(index).tick
        present.flush()
        past = Simulation(present.package)
        past.time_limit = present.time_limit
        try:
            for _ in rerun(past, [entry for entry in present.journal if entry[0] < tick], tick):
                yield past.tick / tick
        except GeneratorExit:  # the user has gone elsewhere
            past.close(discard=True)
            raise
        self.store.cut(index)
        del self._digests[tick * DIGEST_BYTES :]
        self._stored_files = {}
        present.close(discard=True)
        self.simulation, self._stored_tick, self._stored_distance = past, tick, past.stage.robots[0].distance
        for robot, (now, then) in enumerate(zip(present.scripts, past.scripts, strict=True)):
            if now is None or then is None:
                continue
            if now.source != then.source:
                self.apply(Revise(robot, now.source))
            for name, value in now.params.items():
                if then.params.get(name, value) != value:
                    self.apply(Tune(robot, name, value))

    def close(self) -> list[Event]:
        """Returns the last events, such as what a `finally` block printed."""
        self.simulation.close()
        events = self.take_events()
        self.store_frame()
        self.store.close(self._result())
        return events

    def copy_to(self, stream: BinaryIO) -> None:
        self.store_frame()
        self.store.copy_to(stream, self._result() if self.simulation.is_over else None)

    def _result(self) -> Result:
        result, fault = self.simulation.result(), self.simulation.halting_fault()
        return msgspec.structs.replace(result, reason=str(fault.without_folder())) if fault else result


def rerun(simulation: Simulation, journal: Iterable[tuple[int, Input]], until: int) -> Iterator[None]:
    """Steps to a tick, applying each input where it was applied before. It yields after every tick."""
    for tick, change in (*journal, (until, None)):
        while simulation.tick < min(tick, until) and simulation.verdict is None:
            simulation.step()
            simulation.take_events()
            yield
        if change is not None:
            simulation.apply(change)


def first_difference(store: FrameStore) -> tuple[int | None, Simulation]:
    """Runs a recording's scripts again. Returns the first tick that differs (or None), and the simulation."""
    store.check_whole()
    journal = [entry for block in store.blocks() for entry in block.inputs]
    digests = b"".join(block.digests for block in store.blocks())
    robots, scripts = len(store.head.scenery.robots), len(store.head.package.sources)
    if any(not 0 <= c.robot < (scripts if isinstance(c, Revise | Tune) else robots) for _, c in journal):
        journal = []
    subject = store.head.subject if store.head.subject in range(robots) else None
    simulation = Simulation(store.head.package, subject=subject, homes=_homes_in(store))
    simulation.time_limit, ticks = store.frame(len(store) - 1).time_limit, len(digests) // DIGEST_BYTES
    for _ in rerun(simulation, journal, ticks):
        if not digests.startswith(simulation.digest[:DIGEST_BYTES], (simulation.tick - 1) * DIGEST_BYTES):
            return simulation.tick, simulation
    return (None if simulation.tick == ticks else simulation.tick + 1), simulation


def _homes_in(store: FrameStore) -> dict[int, Home]:
    """Each script gets the files that it read then, and leaves the user's as they are."""
    firsts = {(s.file, s.text): script for script, s in reversed(list(enumerate(store.head.package.sources))) if s}
    homes = {script: Home() for script in firsts.values()}
    for block in store.blocks():
        for script, name, content in block.files:
            homes.setdefault(script, Home()).files[name] = content
    return homes


def made_with() -> str:
    machine = f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    return f"{_libraries()}, trundle {VERSION}, {machine}"


@cache
def _libraries() -> str:
    from importlib.metadata import version

    return f"pymunk {version('pymunk')}, numpy {version('numpy')}"
