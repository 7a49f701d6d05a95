"""The ball collector over many seeds: python benchmarks/sweeps/balls.py [SEEDS] [POLICY | duel]"""

import statistics
import sys
from collections import Counter

from sweep import print_failures, run_all
from trundle._runs.setup import RunSetup


def main(count: str = "100", policy: str = "closest") -> None:
    seeds = range(int(count))
    if policy == "duel":
        results = run_all(RunSetup("ball-duel", seed=seed) for seed in seeds)
        print(
            dict(Counter(r.metrics["winner"] for r in results)),
            f"median {statistics.median(r.time for r in results)} s",
        )
    else:
        results = run_all(RunSetup("balls", seed=seed, params={"POLICY": policy}) for seed in seeds)
        times = [result.time for result in results if result.outcome == "success"]
        print(
            f"{policy}: {len(times)} of {len(results)} succeed, median {statistics.median(times):.1f} s, "
            f"longest {max(times):.1f} s; "
            f"a red ball taken in {sum(result.metrics['wrong_collected'] > 0 for result in results)}, "
            f"touched in {sum(result.metrics['wrong_touched'] > 0 for result in results)}; "
            f"a wall touched in {sum(result.robots[0].collisions > 0 for result in results)}"
        )
    print_failures(results)


if __name__ == "__main__":
    main(*sys.argv[1:])
