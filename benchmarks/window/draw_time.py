"""Milliseconds to draw the window's picture of each bundled world, with its panel and preview. Needs no display."""

import gc
import os
import statistics
import time

import pygame

from trundle._files.bundled import bundled_names
from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.input.keys import Command
from trundle._window.screens.player import LiveScreen

FRAMES = 300
VIEWS = {"whole": [Command.FIT], "following": [Command.FOLLOW], "zooming": [Command.ZOOM_IN, Command.ZOOM_OUT] * FRAMES}


def measure(world: str, size: tuple[int, int], commands: list[Command]) -> list[float]:
    player, surface = LiveScreen(RunSetup(world), GifOptions(), leave=lambda: None), blank(size)
    player.run.toggle_preview()
    player.draw(surface)
    gc.freeze()  # as the window does
    times = []
    for frame in range(FRAMES):
        if frame < len(commands):
            player.perform(commands[frame])
        player.update(0.1)
        started = time.perf_counter()
        player.draw(surface)
        times.append((time.perf_counter() - started) * 1000)
    player.close()
    return times


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    for world in bundled_names("worlds"):
        for size in [(1280, 800)]:
            for view, commands in VIEWS.items():
                times = measure(world, size, commands)
                median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
                print(f"{world:12} {size[0]}x{size[1]:<5} {view:10} median {median:5.1f} ms, 99% {slow:5.1f} ms")
