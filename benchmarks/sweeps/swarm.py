"""How well the swarm lines up."""

import time

import numpy as np

from trundle._runs.setup import RunSetup

SEEDS = range(1, 11)


def in_line(poses) -> int:
    """How many robots are within 25 cm behind another that is within 30° of dead ahead, and of their heading."""
    x, y, heading = np.array(poses).T
    places, facing = x + 1j * y, np.exp(1j * heading)
    seen = (places - places[:, None]) / facing[:, None]
    is_ahead = (abs(seen) > 0) & (abs(seen) < 0.25) & (abs(np.angle(seen)) < np.pi / 6)
    return int((is_ahead & (abs(np.angle(facing / facing[:, None])) < np.pi / 6)).any(axis=1).sum())


def measure_lines() -> None:
    for seed in SEEDS:
        simulation, counts, started = RunSetup("swarm", seed=seed).start(), [], time.process_time()
        for moment in (0, 10, 30, 60):
            while simulation.time < moment:
                simulation.step()
            counts.append(f"{in_line(simulation.poses()):3} at {moment} s")
        speed = simulation.time / (time.process_time() - started)
        collisions = sum(robot.collisions for robot in simulation.result().robots)
        print(f"seed {seed:2}: in line {', '.join(counts)}; {collisions} collisions; {speed:.1f} times real time")


if __name__ == "__main__":
    measure_lines()
