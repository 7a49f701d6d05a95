"""The workbench, with made-up events: the timeline, the panel, the preview and the mouse."""

import itertools
import math
import shutil
import tomllib

import numpy as np
import pygame
import pytest

import xvfb
from test_window import CRUISE, TWO_ROBOTS, click, draw, open_app, play_ticks, send, tap, unseen_display, update_until
from trundle._core.frame import Verdict
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import RunSetup
from trundle._runs.workers.preview import Preview
from trundle._window.app import App
from trundle._window.display import DEFAULT_SIZE

__all__ = ["open_app", "unseen_display"]  # fixtures

TUNABLE = """\
from trundle import param

SPEED = param(0.1, 0, 0.3)  # m/s
WAY = param("on", choices=["on", "back"])

def step(robot):
    robot.drive(SPEED if WAY == "on" else -SPEED)
"""
FURNISHED = f"""\
# The left one.
[[obstacle]]
box = [0.2, 0.2]
at = [-0.6, 0.0]  # by the door

# The right one.
[[obstacle]]
box = [0.2, 0.2]
at = [0.6, 0.0]

# Our hero.
{xvfb.OPEN_FLOOR}"""


def drag(app, start, end, button=1):
    send(app, pygame.MOUSEBUTTONDOWN, pos=start, button=button)
    send(app, pygame.MOUSEMOTION, pos=end)
    send(app, pygame.MOUSEBUTTONUP, pos=end, button=button)
    app.screen.update(0)
    draw(app)


def pixel(app, *point):
    viewport = app.player.viewport
    return tuple(np.add(viewport.camera.to_pixel(point), viewport.rect.topleft).tolist())


def with_control(app, key):
    send(app, pygame.KEYDOWN, key=key, mod=pygame.KMOD_CTRL)
    send(app, pygame.KEYUP, key=key, mod=0)


def control(app, page, name, size=(1024, 640)):
    """Turns the panel to a page, and returns where one of its controls is."""
    draw(app, size)
    click(app, app.player.panel.controls[page][0].center)
    draw(app, size)
    return app.player.panel.controls[name][0]


def slide(app, name):
    rect = control(app, "Tune", f"param {name}")
    drag(app, rect.center, rect.midright)


def rewind(app, time):
    draw(app)
    click(app, (app.player.bar.x_of(time), app.player.bar.track.centery))
    draw(app)


def edit(app, tool="Move"):
    if not app.player.editor:
        tap(app, pygame.K_b)
        draw(app)
    click(app, app.player.editor.chips[tool][0].center)


def bundled(name):
    app = App(RunSetup(name), GifOptions())
    draw(app)
    return app


def test_the_past_is_watched_stepped_through_and_resumed(open_app):
    app = open_app()
    run = app.player.run
    play_ticks(app, 40)
    rewind(app, 1.01)
    tap(app, pygame.K_COMMA)
    assert run.frame.tick == 19
    tap(app, pygame.K_SPACE)
    play_ticks(app, 25)
    assert run.cursor is None
    rewind(app, 1.01)
    click(app, app.player.cards.shown["resume"].center)
    update_until(app, lambda: run.cursor is None)
    assert run.simulation.tick == 20


def test_a_resumed_run_stands_and_still_follows_its_files(open_app, tmp_path, monkeypatch):
    monkeypatch.setattr("trundle._window.live.project._POLL", 0)
    app = open_app(TUNABLE)
    run = app.player.run
    play_ticks(app, 40)
    rewind(app, 1.01)
    tap(app, pygame.K_RETURN)
    update_until(app, lambda: run.cursor is None)
    play_ticks(app, 10)
    assert run.simulation.tick == 30
    slide(app, "SPEED")
    tap(app, pygame.K_o)
    update_until(app, lambda: "param(0.3," in run.simulation.sources[0].text)
    (tmp_path / "world.toml").write_text(TWO_ROBOTS)
    update_until(app, lambda: len(run.frame.robots) == 2)


def test_a_reset_cancels_a_resume(open_app):
    app = open_app()
    play_ticks(app, 40)
    rewind(app, 1.0)
    tap(app, pygame.K_RETURN, pygame.K_r)
    app.screen.update(0)
    assert (app.player.run.cursor, app.player.run.simulation.tick) == (None, 0)


def test_nothing_steers_or_drags_a_present_that_is_not_on_show(open_app):
    app = open_app()
    play_ticks(app, 3)
    send(app, pygame.MOUSEBUTTONDOWN, pos=pixel(app, 0, 0), button=1)
    send(app, pygame.MOUSEMOTION, pos=pixel(app, 0.3, 0))
    tap(app, pygame.K_COMMA, pygame.K_UP, pygame.K_m)
    app.screen.update(0)
    assert not app.player.run.simulation.journal
    tap(app, pygame.K_b, pygame.K_UP, pygame.K_m)
    assert not app.player.run.simulation.journal


