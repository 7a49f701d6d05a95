"""Films the window itself for the README: a slider is dragged, the goal is moved, and the preview follows each."""

import os
import time
from pathlib import Path

import numpy as np
import pygame
from PIL import Image

from trundle._render import theme
from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._render.gif.stream import MAX_COLORS, GifStream
from trundle._runs.setup import RunSetup
from trundle._window.app import App
from trundle._window.input.keys import Command

SIZE = (1024, 640)
DELAY = 8  # hundredths of a second
PATH = Path(__file__).resolve().parent.parent / "assets" / "gifs" / "workbench.gif"


class Film:
    def __init__(self) -> None:
        self.app = App(RunSetup("obstacles"), GifOptions(), preview=True)
        self.pictures: list[np.ndarray] = []
        self.pointer = (600.0, 420.0)

    def hold(self, seconds: float) -> None:
        """In real time, so that the preview is as quick as it looks."""
        for _ in range(max(round(seconds * 100 / DELAY), 1)):
            started, surface = time.perf_counter(), blank(SIZE)
            self.app.screen.update(DELAY / 100)
            self.app.draw(surface)
            arrow = np.add(self.pointer, [(0, 0), (0, 17), (5, 13), (12, 12)]).tolist()
            pygame.draw.polygon(surface, theme.WHITE, arrow)
            pygame.draw.aalines(surface, theme.BLACK, True, arrow)
            self.pictures.append(np.ascontiguousarray(pygame.surfarray.pixels2d(surface).T & 0xFFFFFF, np.uint32))
            time.sleep(max(DELAY / 100 - (time.perf_counter() - started), 0))

    def glide(self, to, seconds: float = 0.6) -> None:
        for point in np.linspace(self.pointer, to, round(seconds * 100 / DELAY)).tolist():
            self.pointer = tuple(point)
            self.app.screen.handle(pygame.Event(pygame.MOUSEMOTION, pos=self.pointer))
            self.hold(0)

    def drag(self, start, end) -> None:
        self.glide(start)
        self.app.screen.handle(pygame.Event(pygame.MOUSEBUTTONDOWN, pos=self.pointer, button=1))
        self.glide(end, 0.8)
        self.app.screen.handle(pygame.Event(pygame.MOUSEBUTTONUP, pos=self.pointer, button=1))


def main() -> None:
    film = Film()
    player = film.app.player
    while not player.run.preview.current.verdict:
        time.sleep(0.05)
    film.hold(1.5)
    slider = player.panel.controls["param WALL_DISTANCE"][0]
    film.drag(slider.center, (slider.x + 12, slider.centery))
    film.hold(2.5)
    film.glide(player.toolbar.rect_of(Command.EDIT).center)
    player.perform(Command.EDIT)
    film.hold(0.3)
    goal = player.run.simulation.world.goal
    for place in ((goal[0] + 2.2, goal[1] - 0.5), (-2.2, 0.5)):
        film.drag(
            *(np.add(player.viewport.camera.to_pixel(point), player.viewport.rect.topleft) for point in (goal, place))
        )
        goal = place
        film.hold(1.8)
    player.perform(Command.PAUSE)
    player.run.speed = 4.0
    film.hold(3.5)
    player.run.close()

    sample = np.vstack(film.pictures[::20])
    colors = (
        Image.frombytes("RGB", sample.shape[::-1], sample.tobytes(), "raw", "BGRX").quantize(MAX_COLORS, 2).getpalette()
    )
    with PATH.open("wb") as stream:
        gif = GifStream(stream, SIZE, [tuple(color) for color in np.reshape(colors, (-1, 3)).tolist()][:MAX_COLORS])
        for picture in film.pictures:
            gif.write(picture, DELAY)
        gif.finish()


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    main()
