"""A real window, real key events and real saves."""

import signal
import sys
import time
from importlib.util import find_spec

import pygame
import pytest
from PIL import Image

import xvfb
from plain_scripts import PLAIN
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.app import App
from trundle._window.display import DEFAULT_SIZE
from trundle._window.input.keys import Command

pytestmark = pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")

# Backs away for ever, and says which way its wheels really turn.
REVERSER = """\
memory = {"counts": 0}

def step(robot):
    robot.drive(-0.1)
    counts = sum(robot.read_wheel_encoders())
    print("forwards" if counts > memory["counts"] else "backwards" if counts < memory["counts"] else "still")
    memory["counts"] = counts
"""
WATCH_AND_PRINT_DIGEST = """\
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.app import open_window
print("digest", open_window(RunSetup("obstacles", seed=3, time_limit=4), GifOptions((320, 240))).result().digest)
"""


@pytest.fixture(scope="module")
def display():
    with xvfb.display() as env:
        yield env


@pytest.fixture
def play(display, tmp_path):
    def start(script):
        (tmp_path / "script.py").write_text(script)
        (tmp_path / "world.toml").write_text(xvfb.OPEN_FLOOR)
        return xvfb.window(display, tmp_path, "-m", "trundle", "play", "world.toml")

    return start


def counts(lines):
    return [int(line.split()[1]) for line in lines if line.startswith("version")]


def test_a_held_key_takes_over_and_letting_go_hands_back(play):
    with play(REVERSER) as window:
        window.read_until("backwards")
        for key in ("Up", "w"):
            window.xdotool("keydown", key)
            window.read_until("forwards")
            window.xdotool("keyup", key)
            window.read_until("backwards")


def test_saving_changes_the_robot_and_keeps_its_memory_even_past_a_syntax_error(play, tmp_path):
    script = tmp_path / "script.py"
    with play(xvfb.TALKER.format(version=1)) as window:
        lines = window.read_until("version1 10")
        script.write_text(xvfb.TALKER.format(version=2))
        lines += window.read_until("version2")
        script.write_text("def step(robot:\n")
        lines += window.read_until("script.py:1")
        lines += window.read_until("version2")
        script.write_text(xvfb.TALKER.format(version=3))
        lines += window.read_until("version3")
    ticks = counts(lines)
    assert ticks == list(range(1, len(ticks) + 1))


def test_watching_and_filming_leave_the_digest_alone(display, tmp_path):
    headless = RunSetup("obstacles", seed=3, time_limit=4).start()
    while not headless.verdict:
        headless.step()
    with xvfb.window(display, tmp_path, "-c", WATCH_AND_PRINT_DIGEST) as window:
        window.xdotool("key", "space", "r", "g", "period", "t", "c", "plus", *["bracketright"] * 5, "space")
        window.read_until("Saved obstacles.gif")
        assert window.close() == 0
        assert window.read_until("digest")[-1] == f"digest {headless.result().digest}"
    with Image.open(tmp_path / "obstacles.gif") as gif:
        assert gif.n_frames > 50


def test_closing_the_window_finishes_the_gif(play, tmp_path):
    with play(xvfb.TALKER.format(version=1)) as window:
        window.xdotool("key", "space", "r", "g", "space")
        while not list(tmp_path.glob(".world.gif*")):
            window.read_until("version1")
        window.read_until("version1")
        assert window.close() == 0
    with Image.open(tmp_path / "world.gif") as gif:
        assert gif.size == (800, 600)


# Stands in for a person at an editor: it waits a moment, and saves the file with a `step` that says when it moves.
EDITOR = """\
import sys, time
time.sleep(0.5)
with open(sys.argv[1], "a") as script:
    script.write('\\ndef step(robot):\\n    robot.drive(0, 2)\\n')
    script.write('    print("edited", "and moving" if abs(robot.read_wheel_encoders()[0]) > 3000 else "")\\n')
"""


