"""`trundle replay`. Only `--verify` runs any script."""

import re
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from trundle._errors import InputError, printable
from trundle._timeline.reel import Reel
from trundle._timeline.timeline import first_difference, made_with

if TYPE_CHECKING:
    from trundle._render.gif import GifOptions


def stretch_of(reel: Reel, start: float, end: float | None) -> range:
    """The frames from one time to another."""
    if not 0 <= start <= min(reel.duration, reel.duration if end is None else end):
        raise InputError(f"the recording runs from 0 to {reel.duration:g} s. Put --from in that, and --to after it.")
    return range(reel.summary.index_at(start), len(reel) if end is None else reel.summary.index_at(end) + 1)


def export(reel: Reel, frames: range, gif: Path | None, png: Path | None, options: "GifOptions") -> None:
    from trundle._render.gif import GifRecorder
    from trundle._render.still import StillWriter

    if png:
        with closing(StillWriter(png, options.size)) as still:
            still.write(reel.head.scenery, reel.frame(frames[-1]), reel.summary.paths(frames[-1]))
    if gif:
        with GifRecorder(gif, reel.head.scenery, options) as recorder:
            recorder.start_trails(reel.summary.paths(frames[0]))
            for index in frames:
                if recorder.wants(reel.summary.times[index]) or index == frames[-1]:
                    recorder.add(reel.frame(index))


def verify(reel: Reel) -> bool:
    tick, simulation = first_difference(reel)
    simulation.close()
    if tick is None:
        result = simulation.result()
        note = f"; but it is not the script's work alone: {result.reason}" if result.helped else ""
        print(printable(f"verified: all {simulation.tick} ticks are the same; digest {result.digest}{note}"))
        return True
    print(f"the run differs first at tick {tick} ({tick * simulation.dt:.3f} s).")
    then, now = printable(reel.head.made_with), made_with()
    if len(versions := dict.fromkeys(re.findall(r"trundle ([^,]+)", f"{then}, {now}"))) > 1:
        print("  It was recorded by another version: Trundle {}, and this is {}.".format(*versions))
    if then != now:
        print(f"  It was recorded with {then},\n  and this is {now}. Runs repeat exactly only with the same versions.")
    if fault := simulation.halting_fault():
        print(printable(f"  Its script failed: {fault}"))
    elif then == now:
        print("  Does its script use the wall clock, a file, or random numbers with no seed?")
    return False
