"""The bundled worlds here and in another checkout: python benchmarks/speed/against_release.py CHECKOUT [WORLD...]

Each runs its own bundled controllers on four seeds, for up to a minute. The stepping and the scripts are timed.
The two checkouts take turns of a few milliseconds, so that a change in the machine's speed affects both alike.
"""

import os
import subprocess
import sys
from pathlib import Path

SEEDS = 4
# It starts a run when it reads a world and a seed. After each line it takes a turn, and reports on it.
STEPPER = """
import sys, time
sys.path.insert(0, sys.argv[1] + "/engine")
import trundle

for line in sys.stdin:
    if line.strip():
        world, seed = line.split()
        run = trundle.load(world, seed=int(seed))  # kept, since dropping it would close its scripts
        simulation = run._simulation
    started, before = time.perf_counter(), simulation.time
    for _ in range(2 if world == "swarm" else 50):
        if not simulation.is_over and simulation.time < (5 if world == "swarm" else 60):
            simulation.step()
    print(time.perf_counter() - started, simulation.time - before, flush=True)
    simulation.take_events()
"""


def take_turn(stepper, line):
    """Returns the real seconds that it took, and the simulated seconds."""
    print(line, file=stepper.stdin, flush=True)
    return [float(word) for word in stepper.stdout.readline().split()]


def times_real_time(steppers, world):
    real, simulated = [0.0, 0.0], [0.0, 0.0]
    for seed in range(SEEDS):
        turns = [take_turn(stepper, f"{world} {seed}") for stepper in steppers]
        while any(seconds for _, seconds in turns):
            for side, (took, seconds) in enumerate(turns):
                real[side] += took
                simulated[side] += seconds
            turns = [take_turn(stepper, "") for stepper in steppers]
    return simulated[0] / real[0], simulated[1] / real[1]


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    checkouts = (Path(__file__).parents[2], sys.argv[1])
    steppers = [subprocess.Popen([sys.executable, "-c", STEPPER, str(checkout)], **pipes) for checkout in checkouts]
    for world in sys.argv[2:] or sorted(path.stem for path in Path(sys.argv[1], "worlds").glob("*.toml")):
        ours, theirs = times_real_time(steppers, world)
        print(f"{world}: {ours:.0f} times real time here, {theirs:.0f} there; ratio {ours / theirs:.2f}", flush=True)
