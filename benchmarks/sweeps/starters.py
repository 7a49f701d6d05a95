"""What each bundled world's starter achieves: python benchmarks/sweeps/starters.py [FIRST-LAST] [WORLD...]"""

import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from swarm import in_line
from trundle._core.geometry import Pose
from trundle._core.result import Result
from trundle._editing.starters import starter_for
from trundle._files.bundled import bundled_names
from trundle._formats.world import World
from trundle._loading.world import load_world
from trundle._runs.setup import RunSetup

PATCH = 0.2  # metres; the side of the squares in which the floor covered is counted


@dataclass
class Trial:
    world: World
    result: Result
    trail: list[Pose] = field(repr=False)  # the first robot's


def metric(name: str) -> Callable[[Trial], float]:
    """Of a list, the first item is the starter's side."""
    return lambda trial: value[0] if isinstance(value := trial.result.metrics[name], list) else value


def share_of_the_way(trial: Trial) -> float:
    return 1 - trial.trail[-1].distance_to(trial.world.goal) / trial.trail[0].distance_to(trial.world.goal)


def cells(trial: Trial) -> float:
    return len({trial.world.maze.cell_at(pose.position) for pose in trial.trail})


def patches(trial: Trial) -> float:
    return len({(pose.x // PATCH, pose.y // PATCH) for pose in trial.trail})


def robots_in_line(trial: Trial) -> float:
    return in_line([(robot.x, robot.y, robot.heading) for robot in trial.result.robots])


# For each world: what counts as progress, and the seconds of a run if not the task's own limit.
MEASURES: dict[str, tuple[str, Callable[[Trial], float], float | None]] = {
    "ball-duel": ("points", metric("points"), None),
    "balls": ("balls delivered", metric("delivered"), None),
    "circuit": ("laps", metric("progress"), None),
    "goal-rush": ("goals", metric("goals"), None),
    "kit-car": ("squares", metric("squares")),
    "light-seeker": ("lamps", metric("lamps"), None),
    "rescue-line": ("tiles", metric("tiles"), None),
    "line": ("laps", metric("progress"), None),
    "line-contest": ("laps", metric("progress"), None),
    "line-random": ("laps", metric("progress"), None),
    "mapping": ("share of the way to the goal", share_of_the_way, None),
    "micromouse": ("cells visited in 120 s", cells, 120),
    "obstacles": ("share of the way to the goal", share_of_the_way, None),
    "sandbox": ("20 cm squares visited in 60 s", patches, 60),
    "soccer": ("goals scored", metric("score"), None),
    "sorting": ("blocks sorted", metric("sorted"), 60),
    "sumo": ("rounds won", metric("rounds_won"), None),
    "swarm": ("robots in line after 30 s", robots_in_line, 30),
    "tiles": ("targets visited", metric("visited"), None),
}


def try_starter(name: str, folder: Path, seed: int = 0, seconds: float | None = None) -> Trial:
    """`name` is a bundled world or a path. The starter is written into `folder`."""
    world, script = load_world(name, seed), folder / "starter.py"
    script.write_text(starter_for(world, 0, name), encoding="utf-8")
    simulation = RunSetup(name, str(script), seed, seconds).start()
    trail = [simulation.poses()[0]]
    while not simulation.is_over:
        simulation.step()
        simulation.take_events()
        trail.append(simulation.poses()[0])
    return Trial(world, simulation.result(), [Pose(*pose) for pose in trail])


def main(seeds: str = "0-19", *names: str) -> None:
    first, _, last = seeds.partition("-")
    for name in names or bundled_names("worlds"):
        what, measure, seconds = MEASURES[name]
        scores, outcomes, times = [], Counter(), []
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(int(first), int(last or first) + 1):
                trial = try_starter(name, Path(folder), seed, seconds)
                scores.append(measure(trial))
                outcomes[trial.result.robots[0].outcome] += 1
                times.append(trial.result.time)
        print(
            f"{name}: {what}: mean {statistics.mean(scores):.2f}, from {min(scores):.3g} to {max(scores):.3g}; "
            f"median {statistics.median(times):.0f} simulated s; {dict(outcomes.most_common())}",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
