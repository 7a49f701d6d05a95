"""The window's peak memory after an hour of simulated time, flat out.

python benchmarks/window/long_run.py [WORLD]. Unix.
"""

import math
import os
import resource
import sys
import time

import pygame

from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.app import App

HOUR = 3600.0

if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    app, surface = App(RunSetup(*sys.argv[1:] or ["goal-rush"], time_limit=HOUR), GifOptions()), blank((1280, 800))
    run = app.player.run
    run.speed = math.inf
    while run.running:
        for _ in range(10):
            app.screen.update(0.1)
        app.draw(surface)
    started = time.perf_counter()
    run.seek(run.end / 2)
    app.draw(surface)
    seeking = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{run.end:.0f} s simulated, {len(run.store)} frames: {peak:.0f} MB; to the middle {seeking * 1000:.0f} ms")
