"""A real window, real key events and real saves."""

import shutil
import signal
import subprocess
import sys
import time
from importlib.util import find_spec

import pygame
import pytest
from PIL import Image, ImageGrab

import xvfb
from plain_scripts import PLAIN
from trundle._render import theme
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._window.app import App
from trundle._window.display import DEFAULT_SIZE
from trundle._window.input.keys import Command
from trundle._window.race import bests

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
with open(sys.argv[1], "w") as script:
    script.write('from trundle import Robot\\nrobot = Robot()\\nrobot.drive(0, 2)\\n')
    script.write('while abs(robot.read_wheel_encoders()[0]) < 3000: pass\\n')
    script.write('print("edited and moving")\\nrobot.wait(9)\\n')
"""


def test_from_the_gallery_to_ones_own_controller_and_a_gif(display, tmp_path, monkeypatch):
    (tmp_path / "tools").mkdir()
    (editor := tmp_path / "tools" / "editor.py").write_text(EDITOR)
    monkeypatch.chdir(tmp_path)
    twin, surface = App(None, GifOptions()), pygame.Surface(DEFAULT_SIZE)  # it tells where things are
    monkeypatch.setattr(pygame.mouse, "get_focused", lambda: False)
    twin.draw(surface)
    number = [card.path.stem for card in twin.gallery.cards].index("obstacles")
    card = twin.gallery.places[number].center
    twin.open_file(twin.gallery.cards[number].path)
    twin.draw(surface)
    write = twin.player.toolbar.rect_of(Command.WRITE).center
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
        window.xdotool("key", "6", "Return")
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


def test_from_a_first_start_through_lesson_one_to_its_tick(display, tmp_path, monkeypatch):
    (folder := tmp_path / "robots").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setattr(pygame.mouse, "get_focused", lambda: False)
    monkeypatch.setattr(bests, "data_folder", lambda: tmp_path / "none")
    twin, surface = App(None, GifOptions()), pygame.Surface(DEFAULT_SIZE)  # it tells where things are
    twin.draw(surface)
    first, second = twin.gallery.places[:2]
    twin.open_file(twin.gallery.cards[0].path)
    twin.draw(surface)
    start, worlds = (
        twin.player.brief.controls["Start: open the script"][0],
        twin.player.toolbar.rect_of(Command.GALLERY),
    )
    panel, script = twin.player.panel.area, folder / "my_lesson_1.py"

    def pixels(area, color):
        """How many of that colour the real window has there."""
        corner = dict(line.split("=") for line in window.xdotool("getwindowgeometry", "--shell", window.id).split())
        area = area.move(int(corner["X"]), int(corner["Y"]))
        picture = ImageGrab.grab((*area.topleft, *area.bottomright), xdisplay=display["DISPLAY"]).convert("RGB")
        return sum(count for count, each in picture.getcolors(10**6) if each == color)

    def wait_for(is_done, click=None):
        deadline = time.monotonic() + xvfb.PATIENCE
        while not is_done():
            assert time.monotonic() < deadline
            if click:
                window.click(click.center)
            time.sleep(0.5)

    own = {"VISUAL": shutil.which("true"), "XDG_DATA_HOME": str(tmp_path / "data")}
    with xvfb.window(display | own, folder, "-m", "trundle") as window:
        wait_for(lambda: pixels(first, theme.PANEL))
        assert not pixels(first, theme.GOOD)
        wait_for(lambda: "To the square" in window.title(), first)
        wait_for(script.exists, start)
        starter = script.read_text()
        script.write_text(starter.replace("time.sleep(1.0)", "time.slep(5.0)"))
        assert "Did you mean 'sleep'?" in window.read_until("my_lesson_1.py:12")[-1]
        wait_for(lambda: pixels(panel.move_to(w=2), theme.BAD))  # the mark beside its line
        script.write_text(starter.replace("time.sleep(1.0)", "time.sleep(5.0)"))
        window.read_until("Passed lesson-1")
        wait_for(lambda: window.title() == "Trundle", worlds)
        wait_for(lambda: pixels(first, theme.GOOD) > 100 and pixels(second, theme.ACCENT) > 100)
    with xvfb.window(display | own, folder, "-m", "trundle") as window:
        wait_for(lambda: pixels(first, theme.GOOD) > 100)


@pytest.mark.skipif(not shutil.which("setxkbmap"), reason="needs setxkbmap")
@pytest.mark.parametrize(
    ("layout", "forward", "names"),
    [("fr", 25, "ZQSD"), ("ru", 25, "ЦФЫВ"), ("gr", 25, "ςΑΣΔ"), ("us -variant dvorak", 59, "WASD")],
)
def test_other_keyboards_drive_and_name_their_own_keys(tmp_path, layout, forward, names):
    """X numbers the place of a US keyboard's W 25, and that of its comma 59."""
    (tmp_path / "script.py").write_text(REVERSER)
    (tmp_path / "world.toml").write_text(xvfb.OPEN_FLOOR)
    naming = "import pygame; pygame.display.init(); from trundle._window.input.layout import name_of\n"
    naming += "print(*map(name_of, 'WASD'), sep='')"
    with xvfb.display() as env:
        subprocess.run(["setxkbmap", *layout.split()], env=env, check=True)
        assert (
            subprocess.check_output([sys.executable, "-Xutf8", "-c", naming], env=env, encoding="utf-8").split()[-1]
            == names
        )
        with xvfb.window(env, tmp_path, "-m", "trundle", "play", "world.toml") as window:
            window.read_until("backwards")
            window.xdotool("keydown", forward)
            window.read_until("forwards")
            window.xdotool("keyup", forward)
            window.read_until("backwards")
            window.xdotool("key", 55 if "dvorak" in layout else 45)  # K
            deadline = time.monotonic() + xvfb.PATIENCE
            while not (tmp_path / "world.png").exists():
                assert time.monotonic() < deadline
                time.sleep(0.05)
