"""How fast the real window plays the swarm. Needs Xvfb."""

import os
import statistics
import time
from itertools import pairwise

import numpy as np
import pygame

import xvfb
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window import app

SECONDS = 20.0  # of the wall clock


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
    with xvfb.display() as env:
        os.environ.update(env)
        measure_window()
