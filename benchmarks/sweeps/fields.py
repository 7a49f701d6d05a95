"""How often a controller crosses obstacle fields.

python benchmarks/sweeps/fields.py [CONTROLLER] [FIRST_SEED] [COUNT]
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from sweep import SAMPLES, print_failures, run_all
from trundle._core.geometry import edges
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

DISC = 0.10  # a field has a path if a disc of this radius gets through
CELL = 0.01
REACH = 8.0


def has_path(world) -> bool:
    def pixel(point):
        return ((point[0] + REACH) / CELL, (point[1] + REACH) / CELL)

    size = round(2 * REACH / CELL)
    picture = Image.new("L", (size, size))
    pen = ImageDraw.Draw(picture)
    for obstacle in world.obstacles:
        corners = [pixel(corner) for corner in obstacle.corners]
        pen.polygon(corners, fill=1)
        for a, b in edges(corners):
            pen.line((a, b), fill=1, width=round(2 * DISC / CELL))
            pen.circle(a, DISC / CELL, fill=1)
    start, goal = (tuple(map(round, pixel(point))) for point in (world.robots[0].start.position, world.goal))
    pen.circle(start, 2, fill=0)
    return _connected(np.asarray(picture) == 0, start, goal)


def _connected(free, start, goal) -> bool:
    """Floods along whole rows and columns at a time. The picture's margin is free, so runs are cut at its edge."""
    free = np.pad(free[1:-1, 1:-1], 1)
    rows = np.cumsum(~free).reshape(free.shape)
    columns = np.cumsum(~free.T).reshape(free.T.shape).T
    reached = np.zeros_like(free)
    reached[start[::-1]] = True
    while not reached[goal[::-1]]:
        before = reached.sum()
        for runs in (rows, columns):
            touched = np.zeros(runs.max() + 1, bool)
            touched[runs[reached]] = True
            reached = touched[runs] & free
        if reached.sum() == before:
            return False
    return True


def write_shared_fields(folder: Path) -> list[tuple[str, bool]]:
    """Each shared field as a world file, and whether it has a path."""
    worlds = []
    for number, line in enumerate((SAMPLES / "obstacle_fields.jsonl").read_text().splitlines()):
        field = json.loads(line)
        text = f'[[robot]]\nmodel = "khepera3"\n[task]\nkind = "reach_goal"\ngoal = {field["goal"]}\n'
        for x, y, width, height, heading in field["boxes"]:
            text += f"[[obstacle]]\nbox = [{width}, {height}]\nat = [{x}, {y}]\nheading_deg = {heading}\n"
        (path := folder / f"shared-{number}.toml").write_text(text)
        worlds.append((str(path), field["has_path"]))
    return worlds


def measure(title: str, cases: list[tuple[RunSetup, bool]]) -> None:
    results = run_all(setup for setup, _ in cases)
    solvable = [result for result, (_, path) in zip(results, cases, strict=True) if path]
    times = [result.time for result in solvable if result.outcome == "success"]
    collided = [result for result in results if result.robots[0].collisions]
    print(
        f"{title}: reached {len(times)} of {len(solvable)} with a path ({len(times) / len(solvable):.1%}), "
        f"median {statistics.median(times):.1f} s; collided in {len(collided)} of {len(results)}"
    )
    print_failures(solvable + [result for result in collided if result not in solvable])


def main(controller="hybrid", first="0", count="200") -> None:
    if SAMPLES:
        with tempfile.TemporaryDirectory() as folder:
            measure(
                "shared", [(RunSetup(world, controller), path) for world, path in write_shared_fields(Path(folder))]
            )
    seeds = range(int(first), int(first) + int(count))
    measure("generated", [(RunSetup("obstacles", controller, s), has_path(load_world("obstacles", s))) for s in seeds])


if __name__ == "__main__":
    main(*sys.argv[1:])
