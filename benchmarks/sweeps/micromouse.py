"""flood_fill on many mazes: python benchmarks/sweeps/micromouse.py [contests | random | awkward | all] [SEEDS] [ideal]

The contests' mazes are those in $TRUNDLE_SAMPLES/mazes. It exits with 1 if a run fails, collides or is too slow.
"""

import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from sweep import SAMPLES, run_all
from trundle._core.result import Result
from trundle._runs.setup import RunSetup

MOST_RATIO = 0.7  # of the fast run to the first
WORLD = """
[maze]
file = '{file}'
[[robot]]
model = "mouse"
controller = "flood_fill"
[task]
referee = "micromouse"
time_limit = 600
"""
Cell = tuple[int, int]


def drawn(is_open: Callable[[Cell, Cell], bool], goal: Cell, start: Cell = (0, 0), post: str = "o") -> str:
    """The text of a maze of 16 by 16 cells."""
    lines = ["o---" * 16 + "o"]
    for row in reversed(range(16)):
        cells = [(column, row) for column in range(16)]
        marks = [" G " if cell == goal else " S " if cell == start else "   " for cell in cells]
        east = [" " if c < 15 and is_open((c, r), (c + 1, r)) else "|" for c, r in cells]
        south = ["   " if r and is_open((c, r - 1), (c, r)) else "---" for c, r in cells]
        lines += ["|" + "".join(map(str.__add__, marks, east)), "o" + (post if row else "o").join(south) + "o"]
    return "\n".join(lines)


def corridor(cells: list[Cell]) -> str:
    """One way and no choices, so that the first run wastes nothing."""
    order = {cell: index for index, cell in enumerate(cells)}
    return drawn(lambda a, b: abs(order.get(a, -9) - order.get(b, -9)) == 1, cells[-1])


def awkward_mazes() -> dict[str, str]:
    hairpins = []
    for pair in range(8):
        strip = [(2 * pair + (step + 1) // 2 % 2, step // 2) for step in range(30)]
        strip += [(2 * pair + 1, 15)]
        hairpins += [(column, 15 - row if pair % 2 else row) for column, row in strip]
    return {
        "posts alone": drawn(lambda a, b: True, (15, 15)),
        "no posts": drawn(lambda a, b: True, (14, 13), start=(1, 1), post=" "),
        "start in the open": drawn(lambda a, b: True, (2, 1), start=(9, 12)),
        "long straights": corridor([(c, 15 - r if c % 2 else r) for c in range(16) for r in range(16)]),
        "hairpins": corridor(hairpins),
        "stairs": corridor([(step // 2, (step + 1) // 2) for step in range(31)]),
        "three cells": corridor([(0, 0), (0, 1), (1, 1)]),
    }


def fault(result: Result) -> str:
    if result.outcome != "success" or result.metrics["runs"] < 2:
        return f"{result.outcome} with no fast run: {result.reason}"
    if result.robots[0].collisions:
        return f"{result.robots[0].collisions} collisions"
    return "too slow" * (result.metrics["best_run"] > MOST_RATIO * result.metrics["first_run"])


def measure(title: str, world: str, seeds: int, ideal: bool) -> bool:
    results = run_all(RunSetup(world, None, seed, ideal=ideal) for seed in range(seeds))
    good = [result for result in results if not fault(result)]
    line = f"{title}: {len(good)} of {len(results)}"
    if good:
        firsts, bests = ([result.metrics[name] for result in good] for name in ("first_run", "best_run"))
        line += f"; median first {statistics.median(firsts):.1f} s, best {statistics.median(bests):.1f} s"
        line += f"; best over first at most {max(best / first for best, first in zip(bests, firsts, strict=True)):.2f}"
        line += f"; over by {max(result.time for result in good):.0f} s"
    print(line, flush=True)
    for result in filter(fault, results):
        print(f"    seed {result.seed}: {fault(result)}")
    return len(good) == len(results)


def main(part: str = "all", count: str = "", ideal: str = "") -> None:
    texts = awkward_mazes() if part in ("awkward", "all") else {}
    if SAMPLES and part in ("contests", "all"):
        files = sorted((SAMPLES / "mazes").glob("*.txt"))
        texts |= {file.stem: file.read_text() for file in files if "halfsize" not in file.name}
    passes = []
    with tempfile.TemporaryDirectory() as folder:
        maze, world = Path(folder, "maze.txt"), Path(folder, "world.toml")
        world.write_text(WORLD.format(file=maze))
        for title, text in texts.items():
            maze.write_text(text)
            passes.append(measure(title, str(world), int(count or 2), bool(ideal)))
    if part in ("random", "all"):
        passes.append(measure("random", "micromouse", int(count or 50), bool(ideal)))
    sys.exit(not all(passes))


if __name__ == "__main__":
    main(*sys.argv[1:])