def test_from_the_gallery_to_ones_own_controller_and_a_gif(display, tmp_path, monkeypatch):
    (tmp_path / "tools").mkdir()
    (editor := tmp_path / "tools" / "editor.py").write_text(EDITOR)
    monkeypatch.chdir(tmp_path)
    twin, surface = App(None, GifOptions()), pygame.Surface(DEFAULT_SIZE)  # it tells where things are
    monkeypatch.setattr(pygame.mouse, "get_focused", lambda: False)
    twin.draw(surface)
    card = twin.gallery.places[0].center
    twin.open_file(twin.gallery.cards[0].path)
    twin.draw(surface)
    write, clip = (twin.player.toolbar.rect_of(command).center for command in (Command.WRITE, Command.CLIP))
    twin.player.perform(Command.WRITE)
    twin.draw(surface)
    starter = twin.player.menu.places[0].center

    def click_until(at, is_done):
        """A click that comes before the first picture is lost."""
        deadline = time.monotonic() + xvfb.PATIENCE
        while window.click(at) or time.sleep(0.5) or not is_done():
            assert time.monotonic() < deadline

    with xvfb.window(display | {"VISUAL": f"{sys.executable} {editor}"}, tmp_path, "-m", "trundle") as window:
        click_until(card, lambda: "Obstacle" in window.title())
        window.click(write)
        click_until(starter, (tmp_path / "my_obstacles.py").exists)
        window.read_until("edited and moving")
        window.click(clip)
        window.xdotool("key", "Return")
        window.read_until("Saved obstacles.gif")
    with Image.open(tmp_path / "obstacles.gif") as gif:
        assert gif.n_frames > 5


def test_an_edit_outlasts_a_closed_terminal(display, tmp_path, monkeypatch):
    monkeypatch.setattr(pygame.mouse, "get_focused", lambda: False)
    (tmp_path / "script.py").write_text(xvfb.TALKER.format(version=1))
    (tmp_path / "w.toml").write_text(xvfb.OPEN_FLOOR)
    with xvfb.window(display, tmp_path, "-m", "trundle", "play", "w.toml") as window:
        window.read_until("version1 5")
        window.xdotool("key", "b")
        twin = App(RunSetup(str(tmp_path / "w.toml")), GifOptions())
        twin.player.perform(Command.EDIT)
        twin.draw(pygame.Surface(DEFAULT_SIZE))
        x, y = twin.player.viewport.rect.center
        deadline = time.monotonic() + xvfb.PATIENCE
        while window.drag((x, y), (x + 60, y)) or time.sleep(0.3) or not (tmp_path / "w-unsaved.toml").exists():
            assert time.monotonic() < deadline
        assert window.close(signal.SIGHUP) == 0
    assert "at = [" in (tmp_path / "w-unsaved.toml").read_text()


SAYS = PLAIN + "robot.drive(0.1)\ntime.sleep(0.2)\nprint('{}', robot.time)\n"


def test_python_opens_the_window_and_a_save_after_the_end_starts_the_run_again(display, tmp_path):
    (script := tmp_path / "mine.py").write_text(SAYS.format("first"))
    with xvfb.window(display, tmp_path, "mine.py") as window:
        assert window.read_until("first")[-1] == "first 0.2"
        script.write_text(SAYS.format("second"))
        assert window.read_until("second")[-1] == "second 0.2"
        assert window.close() == 0


@pytest.mark.skipif(not find_spec("_tkinter") or not find_spec("idlelib"), reason="needs IDLE")
def test_idles_run_command_opens_the_window(display, tmp_path):
    (tmp_path / "mine.py").write_text(SAYS.format("first") + "open('ran.txt', 'w').close()")
    with xvfb.window(display | {"HOME": str(tmp_path)}, tmp_path, "-m", "idlelib", "-r", "mine.py") as window:
        deadline = time.monotonic() + xvfb.PATIENCE
        while not (tmp_path / "ran.txt").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        assert ((tmp_path / "ran.txt").exists(), "Sandbox" in window.title()) == (True, True)
