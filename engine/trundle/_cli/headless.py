"""A run with no window, and its outputs."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from trundle._cli.options import check_no_input_is_lost, gif_options
from trundle._cli.outputs import miss, missed, or_missed
from trundle._cli.report import print_hints
from trundle._cli.trace import TraceWriter
from trundle._core.errors import printable
from trundle._core.frame import Event
from trundle._core.result import Result
from trundle._runs.ranking import Tally, attempt_of, rank_by_fault
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import WITHOUT_A_TASK, Simulation

if TYPE_CHECKING:
    from trundle._cli.explain import Explainer


def run_headless(
    setup: RunSetup,
    csv: Path | None,
    gif: Path | None,
    png: Path | None,
    record: Path | None,
    size: str,
    speed: float,
    explainer: "Explainer | None" = None,
) -> Result:
    pictures = gif_options(size, speed) if gif or png else None
    package, world = setup.pack()
    check_no_input_is_lost(package, world, csv, gif, png, record)
    if explainer:
        explainer.ask(package)
    simulation = setup.start_from(package, world)
    if complaint := simulation.judge.complaint:
        simulation.close(discard=True)
        raise complaint
    print_hints(simulation.world)
    simulation.time_limit = simulation.time_limit or WITHOUT_A_TASK
    stepping = 0.0
    with ExitStack() as stack, _interruptions() as interruptions:
        stack.callback(simulation.close)

        def finish(path: Path, close: Callable[[], object]) -> None:
            with or_missed(path):
                close()

        trace = timeline = recorder = None
        if csv:
            with or_missed(csv):
                trace = TraceWriter(csv)
                stack.callback(finish, csv, trace.close)
        if record or png:
            from trundle._runs.recording.timeline import Timeline

            timeline = stack.enter_context(closing(Timeline(simulation, record)))
        if gif and pictures:
            from trundle._render.gif.recorder import GifRecorder

            recorder = GifRecorder(gif, simulation.scenery, pictures)
            stack.callback(finish, gif, recorder.close)

        def film() -> None:
            if recorder and recorder.path not in missed:
                with or_missed(recorder.path):
                    recorder.add(simulation.frame())

        film()
        run = timeline or simulation
        while not simulation.is_over and not interruptions:
            started = time.perf_counter()
            run.step()
            stepping += time.perf_counter() - started
            _echo(simulation, run.take_events())
            if explainer:
                explainer.compare(simulation)
            if trace:
                trace.add(simulation)
            if recorder and recorder.wants(simulation.time):
                film()
        simulation.close()
        _echo(simulation, run.take_events())
        film()
        if png and pictures and timeline:
            from trundle._render.still import save_still

            paths = timeline.store.summary.paths(len(timeline.store) - 1)
            with or_missed(png):
                save_still(png, simulation.scenery, simulation.frame(), paths, pictures.size)
    if record and timeline and timeline.store.failure:
        miss(record, timeline.store.failure)
    if interruptions:
        print(f"Interrupted at {simulation.time:g} s. The outputs hold the run so far.", file=sys.stderr)
        raise KeyboardInterrupt
    halting = simulation.halting_fault()
    for fault in [halting] if halting else filter(None, (agent.fault for agent in simulation.agents)):
        print(printable("\n  ".join((str(fault), *fault.trace))), file=sys.stderr)
    result = simulation.result()
    attempt = attempt_of(result, simulation.judge.side)  # a failed one may simply not have got as far as the metric
    if attempt.succeeded and (warning := rank_by_fault(Tally([attempt], simulation.judge.state.ranking))):
        print(printable(f"warning: {warning}"), file=sys.stderr)
    return msgspec.structs.replace(result, wall_time=stepping)


@contextmanager
def _interruptions() -> Iterator[list[int]]:
    """Delays Ctrl-C until the tick ends, so that outputs hold whole ticks. A second Ctrl-C acts at once."""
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


def _echo(simulation: Simulation, events: list[Event]) -> None:
    for event in events:
        if event.kind == "print":
            robots = simulation.world.robots
            name = robots[event.robot].name if event.robot < len(robots) else "referee"
            print(event.text if len(robots) == 1 > event.robot else f"[{name}] {event.text}")
