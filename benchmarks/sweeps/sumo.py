"""The sumo scripts against a robot that stands still, and each other.

python benchmarks/sweeps/sumo.py [SEEDS] [ideal]
"""

import statistics
import sys
import tempfile
from collections import Counter
from itertools import permutations
from pathlib import Path

from sweep import run_all
from trundle._runs.setup import RunSetup


def main(count: str = "100", mode: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        still = Path(folder, "still.py")
        still.write_text("def step(robot):\n    pass\n")
        for blue, red in permutations(["sumo_bull", "sumo_matador", str(still)], 2):
            seeds = range(int(count))
            results = run_all(RunSetup("sumo", blue, seed, ideal=mode == "ideal", rival=red) for seed in seeds)
            winners = Counter(result.metrics["winner"] for result in results)
            endings = Counter(ending for result in results for ending in result.metrics["endings"])
            print(
                f"{Path(blue).stem} (blue) {winners['blue']} : {winners['red']} {Path(red).stem} (red), "
                f"{winners[None]} ties, median {statistics.median(result.time for result in results):.1f} s; "
                f"rounds: {dict(endings.most_common())}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