def test_sliders_and_menus_are_written_back(open_app, tmp_path):
    app = open_app(TUNABLE)
    slide(app, "SPEED")
    click(app, app.player.panel.controls["param WAY back"][0].center)
    app.screen.update(0)
    draw(app)
    click(app, app.player.panel.controls["write"][0].center)
    assert (tmp_path / "script.py").read_text() == TUNABLE.replace("(0.1,", "(0.3,").replace('("on",', '("back",')


def test_a_slider_and_a_save_reach_every_robot_of_a_count(open_app, tmp_path):
    crowd = "count = 20\narea = [[1, -1], [3, 1]]\n"
    app = open_app(TUNABLE, xvfb.OPEN_FLOOR + crowd + xvfb.OPEN_FLOOR)
    run = app.player.run
    tap(app, pygame.K_TAB)
    slide(app, "SPEED")
    assert [agent.controller.params["SPEED"] for agent in run.simulation.agents] == [0.3] * 20 + [0.1]
    (tmp_path / "script.py").write_text(TUNABLE + '    robot.state = "new"\n')
    update_until(app, lambda: all(robot.state == "new" for robot in run.frame.robots))
    assert [mark.kind for mark in run.store.summary.marks] == ["tune", "reload"]


def test_a_bundled_script_is_written_to_a_copy_that_then_drives(tmp_path):
    app = bundled("obstacles")
    slide(app, "KP")
    tap(app, pygame.K_o)
    assert app.player.run.simulation.sources[0].text == (tmp_path / "my_hybrid.py").read_text("utf-8")


def test_the_preview_follows_a_slider_and_its_comparison_outlasts_a_reset(open_app):
    app = open_app(TUNABLE, xvfb.OPEN_FLOOR + '[task]\nkind = "reach_goal"\ngoal = [0.5, 0]\n')
    preview = app.player.run.preview
    try:
        tap(app, pygame.K_SPACE, pygame.K_p)
        update_until(app, lambda: preview.current.verdict)
        draw(app)
        slider = control(app, "Tune", "param SPEED")
        send(app, pygame.MOUSEBUTTONDOWN, pos=(slider.x + 7 + (slider.w - 14) / 3, slider.centery), button=1)
        app.screen.update(0)  # taking hold of the knob changes no value
        send(app, pygame.MOUSEMOTION, pos=slider.midright)
        app.screen.update(0)
        update_until(app, lambda: preview.current.verdict)
        tap(app, pygame.K_r, pygame.K_b)
        assert 0 < preview.current.time < preview.previous.time
    finally:
        app.finish()


def test_sliders_stay_put_whatever_the_preview_says(open_app):
    app = open_app(TUNABLE)
    preview, places = app.player.run.preview, set()
    wordy = Preview(verdict=Verdict("error", "word " * 50))
    for preview.current, preview.previous in ((Preview(), None), (wordy, None), (Preview(), wordy), (wordy, wordy)):
        draw(app)
        places.add(control(app, "Tune", "param SPEED").y)
    assert len(places) == 1


def test_the_panel_draws_wild_plots_and_goes_on_to_other_pages(open_app):
    values = ["float('nan')", "float('inf')", "1.7e308 * (-1) ** round(robot.time * 20)", "5e-324 * robot.time", "1"]
    app = open_app(CRUISE + "".join(f"    robot.plot('{n}', {value})\n" for n, value in enumerate(values)))
    play_ticks(app, 30)
    draw(app)
    for page in ("Plots", "Sensors", "Output", "Code"):
        control(app, page, page)
        assert app.player.panel.page == page


def test_a_robot_is_dragged_and_turned_and_the_wheel_does_not_drop_it(open_app):
    app = open_app(world=TWO_ROBOTS)
    send(app, pygame.MOUSEBUTTONDOWN, pos=pixel(app, 0, 0.6), button=1)
    send(app, pygame.MOUSEBUTTONUP, pos=pixel(app, 0, 0.6), button=pygame.BUTTON_WHEELUP)
    send(app, pygame.MOUSEBUTTONUP, pos=pixel(app, 0.3, 0.5), button=1)
    drag(app, pixel(app, 0.33, 0.5), pixel(app, 0.3, 0.6), button=3)
    assert app.player.run.frame.robots[1].pose == pytest.approx((0.3, 0.5, math.pi / 2), abs=0.01)


