"""Writing and choosing controllers in the window, the strip of seeds, and clips."""

import errno
import sys
from pathlib import Path

import pygame
import pytest
from PIL import Image

import trundle
import xvfb
from test_gallery import said
from test_window import TWO_ROBOTS, click, draw, open_app, pick, play_ticks, send, tap, unseen_display, update_until
from trundle._files import editor
from trundle._files.bundled import bundled_names, bundled_path
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._runs.suitability import bundled_scripts_for
from trundle._window import display
from trundle._window.app import App
from trundle._window.input.keys import Command
from trundle._window.live import authoring

__all__ = ["open_app", "unseen_display"]  # fixtures

WRITE, CHOOSE, CLIP = pygame.K_3, pygame.K_4, pygame.K_6
LUCKY = """\
def step(robot):
    if robot.time == 0 and robot.random.random() < {chance}:
        robot.drive(0.2)
"""
NEAR_GOAL = xvfb.OPEN_FLOOR + '[task]\nkind = "reach_goal"\ngoal = [0.1, 0]\ntime_limit = 1\n'


@pytest.fixture
def opened(monkeypatch):
    calls = []
    monkeypatch.setattr(authoring, "open_in_editor", lambda path, line: calls.append((path.name, line)) or True)
    return calls


def bundled(name, **options):
    draw(app := App(RunSetup(name, **options), GifOptions((160, 120))))
    return app


def test_a_starter_and_a_copy_are_made_opened_and_run_and_overwrite_nothing(opened):
    Path("my_obstacles.py").write_text("# mine")
    app = bundled("obstacles", params={"WALL_DISTANCE": 0.1})
    pick(app, WRITE, "A copy of hybrid.py")
    assert Path("my_hybrid.py").read_text() == bundled_path("controllers", "hybrid").read_text()
    pick(app, WRITE, "A starter")
    assert opened == [("my_hybrid.py", None), ("my_obstacles_2.py", None)]
    assert Path("my_obstacles.py").read_text() == "# mine"
    assert "trundle play obstacles -c my_obstacles_2.py" in Path("my_obstacles_2.py").read_text()
    tap(app, pygame.K_n)
    play_ticks(app, 20)
    assert app.player.run.store.head.scenery.robots[0].controller == "my_obstacles_2.py"
    assert app.player.run.simulation.result().robots[0].distance > 0


def test_a_read_only_folder_gets_a_message(opened, monkeypatch):
    app, real_open = bundled("obstacles"), Path.open

    def refuse(path, mode="r", *more, **options):
        if "w" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", refuse)
    pick(app, WRITE, "A starter")
    assert "my_obstacles.py: cannot be written" in said(app) and "is read-only" in said(app)
    assert not opened and app.player.authoring.script_of(0).name == "hybrid.py"


def test_a_click_on_an_error_opens_its_file_at_its_line(open_app, opened):
    app = open_app("def step(robot):\n    robot.driev(0.1)\n")
    play_ticks(app, 1)
    draw(app)
    click(app, app.player.cards.shown["trouble"].center)
    Path("world.toml").write_text(xvfb.OPEN_FLOOR + "att = [0, 0]\n")
    tap(app, pygame.K_r)
    draw(app)
    click(app, app.player.cards.shown["trouble"].center)
    assert opened == [("script.py", 2), ("world.toml", 4)]


def test_each_robot_gets_a_controller_from_the_list(open_app, bench):
    bench.write("back.py", "def step(robot):\n    robot.drive(-0.1)\n")
    bench.write("rules.py", "def step(game):\n    pass\n")
    bench.write("helper.py", "X = 1\n")
    app = open_app(world=TWO_ROBOTS)
    tap(app, pygame.K_TAB, CHOOSE)
    labels = {item.label for item in app.player.menu.items}
    assert {"The keyboard", "back.py", "script.py", "avoid_obstacles.py"} <= labels
    assert not labels & {"rules.py", "helper.py", "pid_line.py", "hybrid.py"}
    tap(app, pygame.K_ESCAPE)
    pick(app, CHOOSE, "back.py")
    tap(app, pygame.K_TAB)
    pick(app, CHOOSE, "The keyboard")
    play_ticks(app, 10)
    assert [round(robot.pose.x, 2) for robot in app.player.run.frame.robots] == [0, -0.04]


