"""The worlds that a referee lays out, on seeds that their scripts were not written on.

python benchmarks/sweeps/layouts.py [SEEDS] [FIRST]
"""

import statistics
import sys

from sweep import print_failures, run_all
from trundle._runs.setup import RunSetup


def main(count: str = "50", first: str = "1000") -> None:
    seeds = range(int(first), int(first) + int(count))
    for world in ("rescue-line", "light-seeker"):
        for realistic in (False, True):
            results = run_all(RunSetup(world, seed=seed, realistic=realistic) for seed in seeds)
            times = [result.time for result in results if result.outcome == "success"]
            print(
                f"{world}{', realistic' * realistic}: {len(times)} of {count}, median {statistics.median(times):.0f} s"
            )
            print_failures(results)


if __name__ == "__main__":
    main(*sys.argv[1:])
