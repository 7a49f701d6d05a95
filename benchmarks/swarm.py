"""The swarm: how well it lines up, and how fast the real window plays it. The window needs Xvfb."""

import os
import statistics
import sys
import time
from itertools import pairwise

import numpy as np
import pygame

import xvfb
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window import app

SEEDS = range(1, 11)
SECONDS = 20.0  # of the wall clock, in the window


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


def measure_window() -> None:
    """Plays it as `trundle play swarm` does, with the preview, and notes the clocks at each picture."""
    clocks, draw = [], app.App.draw

    def draw_and_note(self, window):
        draw(self, window)
        clocks.append((time.perf_counter(), time.thread_time(), self.player.run.end))
        if clocks[-1][0] > clocks[0][0] + SECONDS:
            pygame.event.post(pygame.Event(pygame.QUIT))

    app.App.draw = draw_and_note
    app.open_window(RunSetup("swarm"), GifOptions())
    wall, _, simulated = np.subtract(clocks[-1], clocks[0])
    print(f"window: {simulated / wall:.2f} simulated s for each wall s, {len(clocks) / wall:.0f} pictures a second")
    for name, has_tick in (("with a tick", True), ("between ticks", False)):
        costs = [1000 * (now[1] - then[1]) for then, now in pairwise(clocks) if (now[2] > then[2]) == has_tick]
        if len(costs) > 1:
            median, slow = statistics.median(costs), statistics.quantiles(costs, n=100)[-1]
            print(f"a whole picture {name}: median {median:.1f} ms of CPU time, 99% {slow:.1f} ms")


if __name__ == "__main__":
    if "lines" in (parts := sys.argv[1:] or ["lines", "window"]):
        measure_lines()
    if "window" in parts:
        with xvfb.display() as env:
            os.environ.update(env)
            measure_window()
