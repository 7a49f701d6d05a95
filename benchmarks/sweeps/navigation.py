"""The courier, the estimators and a lidar mapper.

python benchmarks/sweeps/navigation.py [tiles | rush | tb3] [SEEDS]
"""

import math
import statistics
import sys
import tempfile
from pathlib import Path

from sweep import SAMPLES, print_failures, run_all
from trundle._core.geometry import wrap_angle
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

COURIER = '[tiles]\n{}\n[[robot]]\nmodel = "tiler"\ncontroller = "tile_courier"\n[task]\nkind = "visit_targets"\n'
TB3 = """
[occupancy]
file = '{}/ros_maps/tb3/map.yaml'
[[robot]]
model = "khepera3"
controller = "mapper"
at = [-2.0, -0.5]
[[robot.sensor]]
kind = "lidar"
[task]
kind = "reach_goal"
goal = [2.0, 0.5]
"""


def write(folder: Path, name: str, text: str) -> str:
    (folder / f"{name}.toml").write_text(text)
    return str(folder / f"{name}.toml")


def tiles(folder: Path, seeds: int = 100) -> None:
    maps = sorted((SAMPLES / "tiles").iterdir()) if SAMPLES else []
    setups = [RunSetup(write(folder, path.stem, COURIER.format(f"file = '{path}'"))) for path in maps]
    setups += [RunSetup(write(folder, "generated", COURIER.format("random = {}")), seed=seed) for seed in range(seeds)]
    results = run_all(setups)
    ends = [(load_world(s.world, s.seed).robots[0].start, r.robots[0]) for s, r in zip(setups, results, strict=True)]
    print(
        f"{sum(result.outcome == 'success' for result in results)} of {len(results)} succeed; "
        f"{sum(r.metrics['tiles_driven'] == r.metrics['fewest_tiles'] for r in results)} by the shortest route; "
        f"{sum(end.collisions for _, end in ends)} contacts; ends at most "
        f"{max(start.distance_to((end.x, end.y)) for start, end in ends) * 100:.1f} cm and "
        f"{max(abs(math.degrees(wrap_angle(end.heading - start.heading))) for start, end in ends):.1f} degrees off"
    )
    print_failures(results)


def rush(folder: Path, seeds: int = 30) -> None:
    for estimator in ("dead_reckoning", "overwrite", "blend", "compensated"):
        results = run_all(RunSetup("goal-rush", seed=seed, params={"ESTIMATOR": estimator}) for seed in range(seeds))
        goals, error = (statistics.mean(r.metrics[name] for r in results) for name in ("goals", "estimate_rms"))
        print(f"{estimator}: {goals:.1f} goals, position error {error * 100:.1f} cm")


def tb3(folder: Path) -> None:
    (result,) = run_all([RunSetup(write(folder, "tb3", TB3.format(SAMPLES)))])
    print(f"tb3: {result.outcome} at {result.time:.1f} s, {result.robots[0].collisions} collisions")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"tiles": tiles, "rush": rush, "tb3": tb3}[sys.argv[1]](Path(scratch), *map(int, sys.argv[2:]))
