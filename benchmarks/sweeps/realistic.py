"""Each bundled controller, as it is and under --realistic.

python benchmarks/sweeps/realistic.py [SEEDS] [CONTROLLER...]
"""

import statistics
import sys

from sweep import print_failures, run_all
from trundle._runs.setup import RunSetup

PAIRS = {
    "hybrid": "obstacles",
    "mapper": "mapping",
    "bang_bang": "line",
    "pid_line": "line",
    "memory_line": "line",
    "racer": "line-contest",
    "tile_courier": "tiles",
    "goal_rusher": "goal-rush",
    "ball_collector": "balls",
    "flood_fill": "micromouse",
}

if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 20)
    for controller in sys.argv[2:] or PAIRS:
        for realistic in (False, True):
            results = run_all(RunSetup(PAIRS[controller], controller, seed, realistic=realistic) for seed in seeds)
            times = [result.time for result in results if result.outcome == "success"]
            median = f", median {statistics.median(times):.1f} s" if times else ""
            print(f"{controller}{' --realistic' * realistic}: {len(times)} of {len(results)}{median}", flush=True)
            print_failures(results, 3)
