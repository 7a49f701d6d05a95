"""Draws every screen of the window, to look at: python benchmarks/pictures/screenshots.py FOLDER [WxH[@DENSITY]...]"""

import os
import sys
import tempfile
import time
from pathlib import Path

import pygame

from trundle._render.gif.recorder import GifOptions
from trundle._window import display
from trundle._window.app import App
from trundle._window.input.keys import Command
from trundle._window.live import authoring

SOLUTIONS = Path(__file__).resolve().parents[2] / "tests" / "lessons" / "solutions"


def tour(size, save):
    surface, app = pygame.Surface(size), App(None, GifOptions(), preview=True)

    def run_until(test, seconds=60):
        deadline = time.monotonic() + seconds
        while app.update(0.05) or app.draw(surface) or (not test() and time.monotonic() < deadline):
            time.sleep(0.005)

    def shoot(name):
        app.draw(surface)
        save(surface, name)

    def pick(command, label):
        app.screen.perform(command)
        shoot(f"menu-{command.name.lower()}")
        item = next(item for item in app.screen.menu.items if item.label.startswith(label))
        app.screen.menu.items = ()
        item.action()

    def open_world(name):
        app.open_file(next(card.path for card in app.gallery.cards if card.path.stem == name))
        app.draw(surface)
        return app.player

    run_until(lambda: all(card.title for card in app.gallery.cards))
    shoot("gallery")
    player = open_world("lesson-8")
    player.perform(Command.HINT)
    run_until(lambda: player.run.frame.verdict and player.code.marks)
    shoot("lesson")
    Path("my_lesson_8.py").write_text((SOLUTIONS / "lesson-8.py").read_text())
    player.authoring.choose(0, "my_lesson_8.py")
    run_until(lambda: player.progress.is_passed)
    shoot("passed")
    for world, page in (("line-contest", "Sensors"), ("sorting", "Sensors"), ("line", "Plots"), ("sandbox", "Code")):
        player = open_world(world)
        player.panel.turn_to(page)
        run_until(lambda run=player.run: run.frame.time > 4)
        shoot(f"{world}-{page.lower()}")
    player = open_world("obstacles")
    run_until(lambda: len(player.run.preview.sweep.runs) == 20)
    pick(Command.CHOOSE, "go_to_goal")
    run_until(lambda: len(player.run.preview.sweep.runs) == 20 and player.run.frame.verdict)
    player.panel.turn_to("Tune")
    shoot("seeds")
    player.panel.turn_to("Code")
    player.perform(Command.MENU)
    shoot("menu")
    player.menu.items = ()
    player.perform(Command.RECORD)
    player.perform(Command.CLIP)
    shoot("clip")
    player.perform(Command.CLIP)
    player.perform(Command.HELP)
    shoot("help")
    pick(Command.WRITE, "A starter")
    Path("my_obstacles.py").write_text("def step(robot):\n    robot.driev(0.1)\n")
    run_until(lambda: player.run.paused and "Working" not in str(player.code._code.answer))
    shoot("error")
    pick(Command.CHOOSE, "hybrid")
    pick(Command.RACE, "Race hybrid")
    shoot("countdown")
    player.driver.press(pygame.K_UP)
    run_until(lambda: player.run.frame.verdict, 10)
    shoot("race")
    player.perform(Command.EDIT)
    shoot("editor")
    player.project.save()
    player = open_world("soccer")
    pick(Command.RACE, "Two players")
    shoot("duel")
    player.perform(Command.GALLERY)
    run_until(lambda: all(card.title for card in app.gallery.cards))
    shoot("gallery-own")
    app.open_file(Path("obstacles.trundle"))
    run_until(lambda: app.screen.run.frame.time > 2)
    shoot("replay")
    app.finish()


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    pygame.display.init()
    authoring.open_in_editor = lambda *_: True
    (folder := Path(sys.argv[1]).resolve()).mkdir(exist_ok=True)
    for wanted in sys.argv[2:] or ("1280x800", "1024x600", "1920x1080", "1280x800@2"):
        points, _, density = wanted.partition("@")
        display._density = float(density or 1)
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            os.environ["XDG_DATA_HOME"] = scratch
            size = [round(int(side) * display._density) for side in points.split("x")]
            tour(size, lambda surface, name, at=wanted: pygame.image.save(surface, folder / f"{at}-{name}.png"))
            os.chdir(folder)
