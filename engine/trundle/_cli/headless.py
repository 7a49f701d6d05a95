"""A run with no window, and its outputs."""

import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from trundle._cli.trace import TraceWriter
from trundle._simulation.result import Result
from trundle._simulation.setup import RunSetup
from trundle._simulation.simulation import Simulation

if TYPE_CHECKING:
    from trundle._render.gif import GifOptions

_WITHOUT_A_TASK = 60.0  # seconds


def run_headless(setup: RunSetup, csv: Path | None = None, gif: "tuple[Path, GifOptions] | None" = None) -> Result:
    simulation = setup.start()
    simulation.time_limit = simulation.time_limit or _WITHOUT_A_TASK
    stepping = 0.0
    with ExitStack() as outputs:
        trace = csv and outputs.enter_context(closing(TraceWriter(csv)))
        recorder = None
        if gif:
            from trundle._render.gif import GifRecorder

            recorder = outputs.enter_context(GifRecorder(gif[0], simulation.scenery, gif[1]))
            recorder.add(simulation.frame())
        while simulation.verdict is None and simulation.halting_fault() is None:
            started = time.perf_counter()
            simulation.step()
            stepping += time.perf_counter() - started
            _echo(simulation)
            if trace:
                trace.add(simulation)
            if recorder and recorder.wants(simulation.time):
                recorder.add(simulation.frame())
        if recorder:
            recorder.add(simulation.frame())
    _echo(simulation)
    if fault := simulation.halting_fault():
        print(fault, *(f"  {line}" for line in fault.trace), sep="\n", file=sys.stderr)
    return msgspec.structs.replace(simulation.result(), wall_time=stepping)


def _echo(simulation: Simulation) -> None:
    for event in simulation.take_events():
        if event.kind == "print":
            robots = simulation.world.robots
            print(event.text if len(robots) == 1 else f"[{robots[event.robot].name}] {event.text}")
