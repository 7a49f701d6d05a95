"""Time and memory at a size and at ten times it, for each thing that has a limit. Unix."""

import contextlib
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from PIL import Image

ROBOT = '[[robot]]\nmodel = "liner"\nat = [-100, 0]\n'


def obstacles(count: int) -> str:
    return ROBOT + "".join(f"[[obstacle]]\nbox = [0.3, 0.2]\nat = [{n % 100}, {n // 100}]\n" for n in range(count))


def tiles(count: int) -> str:
    side, random = math.isqrt(count), Random(0)
    Path("map.txt").write_text("\n".join("".join(random.choices("#.", (1, 4), k=side)) for _ in range(side)))
    return ROBOT + '[tiles]\nfile = "map.txt"\n'


def track_points(count: int) -> str:
    Path("track.csv").write_text("".join(f"{n / 100},{math.sin(n / 100)}\n" for n in range(count)))
    return '[[robot]]\nmodel = "liner"\n[track]\nfile = "track.csv"\nclosed = false\n[task]\nkind = "laps"\n'


def pixels(count: int) -> str:
    Image.new("L", (math.isqrt(count),) * 2, 200).save("floor.png")
    return ROBOT + '[track]\nimage = "floor.png"\nscale = 0.001\n'


def robots(count: int) -> str:
    robot = '[[robot]]\nmodel = "khepera3"\ncontroller = "avoid_obstacles"\n'
    return "".join(f"{robot}at = [{n % 30}, {n // 30}]\n" for n in range(count))


def beams(count: int) -> str:
    return f'[field]\n[[robot]]\nmodel = "khepera3"\nsensor = [{{ kind = "lidar", beams = {count} }}]\n'


def recorded_seconds(_: int) -> str:
    return '[field]\n[[robot]]\nmodel = "khepera3"\ncontroller = "avoid_obstacles"\n'


USUAL = {
    obstacles: 1000,
    tiles: 10_000,
    track_points: 4000,
    pixels: 2_000_000,
    robots: 100,
    beams: 1000,
    recorded_seconds: 120,
}


def measure(seconds: float) -> None:
    """In a process of its own: loads the world, records it, and opens the recording."""
    from trundle._runs.recording.frame_store import FrameStore
    from trundle._runs.recording.timeline import Timeline
    from trundle._runs.setup import RunSetup

    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)

    before, started = peak(), time.process_time()
    timeline = Timeline(RunSetup("world.toml").start(), Path("run.trundle"))
    while timeline.simulation.time < seconds:
        timeline.step()
        timeline.take_events()
    timeline.close()
    FrameStore.open(Path("run.trundle")).close()
    print(json.dumps([time.process_time() - started, peak() - before]))


def main() -> None:
    for make, size in USUAL.items():
        figures = []
        for count in (size, 10 * size):
            Path("world.toml").write_text(make(count))
            seconds = str(count if make is recorded_seconds else 1)
            figures.append(json.loads(subprocess.check_output([sys.executable, __file__, seconds])))
        (time_1, memory_1), (time_10, memory_10) = figures
        print(
            f"{make.__name__:17}{size:>9} and ten times: {time_1:.2f} s to {time_10:.2f} s "
            f"({time_10 / time_1:.1f} times), {memory_1:.0f} to {memory_10:.0f} MB more"
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(float(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            main()
