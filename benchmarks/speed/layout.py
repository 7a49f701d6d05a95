"""Seconds from the files to a run that is ready to step, when a referee lays out many things.

python benchmarks/speed/layout.py [COUNT]
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from trundle._runs.setup import RunSetup

WORLD = '[[robot]]\nmodel = "rescuer"\nat = [-1, -1]\n[task]\nreferee = "rules.py"\n'
THINGS = {
    "patches": '"patch", box=[0.2, 0.2], color="green"',
    "tapes": '"patch", line=[[0, 0], [0.1, r()], [0.2, 0]], width=0.02, color="black"',
    "walls": '"obstacle", line=[[0, 0], [0.2, r()]], width=0.02',
    "posts": '"obstacle", circle=0.05',
    "crates": '"obstacle", box=[0.1, 0.1], mass=0.2',
}
RULES = """
def build(world):
    r = lambda: world.random.uniform(-0.1, 0.1)
    for n in range({count} // {kinds}):
"""


def seconds_for(things: list[str], count: int, folder: Path) -> float:
    adds = (f"        world.add({keys}, at=[n % 40 * 2 + {k * 0.4}, n // 40])\n" for k, keys in enumerate(things))
    (folder / "rules.py").write_text(RULES.format(count=count, kinds=len(things)) + "".join(adds))
    (folder / "world.toml").write_text(WORLD)
    times = []
    for seed in range(3):
        started = time.perf_counter()
        simulation = RunSetup(str(folder / "world.toml"), seed=seed).start()
        times.append(time.perf_counter() - started)
        assert len(simulation.world.things) == count, simulation.halting_fault()
    return statistics.median(times)


def main(count: str = "2000") -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, things in [("mixed", list(THINGS.values())), *((name, [keys]) for name, keys in THINGS.items())]:
            few, many = (seconds_for(things, n, Path(folder)) for n in (int(count) // 10, int(count)))
            print(f"{name:8} {count} in {many:.2f} s, which is {many / few:.1f} times a tenth as many")


if __name__ == "__main__":
    main(*sys.argv[1:])
