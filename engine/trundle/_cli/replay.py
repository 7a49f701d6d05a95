"""`trundle replay`. Only `--verify` runs any script."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from trundle._errors import InputError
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
    if tick is None:
        print(f"verified: all {simulation.tick} ticks are the same; digest {simulation.result().digest}")
        return True
    print(f"the run differs first at tick {tick} ({tick * simulation.dt:.3f} s).")
    if fault := simulation.halting_fault():
        print(f"  Its script failed: {fault}")
    elif reel.head.made_with != made_with():
        print(f"  It was recorded with {reel.head.made_with},\n  and this is {made_with()}.")
    else:
        print("  Does its script use the wall clock, a file, or random numbers with no seed?")
    return False