def test_cards_hide_neither_each_other_nor_the_robot(open_app):
    app = open_app(world=xvfb.OPEN_FLOOR + '[task]\nkind = "reach_goal"\ngoal = [5, 0]\ntime_limit = 1\n')
    play_ticks(app, 25)
    app.player.project.load_error = "wrong"
    app.player.toasts.add("news")
    viewport = app.player.viewport
    for key, (across, down) in itertools.product((None, pygame.K_COMMA), itertools.product((0.1, 0.5, 0.9), repeat=2)):
        tap(app, *[key] * bool(key))
        x, y = viewport.camera.to_pixel(app.player.run.frame.robots[0].pose.position)
        viewport.camera, viewport.fitted = (
            viewport.camera.panned(across * viewport.rect.w - x, down * viewport.rect.h - y),
            False,
        )
        draw(app)
        cards = list(app.player.cards.shown.values())
        robot = pygame.Rect(pixel(app, *app.player.run.frame.robots[0].pose.position), (1, 1)).inflate(20, 20)
        assert [len(rect.collidelistall([*cards, robot])) for rect in cards] == [1, 1, 1]


def test_a_picture_a_replay_and_a_gif_are_made_in_the_past(open_app, tmp_path):
    app = open_app()
    play_ticks(app, 40)
    rewind(app, 0.5)
    tap(app, pygame.K_k, pygame.K_v, pygame.K_g, pygame.K_SPACE)
    play_ticks(app, 10)
    tap(app, pygame.K_g)
    assert {".png", ".trundle", ".gif"} <= {path.suffix for path in tmp_path.iterdir()}


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_a_real_mouse_moves_a_slider_and_draws_a_box(open_app, tmp_path):
    twin = open_app(TUNABLE + "    print('speed', SPEED)\n")  # it tells where things are in the real window
    twin.player.run.preview.current = Preview()
    draw(twin, DEFAULT_SIZE)
    tab, slider = twin.player.panel.controls["Tune"][0], control(twin, "Tune", "param SPEED", DEFAULT_SIZE)
    tap(twin, pygame.K_b)
    draw(twin, DEFAULT_SIZE)
    tool = twin.player.editor.chips["Box"][0]

    with xvfb.display() as env, xvfb.window(env, tmp_path, "-m", "trundle", "play", "world.toml") as window:
        for _ in range(3):  # by then it has been drawn
            window.read_until("speed 0.1")
        window.click(tab.center)
        for _ in range(5):
            window.read_until("speed 0.1")
        window.drag(slider.center, slider.midright)
        window.read_until("speed 0.3")
        window.xdotool("key", "b", "o")
        window.read_until("script.py")
        window.xdotool("key", "k")  # its file shows that the tools have been drawn
        update_until(twin, (tmp_path / "world.png").exists)
        window.drag(tool.center, tool.center)
        window.drag((40, 160), (120, 220))
        window.xdotool("key", "ctrl+s")
        window.read_until("Saved world.toml")
        assert window.close() == 0
    assert "param(0.3," in (tmp_path / "script.py").read_text()
    assert "box" in tomllib.loads((tmp_path / "world.toml").read_text())["obstacle"][0]


@pytest.mark.skipif(not shutil.which("g++"), reason="no C++ compiler")
def test_a_line_typed_for_a_sketch_reaches_it_and_drives_nothing():
    app = App(RunSetup("line", "pid_sketch"), GifOptions())
    draw(app)
    click(app, control(app, "Output", "serial").center)
    send(app, pygame.KEYDOWN, key=pygame.K_s, mod=0)
    send(app, pygame.TEXTINPUT, text="s 700")
    tap(app, pygame.K_BACKSPACE, pygame.K_RETURN)
    play_ticks(app, 10)
    assert not app.player.run.frame.robots[0].manual
    assert app.player.run.store.summary.output[-1].text.startswith("s 70 ")
    app.finish()


RULES = """\
from trundle import param

NORTH = param(0.0, 0, 1)

async def run(game):
    game.robots[0].move_to((0, NORTH))

def step(game):
    game.score = "first"
"""


def test_a_referee_is_edited_mended_tuned_and_previewed(open_app, tmp_path):
    (rules := tmp_path / "rules.py").write_text(RULES)
    app = open_app(TUNABLE, xvfb.OPEN_FLOOR + '[task]\nreferee = "rules.py"\ntime_limit = 3\n')
    run = app.player.run
    play_ticks(app, 3)
    assert run.frame.score == "first"
    rules.write_text(RULES.replace('"first"', "second"))
    update_until(app, lambda: run.paused)
    assert (run.frame.referee_fault.line, run.frame.robots[0].fault) == (9, None)
    draw(app)
    rules.write_text(RULES.replace("first", "second"))
    update_until(app, lambda: run.frame.score == "second" and not run.paused)

    rect = control(app, "Tune", "rule param NORTH")
    drag(app, rect.center, rect.midright)
    tap(app, pygame.K_r)
    assert run.frame.robots[0].pose.y == 1
    try:
        tap(app, pygame.K_p)
        update_until(app, lambda: run.preview.current.verdict)
        assert (run.preview.current.ends[0].y, run.preview.current.score) == (pytest.approx(1), "second")
    finally:
        run.preview.close()
    draw(app)
    click(app, app.player.panel.controls["rule write"][0].center)
    assert "param(1.0, 0, 1)" in rules.read_text()
