"""memory_line beside the fastest constant-speed PID that is as reliable.

python benchmarks/sweeps/memory_laps.py [SEEDS]
"""

import sys

from lines import measure

# From a search of POWER in steps of 0.05, KP from 0.35 to 1.4 and KD from 0.01 to 0.05: for each world, the fastest
# settings that finished all 50 seeds, and then the best of those one step faster.
PID_SETTINGS = {
    "line": ({"POWER": 0.45, "KP": 0.7, "KD": 0.05}, {"POWER": 0.5, "KP": 0.6, "KD": 0.025}),
    "line-random": ({"POWER": 0.45, "KP": 0.8, "KD": 0.04}, {"POWER": 0.5, "KP": 0.6, "KD": 0.025}),
}


def main(count: str = "50") -> None:
    seeds = range(int(count))
    for world, settings in PID_SETTINGS.items():
        measure(world, "memory_line", seeds)
        measure(world, "pid_line", seeds)  # the default, which memory_line's first lap must keep up with
        for params in settings:
            measure(world, "pid_line", seeds, **params)


if __name__ == "__main__":
    main(*sys.argv[1:])
