"""A run with no window, and its outputs."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from trundle._cli.options import check_no_input_is_lost
from trundle._cli.report import print_hints
from trundle._cli.trace import TraceWriter
from trundle._core.errors import printable
from trundle._core.frame import Event
from trundle._core.result import Result
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import WITHOUT_A_TASK, Simulation

if TYPE_CHECKING:
    from trundle._render.gif.recorder import GifOptions


@dataclass(frozen=True)
class Outputs:
    csv: Path | None
    gif: Path | None
    png: Path | None
    record: Path | None
    pictures: "GifOptions | None"


def run_headless(setup: RunSetup, outputs: Outputs) -> Result:
    package, world = setup.pack()
    check_no_input_is_lost(package, world, outputs.csv, outputs.gif, outputs.png, outputs.record)
    simulation = setup.start_from(package, world)
    print_hints(simulation.world)
    simulation.time_limit = simulation.time_limit or WITHOUT_A_TASK
    stepping = 0.0
    with ExitStack() as stack, _interruptions() as interruptions:
        stack.callback(simulation.close)
        trace = stack.enter_context(closing(TraceWriter(outputs.csv))) if outputs.csv else None
        timeline = None
        if outputs.record or outputs.png:
            from trundle._runs.recording.timeline import Timeline

            timeline = stack.enter_context(closing(Timeline(simulation, outputs.record)))
        recorder = None
        if outputs.gif and outputs.pictures:
            from trundle._render.gif.recorder import GifRecorder

            recorder = stack.enter_context(GifRecorder(outputs.gif, simulation.scenery, outputs.pictures))
            recorder.add(simulation.frame())
        run = timeline or simulation
        while not simulation.is_over and not interruptions:
            started = time.perf_counter()
            run.step()
            stepping += time.perf_counter() - started
            _echo(simulation, run.take_events)
            if trace:
                trace.add(simulation)
            if recorder and recorder.wants(simulation.time):
                recorder.add(simulation.frame())
        simulation.close()
        _echo(simulation, run.take_events)
        if recorder:
            recorder.add(simulation.frame())
        if outputs.png and outputs.pictures and timeline:
            from trundle._render.still import StillWriter

            with closing(StillWriter(outputs.png, outputs.pictures.size)) as still:
                still.write(
                    simulation.scenery, simulation.frame(), timeline.store.summary.paths(len(timeline.store) - 1)
                )
    if interruptions:
        print(f"Interrupted at {simulation.time:g} s. The outputs hold the run so far.", file=sys.stderr)
        raise KeyboardInterrupt
    if fault := simulation.halting_fault():
        print(printable("\n  ".join((str(fault), *fault.trace))), file=sys.stderr)
    return msgspec.structs.replace(simulation.result(), wall_time=stepping)


@contextmanager
def _interruptions() -> Iterator[list[int]]:
    """Ctrl-C waits for the end of the tick, so that no output is left with half of one. A second one does not wait."""
    received: list[int] = []

    def note(number: int, _frame: object) -> None:
        if received:
            raise KeyboardInterrupt
        received.append(number)

    earlier = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _echo(simulation: Simulation, take_events: Callable[[], list[Event]]) -> None:
    for event in take_events():
        if event.kind == "print":
            robots = simulation.world.robots
            print(event.text if len(robots) == 1 else f"[{robots[event.robot].name}] {event.text}")