@pytest.mark.parametrize("world", bundled_names("worlds"))
def test_the_bundled_controllers_on_offer_run_in_their_world(world):
    simulation = RunSetup(world).start()
    offered = bundled_scripts_for(simulation.agents[0])
    assert not (own := simulation.sources[0]) or Path(own.file) in offered
    for script in (script for script in offered if script.suffix == ".py"):
        result = trundle.load(world, script, time_limit=0.1 if world == "swarm" else 1.5).run()
        assert result.outcome != "error", result.reason


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("code --wait", ["code", "--wait", "-g", "{}:7"]),
        ("gedit", ["gedit", "+7", "{}"]),
        ("thonny", ["thonny", "{}"]),
        ("vim", None),
    ],
)
def test_the_editor_is_the_users_own_unless_it_needs_a_terminal(monkeypatch, tmp_path, setting, words):
    started = []
    monkeypatch.setenv("VISUAL", setting)
    monkeypatch.delenv("EDITOR", raising=False)
    monkeypatch.setattr(editor.shutil, "which", lambda name: name if name == setting.split()[0] else None)
    process = type("Process", (), {"wait": lambda _: 0})()
    monkeypatch.setattr(editor.subprocess, "Popen", lambda command, **_: started.append(command) or process)
    assert editor.open_in_editor(path := tmp_path / "a b.py", 7) == bool(words)
    assert started == ([[word.format(path) for word in words]] if words else [])


def test_more_seeds_fill_a_strip_and_a_click_opens_one(open_app):
    app = open_app(LUCKY.format(chance=0.5), NEAR_GOAL)
    preview = app.player.run.preview
    tap(app, pygame.K_p)
    update_until(app, lambda: preview.sweep.tally(0)[1] == 20)
    truth = [trundle.load("world.toml", seed=seed).run().outcome for seed in range(20)]
    assert [preview.sweep.runs[seed].outcome_of(0) for seed in range(20)] == truth
    sweep, failed = preview.sweep, truth.index("timeout", 1)
    draw(app)
    click(app, app.player.seeds.cells[failed].center)
    assert app.player.run.setup.seed == failed and preview.sweep is sweep
    Path("script.py").write_text(LUCKY.format(chance=1))
    update_until(app, lambda: preview.sweep is not sweep and preview.sweep.tally(0)[1] == 20)
    assert (preview.sweep.tally(0), preview.previous_sweep.tally(0)) == ((20, 20), (truth.count("success"), 20))
    app.finish()


def seconds_of(path):
    with Image.open(path) as picture:
        frames = range(picture.n_frames)
        return picture.format, sum(
            picture.seek(n) or (picture.load() and picture.info["duration"]) for n in frames
        ) / 1000


def test_a_marked_stretch_is_saved_in_the_format_of_its_ending(open_app):
    app = open_app()
    player = app.player
    play_ticks(app, 100)
    draw(app)
    start, end = ((player.bar.x_of(time), player.bar.track.centery) for time in (1, 3))
    send(app, pygame.MOUSEBUTTONDOWN, pos=end, button=3)
    send(app, pygame.MOUSEMOTION, pos=start)
    send(app, pygame.MOUSEBUTTONUP, pos=start, button=3)
    Path("world.gif").write_text("mine")
    tap(app, pygame.K_RETURN)
    update_until(app, lambda: player.run.filming is None)
    assert seconds_of("world-2.gif") == ("GIF", pytest.approx(2, abs=0.11)) and Path("world.gif").read_text() == "mine"

    tap(app, CLIP)
    draw(app)
    click(app, (player.bar.x_of(4), player.bar.track.centery))
    tap(app, pygame.K_r)  # a letter of the name, and no reset
    send(app, pygame.TEXTINPUT, text="take 1")
    click(app, player.clip.controls["WebP"][0].center)
    tap(app, pygame.K_RETURN, pygame.K_r)  # a reset waits for it
    assert seconds_of("take 1.webp") == ("WEBP", pytest.approx(4, abs=0.11))


def test_a_clip_that_cannot_be_saved_stays_marked(open_app, monkeypatch):
    app = open_app()
    play_ticks(app, 20)
    monkeypatch.setitem(sys.modules, "av", None)
    monkeypatch.delitem(sys.modules, "trundle._render.gif.mp4", raising=False)
    tap(app, CLIP)
    for name, words in (("a.mp4", "'video' extra"), ("a.avi", ".webp"), ("no/a.gif", "no folder"), ("", "a name")):
        app.player.clip.name.line = name
        tap(app, pygame.K_RETURN)
        assert words in said(app) and app.player.bar.stretch


def test_on_a_dense_screen_the_interface_doubles_and_clicks_land(open_app, monkeypatch):
    app = open_app()
    draw(app, (1024, 600))
    button = app.player.toolbar.rect_of(Command.PAUSE)
    monkeypatch.setattr(display, "_density", 2.0)
    draw(app, (2048, 1200))
    assert app.player.toolbar.rect_of(Command.PAUSE).h == pytest.approx(2 * button.h, abs=2)
    app.handle(display.in_pixels(pygame.Event(pygame.MOUSEBUTTONDOWN, pos=button.center, button=1)))
    assert app.player.run.paused
