"""Films the window itself, for the README and the manual.

python benchmarks/pictures/window_gifs.py [loop] [workbench]
"""

import contextlib
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pygame
from PIL import Image

from trundle._render import theme
from trundle._render.canvas import blank
from trundle._render.gif.recorder import GifOptions
from trundle._render.gif.stream import MAX_COLORS, GifStream
from trundle._render.text import Style
from trundle._runs.setup import RunSetup
from trundle._window.app import App
from trundle._window.input.keys import Command
from trundle._window.live import authoring
from trundle._window.widgets.basic import card

SIZE = (1024, 640)
DELAY = 8  # hundredths of a second
LONGEST_WAIT = 40  # s; every picture is kept in memory meanwhile
EDITS = (("", ""), ("SPEED = param(0.2", "SPEED = param(0."), ("SPEED = param(0.,", "SPEED = param(0.3,"))
FOLDER = Path(__file__).resolve().parents[2] / "assets" / "gifs"


class Film:
    def __init__(self, setup: RunSetup | None) -> None:
        self.app = App(setup, GifOptions((400, 300)), preview=True)
        self.editing: list[str] = []  # the lines that a person's editor would be showing
        self.pictures: list[np.ndarray] = []
        self.pointer = (600.0, 420.0)

    def hold(self, seconds: float) -> None:
        """In real time, so that the preview is as quick as it looks."""
        for _ in range(max(round(seconds * 100 / DELAY), 1)):
            started, surface = time.perf_counter(), blank(SIZE)
            self.app.update(DELAY / 100)
            self.app.draw(surface)
            if self.editing:
                lines = [(line or " ", Style(14, face="mono")) for line in self.editing]
                title = ("my_obstacles.py, in your editor", Style(13, theme.ACCENT, "bold"))
                card(surface, [title, *lines], 1.0, 560, theme.ACCENT, bottomleft=(12, SIZE[1] - 130))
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

    def click(self, at) -> None:
        self.glide(at)
        self.hold(0.3)
        for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self.app.handle(pygame.Event(kind, pos=self.pointer, button=1))
        self.hold(0.3)

    def until(self, test) -> None:
        deadline = time.monotonic() + LONGEST_WAIT
        while not test():
            if time.monotonic() > deadline:
                raise TimeoutError("the window never reached the next step")
            self.hold(0)

    def save(self, path: Path) -> None:
        self.app.finish()
        sample = np.vstack(self.pictures[::20])
        whole = Image.frombytes("RGB", sample.shape[::-1], sample.tobytes(), "raw", "BGRX")
        colors = np.reshape(whole.quantize(MAX_COLORS, 2).getpalette(), (-1, 3)).tolist()[:MAX_COLORS]
        with path.open("wb") as stream:
            gif = GifStream(stream, SIZE, list(map(tuple, colors)))
            for picture in self.pictures:
                gif.write(picture, DELAY)
            gif.finish()


def loop() -> Film:
    """From the gallery to a starter, an edit, the strip of seeds, and a clip."""
    film = Film(None)
    while not all(card.title for card in film.app.gallery.cards):
        film.app.update(0)
    film.hold(1.2)
    film.click(film.app.gallery.places[0].center)
    player = film.app.player
    film.hold(1.2)
    film.click(player.toolbar.rect_of(Command.WRITE).center)
    film.click(player.menu.places[0].center)
    film.until(lambda: len(player.run.preview.sweep.runs) == 20)
    text = (script := Path("my_obstacles.py")).read_text()
    for old, new in EDITS:
        text = text.replace(old, new)
        film.editing = [line.partition("  #")[0] for line in text.splitlines() if "= param(" in line]
        film.hold(0.7)
    sweep = player.run.preview.sweep
    script.write_text(text)
    film.until(lambda: player.run.preview.sweep is not sweep and len(player.run.preview.sweep.runs) == 20)
    film.editing = []
    film.until(lambda: not player.run.running)
    film.hold(1.5)
    film.click(player.toolbar.rect_of(Command.CLIP).center)
    film.hold(0.6)
    film.click(player.clip.controls["Save"][0].center)
    film.until(lambda: player.run.filming is None)
    film.hold(2)
    return film


def workbench() -> Film:
    """A slider is dragged, the goal is moved, and the preview follows each."""
    film = Film(RunSetup("obstacles"))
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
    return film


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    authoring.open_in_editor = lambda *_: True
    for name in sys.argv[1:] or ("loop", "workbench"):
        (scratch := Path(tempfile.gettempdir(), "robots")).mkdir()  # the window shows this name
        try:
            with contextlib.chdir(scratch):
                {"loop": loop, "workbench": workbench}[name]().save(FOLDER / f"{name}.gif")
        finally:
            shutil.rmtree(scratch)
