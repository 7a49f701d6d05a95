"""The footballer against a team that stands still, and itself: python benchmarks/sweeps/soccer.py [SEEDS] [MODE]

The mode is `ideal` or `realistic`.
"""

import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

from sweep import run_all
from trundle._runs.setup import RunSetup


def main(count: str = "20", mode: str = "") -> None:
    if mode not in ("", "ideal", "realistic"):
        sys.exit(f"There is no mode {mode!r}. Choose from: ideal, realistic.")
    modes = {"ideal": mode == "ideal", "realistic": mode == "realistic"}
    with tempfile.TemporaryDirectory() as folder:
        still = Path(folder, "still.py")
        still.write_text("def step(robot):\n    pass\n")
        for blue, red in (("footballer", str(still)), (str(still), "footballer"), ("footballer", "footballer")):
            seeds = range(int(count))
            results = run_all(RunSetup("soccer", blue, seed, rival=red, **modes) for seed in seeds)
            winners = Counter(result.metrics["winner"] for result in results)
            scores = [result.metrics["score"] for result in results]
            blue_goals, red_goals = map(statistics.mean, zip(*scores, strict=True))
            restarts = statistics.mean(result.metrics["restarts"] for result in results)
            print(
                f"{Path(blue).stem} (blue) {winners['blue']} : {winners['red']} {Path(red).stem} (red), "
                f"{winners[None]} ties, {sum(map(any, scores))} matches with goals; "
                f"mean score {blue_goals:.1f} : {red_goals:.1f}, {restarts:.1f} restarts"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
