"""The bundled worlds here and in another checkout: python benchmarks/against_release.py CHECKOUT [WORLD...]

Each runs its own bundled controllers on three seeds. Only the stepping is timed, the controllers' work included.
"""

import json
import subprocess
import sys
from pathlib import Path

from speed import median_ratio

WORLDS = ("line-contest", "ball-duel", "obstacles", "line", "mapping")


def times_real_time(checkout, world):
    results = []
    for seed in "012":
        command = [sys.executable, str(Path(checkout, "main.py")), "run", world, "--seed", seed, "--json"]
        results.append(json.loads(subprocess.run(command, capture_output=True).stdout))
    return sum(result["time"] for result in results) / sum(result["wall_time"] for result in results)


if __name__ == "__main__":
    here = Path(__file__).parents[1]
    for world in sys.argv[2:] or WORLDS:
        ours, theirs, ratio = median_ratio(
            lambda w=world: times_real_time(here, w), lambda w=world: times_real_time(sys.argv[1], w)
        )
        print(f"{world}: {ours:.0f} times real time here, {theirs:.0f} there; ratio {ratio:.2f}", flush=True)
