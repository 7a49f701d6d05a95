"""`trundle replay`. Only `--verify` runs any script."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from trundle._arduino.files import is_sketch
from trundle._core.errors import InputError, printable
from trundle._core.result import Result
from trundle._core.version import VERSION
from trundle._render.gif.recorder import GifOptions, GifRecorder
from trundle._render.still import save_still
from trundle._runs.ranking import points_text
from trundle._runs.recording.blocks import Header
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.recording.timeline import first_difference, made_with
from trundle._window.live.film import film


def frames_between(store: FrameStore, start: float, end: float | None) -> range:
    if not 0 <= start <= min(store.duration, store.duration if end is None else end):
        raise InputError(f"the recording runs from 0 to {store.duration:g} s. Put --from in that, and --to after it.")
    return range(store.summary.index_at(start), len(store) if end is None else store.summary.index_at(end) + 1)


def export(store: FrameStore, frames: range, gif: Path | None, png: Path | None, options: GifOptions) -> None:
    if png:
        save_still(png, store.head.scenery, store.frame(frames[-1]), store.summary.paths(frames[-1]), options.size)
    if gif:
        for _ in film(store, frames, GifRecorder(gif, store.head.scenery, options)):
            pass


def verify_recording(store: FrameStore) -> bool:
    with _no_exit():
        tick, simulation = first_difference(store)
        simulation.close()
    result = simulation.result()
    differences = list(_differences(store.result, result, store.head)) if store.result and tick is None else []
    if tick is None and not differences:
        marks = f"{result.outcome}{'' if result.points is None else f', {points_text(result.points)}'}"
        same = f"all {simulation.tick} ticks are the same" + f", and so is the result ({marks})" * bool(store.result)
        note = f"; but it is not the script's work alone: {result.reason}" if result.helped else ""
        print(printable(f"verified: {same}; digest {result.digest}{note}"))
        return True
    if tick is None:
        print("the robots move as recorded, but the result differs.")
    else:
        print(f"the run differs first at tick {tick} ({tick * simulation.dt:.3f} s).")
    for name, recorded, found in differences:
        print(printable(f"  {name}: {recorded!r:.200} in the recording, and {found!r:.200} now"))
    then, now = printable(store.head.made_with), made_with()
    if len(versions := dict.fromkeys(re.findall(r"trundle ([^,]+)", f"{then}, {now}"))) > 1:
        print("  It was recorded by another version: Trundle {}, and this is {}.".format(*versions))
    if then != now:
        print(f"  It was recorded with {then},\n  and this is {now}. Runs repeat exactly only with the same versions.")
    if fault := simulation.halting_fault():
        print(printable(f"  Its script failed: {fault}"))
    elif any(source and is_sketch(source.file) for source in simulation.sources):
        print("  Was its sketch built by another compiler, or does it read past the end of an array?")
    elif then == now:
        print("  Does a script use the wall clock, random numbers with no seed, or a file that is hidden or large?")
    return False


@contextmanager
def _no_exit() -> Iterator[None]:
    """A script that ended this process with status 0 would seem to be verified."""
    usual, process = os._exit, os.getpid()

    def refuse(status: int) -> NoReturn:
        if os.getpid() != process:
            usual(status)
        raise SystemExit(status)

    os._exit = refuse
    try:
        yield
    finally:
        os._exit = usual


def _differences(then: Result, now: Result, head: Header) -> Iterator[tuple[str, object, object]]:
    old, new = _marks_of(then), _marks_of(now)
    if then.outcome == "error" or f"trundle {VERSION}," not in head.made_with:
        del old["reason"], new["reason"]  # its wording is no part of a mark
    if not head.has_marks:
        # Trundle 0.1 and 0.2 stored less. They passed over a stale estimate, and one robot's success.
        old = {name: value for name, value in old.items() if value is not None and name != "metric estimate_rms"}
        if any(robot.outcome == "success" for robot in then.robots) and then.outcome != "error":
            old["outcome"] = "success"
        new = {name: new.get(name) for name in old}
    yield from ((name, old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name))


def _marks_of(result: Result) -> dict[str, object]:
    marks: dict[str, object] = {name: getattr(result, name) for name in ("outcome", "reason", "time", "points")}
    marks["comments"] = result.comments or None
    marks |= {f"metric {name}": value for name, value in result.metrics.items()}
    for robot in result.robots:
        marks |= {f"{robot.name}'s outcome": robot.outcome, f"{robot.name}'s points": robot.points}
    return marks
