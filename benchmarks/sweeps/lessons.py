"""Each lesson's starter and solution, on the strip's seeds: python benchmarks/sweeps/lessons.py [SEEDS]"""

import sys
from collections import Counter
from pathlib import Path

from trundle._files.bundled import bundled_names
from trundle._runs.setup import RunSetup

SOLUTIONS = Path(__file__).parents[2] / "tests" / "lessons" / "solutions"


def results(lesson, script, seeds):
    for seed in seeds:
        simulation = RunSetup(lesson, script and str(script), seed).start()
        while not simulation.is_over:
            simulation.step()
        yield simulation.result()


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 20)
    for lesson in bundled_names("lessons"):
        for name, script in (("starter", None), ("solution", SOLUTIONS / f"{lesson}.py")):
            runs = list(results(lesson, script, seeds))
            outcomes = dict(Counter(run.outcome for run in runs))
            worst = min(runs, key=lambda run: (run.outcome == "success", -run.time))
            print(f"{lesson} {name}: {outcomes}; seed {worst.seed} took {worst.time:.1f} s: {worst.reason}", flush=True)
