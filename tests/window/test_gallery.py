"""The gallery, and files that are dropped on the window."""

import shutil
from itertools import combinations
from pathlib import Path

import pygame
import pytest

import xvfb
from test_window import CRUISE, click, draw, open_app, play_ticks, send, tap, unseen_display
from trundle._files.bundled import bundled_names
from trundle._render.gif.recorder import GifOptions
from trundle._window.app import App
from trundle._window.library import GROUPS
from trundle._window.screens.gallery import arrange

__all__ = ["open_app", "unseen_display"]  # fixtures

RECORDING = Path(__file__).parents[1] / "saved" / "recording-1.trundle"
MAZE = "o---o---o\n| G     |\no---o   o\n| S     |\no---o---o\n"


def gallery(size=(1280, 800), loads=0):
    app = App(None, GifOptions())
    for _ in range(loads):
        app.update(0)
    draw(app, size)
    return app


def said(app):
    return " ".join(app.screen.toasts._expiry)


def drop(app, path):
    send(app, pygame.DROPFILE, file=str(Path(path).absolute()))
    draw(app)


def test_every_bundled_world_has_a_group_and_a_picture():
    assert sorted(name for group in GROUPS.values() for name in group) == bundled_names("worlds")
    app = gallery((1280, 1200), loads=len(bundled_names("worlds")) + len(bundled_names("lessons")))
    assert all(card.picture and card.description for card in app.gallery.cards)


@pytest.mark.parametrize("size", [(1280, 800), (1024, 600)])
def test_the_lessons_and_the_first_worlds_show_without_scrolling(size):
    count = len(bundled_names("lessons")) + len(GROUPS["First worlds"])
    assert all(pygame.Rect((0, 0), size).contains(place) for place in gallery(size).gallery.places[:count])


@pytest.mark.parametrize("counts", [[1], [4, 4], [3, 7, 1], [40, 4]])
def test_cards_never_overlap(counts):
    groups = arrange(counts, pygame.Rect(28, 96, 1224, 676), 1.0)
    assert [len(group) for group in groups] == counts
    assert not any(a.colliderect(b) for a, b in combinations([card for group in groups for card in group], 2))


def test_a_click_opens_a_world_and_escape_goes_back_and_forth():
    app = gallery()
    click(app, app.gallery.places[1].center)
    assert app.screen.run.simulation.world.path == app.gallery.cards[1].path
    tap(app, pygame.K_ESCAPE)
    assert app.screen is app.gallery
    tap(app, pygame.K_ESCAPE)
    assert app.screen is app.player


def test_ones_own_files_come_first_and_showing_them_runs_no_script(bench, capsys):
    for name in ("script.py", "rules.py"):
        bench.write(name, f"import os\nos.mkdir({str(bench.folder / 'ran')!r})\nprint('ran')\ndef step(it): pass\n")
    bench.write("mine.toml", xvfb.OPEN_FLOOR + '[task]\nreferee = "rules.py"\n')
    bench.write("broken.toml", "[[robot]]\nmodel = \n")
    bench.write("pyproject.toml", "[project]\n")
    bench.write("torn.trundle", "nothing")
    shutil.copy(RECORDING, "run.trundle")
    app = gallery(loads=4)
    cards = {card.path.name: card for card in app.gallery.cards[:4]}
    assert {name: card.is_broken for name, card in cards.items()} == {
        "mine.toml": False, "broken.toml": True, "torn.trundle": True, "run.trundle": False
    }  # fmt: skip
    assert cards["mine.toml"].picture and cards["run.trundle"].picture
    assert not (bench.folder / "ran").exists() and "ran" not in capsys.readouterr().out

    click(app, app.gallery.places[list(cards).index("broken.toml")].center)
    assert app.screen is app.gallery and "broken.toml:2" in said(app)
    click(app, app.gallery.places[list(cards).index("run.trundle")].center)
    app.update(0.1)
    assert app.screen.run.frame.time > 0
    bench.write("later.toml", xvfb.OPEN_FLOOR)
    tap(app, pygame.K_ESCAPE)
    assert Path("later.toml") in [card.path for card in app.gallery.cards]
    app.finish()


def test_a_dropped_script_drives_the_selected_robot(open_app, bench):
    app = open_app()
    drop(app, bench.write("elsewhere/back.py", CRUISE.replace("0.1", "-0.1")))
    play_ticks(app, 10)
    assert app.player.run.frame.robots[0].pose.x < 0


def test_a_script_dropped_on_the_gallery_gets_a_world_that_suits_it(bench):
    drop(app := gallery(), bench.write("mine.py", "def step(robot):\n    robot.read_floor_sensors()\n"))
    assert app.player.run.simulation.world.path.stem == "line"
    assert app.player.authoring.script_of(0).name == "mine.py"


@pytest.mark.parametrize(
    ("name", "text", "model"),
    [
        ("a maze.txt", MAZE, "mouse"),
        ("tiles.txt", "#####\n#S 1#\n#####\n", "tiler"),
        ("t.csv", "0,0\n1,0\n1,1", "racer"),
    ],
)
def test_a_dropped_map_gets_a_world_and_overwrites_nothing(bench, name, text, model):
    mine, path = Path(bench.write(Path(name).stem + ".toml", "# mine")), bench.write(f"maps/{name}", text)
    drop(app := gallery(), path)
    assert app.player.run.simulation.world.robots[0].name == model
    assert mine.read_text() == "# mine"


@pytest.mark.parametrize(
    "pattern",
    ["mazes/apec2019.txt", "movingai/arena.map", "ros_maps/tb3/*.pgm", "tiles/*.txt", "track_tables/*centerline.csv"],
)
def test_real_maps_can_be_dropped(samples, pattern):
    app = gallery()
    for path in samples.glob(pattern):
        drop(app, path)
        drop(app, path)
        assert app.player.run.simulation.world.path.name == f"{path.stem}.toml"
        play_ticks(app, 5)
        assert not app.player.run.simulation.is_over


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("a.docx", "x", "cannot open"), ("m.toml", "[body]", "not a world"), ("m.txt", MAZE[:-4], "m.txt")],
)
def test_another_file_gets_a_message_and_leaves_nothing(open_app, bench, name, text, words):
    app, path = open_app(), bench.write(name, text)
    before, player = set(bench.folder.iterdir()), app.player
    drop(app, path)
    assert words in said(app) and app.screen is player and set(bench.folder.iterdir()) == before
