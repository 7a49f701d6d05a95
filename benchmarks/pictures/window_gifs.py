"""Films the window itself, for the README and the manual.

python benchmarks/pictures/window_gifs.py [loop] [workbench] [still]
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
STEERING = """\
    if left > 500:
        robot.drive(0.1, 2.0)
    elif right > 500:
        robot.drive(0.1, -2.0)
    else:
        robot.drive(0.2)
"""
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
                title = ("my_lesson_7.py, in your editor", Style(13, theme.ACCENT, "bold"))
                card(surface, [title, *lines], 1.0, 560, theme.ACCENT, topleft=(12, 150))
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
    """From the gallery to a lesson, a mistake, its mending, and the pass."""
    film = Film(None)
    while not all(card.title for card in film.app.gallery.cards):
        film.app.update(0)
    film.hold(1.0)
    film.click(film.app.gallery.places[6].center)
    player = film.app.player
    film.hold(2.0)
    film.click(player.brief.controls["Start: open the script"][0].center)
    film.glide((560.0, 480.0), 0.4)
    starter = (script := Path("my_lesson_7.py")).read_text()
    for text, wait in ((STEERING.replace("drive(0.1, 2", "driv(0.1, 2"), 3.0), (STEERING, 0.0)):
        film.editing = text.splitlines()
        film.hold(1.6)
        film.editing = []
        script.write_text(starter.replace("    # Steer here.\n    robot.drive(0.2)\n", text))
        player.perform(Command.RESET)
        if wait:
            film.until(lambda: player.run.frame.robots[0].fault)
            film.hold(wait)
    film.until(lambda: player.progress.is_passed)
    film.hold(4)
    return film


def still() -> None:
    """The same lesson, solved and under way."""
    film = Film(RunSetup("lesson-7"))
    film.hold(0)
    film.click(film.app.player.brief.controls["Start: open the script"][0].center)
    script, player = Path("my_lesson_7.py"), film.app.player
    script.write_text(script.read_text().replace("    # Steer here.\n    robot.drive(0.2)\n", STEERING))
    film.until(lambda: player.progress.is_passed)
    player.perform(Command.RESET)
    film.hold(9)
    film.app.draw(surface := blank(SIZE))
    film.app.finish()
    pygame.image.save(surface, FOLDER / "window.png")


def workbench() -> Film:
    """A slider is dragged, the goal is moved, and the preview follows each."""
    film = Film(RunSetup("obstacles"))
    player = film.app.player
    while not player.run.preview.current.verdict:
        time.sleep(0.05)
    film.hold(1.0)
    film.click(player.panel.controls["Tune"][0].center)
    slider = player.panel.controls["param WALL_DISTANCE"][0]
    film.drag(slider.center, (slider.x + 12, slider.centery))
    film.hold(2.5)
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
    for name in sys.argv[1:] or ("loop", "workbench", "still"):
        (scratch := Path(tempfile.gettempdir(), "robots")).mkdir()  # the window shows this name
        try:
            with contextlib.chdir(scratch):
                os.environ["XDG_DATA_HOME"] = str(scratch / ".data")  # so that no lesson is passed already
                if film := {"loop": loop, "workbench": workbench, "still": still}[name]():
                    film.save(FOLDER / f"{name}.gif")
        finally:
            shutil.rmtree(scratch)
