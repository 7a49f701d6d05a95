"""Line followers over many seeds: python benchmarks/sweeps/lines.py [simple | racer] [SEEDS]"""

import statistics
import sys
import tempfile
from pathlib import Path

from sweep import SAMPLES, print_failures, run_all
from trundle._runs.setup import RunSetup

GEARS = """
[track]
image = '{samples}/track_images/gears_Simple.png'
scale = 0.001
closed = false
[[robot]]
model = "liner"
controller = "pid_line"
[task]
kind = "laps"
checkpoints = [[0, -0.91], [0, -0.7], [-0.124, -0.145], [-0.178, 0.357], [0.114, 0.6], [0, 1.0]]
max_offset = 0.08
"""
KANSAI = """
[track]
file = '{samples}/track_tables/{file}'
width = 0.019
closed = {closed}
[[robot]]
model = "racer"
controller = "racer"
[task]
kind = "laps"
laps = {laps}
"""


def sample_worlds(folder: Path) -> dict[str, str]:
    texts = {"gears": GEARS.format(samples=SAMPLES)}
    for name, file in (("kansai-arcs", "2019kansai.csv"), ("kansai-points", "2019kansai_points.txt")):
        texts[name] = KANSAI.format(samples=SAMPLES, file=file, closed="true", laps=2)
    for name, text in texts.items():
        (folder / f"{name}.toml").write_text(text)
    return {name: str(folder / f"{name}.toml") for name in texts}


def measure(world: str, controller: str, seeds: range, **params: float) -> float:
    results = run_all(RunSetup(world, controller, seed, params=params) for seed in seeds)
    laps = [result.metrics["lap_times"] for result in results if result.outcome == "success"]
    medians = ", ".join(f"{statistics.median(times):.2f}" for times in zip(*laps, strict=True))
    ratios = [times[1] / times[0] for times in laps if len(times) > 1]
    title = f"{controller} {params or ''} on {Path(world).stem}"
    worst = f"; second over first at most {max(ratios):.2f}" if ratios else ""
    print(f"{title}: {len(laps)} of {len(results)}; median laps {medians} s{worst}")
    print_failures(results, most=4)
    return len(laps) / len(results)


def main(part: str = "simple", count: str = "50") -> None:
    seeds = range(int(count))
    with tempfile.TemporaryDirectory() as folder:
        samples = sample_worlds(Path(folder)) if SAMPLES else {}
        if part == "simple":
            for controller in ("bang_bang", "pid_line"):
                for world in ("line", "line-random"):
                    measure(world, controller, seeds)
            if samples:
                measure(samples["gears"], "pid_line", seeds)
        elif part == "racer":
            for world in ("line-contest", *(path for name, path in samples.items() if "kansai" in name)):
                measure(world, "racer", seeds)


if __name__ == "__main__":
    main(*sys.argv[1:])
