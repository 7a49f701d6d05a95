"""Seconds from saving a script until the preview starts to appear, and until it has the first 60 s of the new run."""

import gc
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import pygame

from trundle._files.bundled import bundled_names
from trundle._loading.world import load_world
from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.app import FRAME_RATE, App

# `obstacles` ends early on most seeds, so it is also measured on one that lasts.
CASES = [*((world, 0) for world in bundled_names("worlds")), ("obstacles", 71)]


def measure(world: str, seed: int, folder: Path) -> tuple[list[float], list[float], float, float]:
    """The two latencies of each save, the longest picture meanwhile, and the simulated seconds seen."""
    own = load_world(world).robots[0].controller
    script = folder / (own.name if own else "circle.py")
    comment = "//" if script.suffix == ".ino" else "#"
    script.write_text(own.read_text() if own else "def step(robot):\n    robot.drive(0.2, 0.5)\n")
    app = App(RunSetup(world, str(script), seed), GifOptions(), preview=True)
    preview, surface, clock = app.player.run.preview, blank((1280, 800)), pygame.time.Clock()
    firsts, latencies, pictures = [], [], []
    length = 3 if world == "swarm" else 60

    def play_until(test) -> None:
        while not test():
            elapsed = clock.tick(FRAME_RATE) / 1000
            pictures.append(elapsed)
            app.screen.update(elapsed)
            app.draw(surface)

    play_until(lambda: preview.current.verdict or preview.current.time >= length)
    gc.freeze()  # as the window does
    pictures.clear()
    for _ in range(5):
        earlier, saved = preview.current, time.perf_counter()
        script.write_text(script.read_text() + f"{comment} saved at {time.time()}\n")
        play_until(lambda old=earlier: preview.current is not old and preview.current.paths)
        firsts.append(time.perf_counter() - saved)
        play_until(lambda: preview.current.verdict or preview.current.time >= length)
        latencies.append(time.perf_counter() - saved)
    seen = min(preview.current.time, length)
    app.finish()
    return firsts, latencies, max(pictures), seen


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    with tempfile.TemporaryDirectory() as folder:
        for world, seed in [case for case in CASES if case[0] in (sys.argv[1:] or case)]:
            firsts, latencies, picture, seen = measure(world, seed, Path(folder))
            print(
                f"{world:13} seed {seed:<3} starts in {statistics.median(firsts):.2f} s; {seen:3.0f} s of run in "
                f"{statistics.median(latencies):.2f} s; longest live picture {picture * 1000:.0f} ms"
            )
