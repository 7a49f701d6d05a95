"""follow_the_gap on random circuits, and on the sample tables.

python benchmarks/sweeps/circuit.py [SEEDS] [default|ideal|realistic] [FIRST_SEED]
"""

import statistics
import sys
import tempfile
from pathlib import Path

from sweep import SAMPLES, print_failures, run_all
from trundle._core.result import Result
from trundle._runs.setup import RunSetup

CAR = '[[robot]]\nmodel = "car"\ncontroller = "follow_the_gap"\n[task]\nreferee = "circuit"\nparams = { LAPS = 1 }\n'
# Only Spielberg has widths of its own. Kansai is a line follower's course, so it is enlarged to fit a car.
TABLES = {
    "f1tenth_Spielberg_centerline.csv": "",
    "f1tenth_Oschersleben_raceline.csv": "width = 2.2",
    "2019kansai.csv": "width = 1.8\nscale = 15\nclosed = false",
    "2019kansai_points.txt": "width = 1.8\nscale = 15\nclosed = false",
}
TABLE_SEEDS = 3


def report(name: str, results: list[Result]) -> None:
    laps = [result.metrics["best_lap"] for result in results if result.outcome == "success"]
    times = f", best lap {min(laps):.1f} to {max(laps):.1f} s, median {statistics.median(laps):.1f} s" if laps else ""
    print(f"{name}: {len(laps)} of {len(results)} with no contact{times}")
    print_failures(results)


def main(count: str = "100", mode: str = "default", first: str = "0") -> None:
    def sweep(world: str, seeds: range) -> list[Result]:
        return run_all(
            RunSetup(world, seed=seed, ideal=mode == "ideal", realistic=mode == "realistic") for seed in seeds
        )

    seeds = range(int(first), int(first) + int(count))
    report("circuit", sweep("circuit", seeds))
    if SAMPLES is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        for name, keys in TABLES.items():
            world = Path(folder, "table.toml")
            world.write_text(f"{CAR}[track]\nfile = '{SAMPLES / 'track_tables' / name}'\nwalls = true\n{keys}\n")
            report(name, sweep(str(world), seeds[:TABLE_SEEDS]))


if __name__ == "__main__":
    main(*sys.argv[1:])
