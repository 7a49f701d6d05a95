"""Milliseconds to draw the window's picture of each bundled world, with its panel and preview. Needs no display."""

import gc
import os
import statistics
import sys
import time

import pygame

from trundle._files.bundled import bundled_names
from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.input.keys import Command
from trundle._window.screens.player import LiveScreen

# A command, or None, for each picture.
VIEWS = {
    "whole": [Command.FIT] + [None] * 479,
    "following": [Command.FOLLOW] + [None] * 59,
    "zooming": [Command.ZOOM_IN, Command.ZOOM_OUT] * 20,
}


code_times: list[float] = []


def timed(draw):
    def draw_and_time(rows) -> None:
        started = time.perf_counter()
        draw(rows)
        code_times.append((time.perf_counter() - started) * 1000)

    return draw_and_time


def measure(world: str, size: tuple[int, int], commands: list[Command | None]) -> list[float]:
    player, surface = LiveScreen(RunSetup(world), GifOptions(), leave=lambda: None), blank(size)
    player.run.toggle_preview()
    player.draw(surface)
    code_times.clear()
    player._draw_code = timed(player._draw_code)
    gc.freeze()  # as the window does
    times = []
    for command in commands:
        if command:
            player.perform(command)
        player.update(1 / 60)
        started = time.perf_counter()
        player.draw(surface)
        times.append((time.perf_counter() - started) * 1000)
        time.sleep(max(1 / 60 - times[-1] / 1000, 0))  # the code view's answers come by the clock
    player.close()
    return times


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    for world in sys.argv[1:] or [*bundled_names("worlds"), "lesson-7"]:
        for view, commands in VIEWS.items():
            times = measure(world, (1280, 800), commands)
            median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
            code = f", of which code {sum(code_times) / sum(times):.1%}" * (view == "whole")
            print(f"{world:12} {view:10} median {median:5.1f} ms, 99% {slow:5.1f} ms{code}")
