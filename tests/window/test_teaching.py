"""The window as a teacher: the goal, the code beside the world, sensors, lessons and other keyboards."""

from pathlib import Path

import numpy as np
import pygame
import pytest

import xvfb
from conftest import finish
from lessons import SOLUTIONS
from plain_scripts import PLAIN
from test_window import click, draw, open_app, play_ticks, send, tap, unseen_display, update_until
from test_workbench import control, rewind
from trundle._core.explanation import Explanation
from trundle._core.geometry import Pose
from trundle._files.bundled import bundled_names, bundled_path
from trundle._render import bodies, theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, blank
from trundle._render.gif.recorder import GifOptions
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._window import lessons
from trundle._window.app import App
from trundle._window.code import following, view
from trundle._window.code.listing import COMMENT, Listing
from trundle._window.input.keys import STEERING, Command
from trundle._window.live import authoring
from trundle._window.widgets import sensors
from trundle._window.widgets.preview_paths import pieces_of
from trundle._window.widgets.sliders import title_of

__all__ = ["open_app", "unseen_display"]  # fixtures

COUNTS = PLAIN + "n = 0\nwhile True:\n    n += 1\n    if n % 2:\n        robot.drive(0.1)\n    robot.tick()\n"
RULES = '"""Stay put\nfor a second.\n\nNot for players."""\ndef time_up(game):\n    game.succeed()\n'
TAUGHT = (
    f'description = "Easy."\nhint = ["One", "Two"]\n{xvfb.OPEN_FLOOR}[task]\nreferee = "rules.py"\ntime_limit = 1\n'
)


@pytest.fixture
def opened(monkeypatch):
    files = []
    monkeypatch.setattr(authoring, "open_in_editor", lambda path, line: files.append((path.name, line)) or True)
    return files


@pytest.fixture
def followed(open_app):
    apps = []

    def start(*arguments):
        apps.append(app := open_app(*arguments))
        tap(app, pygame.K_p)
        return app

    yield start
    for app in apps:
        app.finish()


def settled(app):
    """The answer about the moment on show, once it has come."""
    app.player.run.paused, moment = True, following._moment_of(app.player.run, 0)
    update_until(app, lambda: draw(app) or moment in app.player.following._answers)
    draw(app)
    return app.player.following.answer(app.player.run, 0)


def said(app):
    draw(app)
    return [words for words, _ in app.screen.brief._rows]


def test_a_teachers_world_says_its_goal_rules_keys_and_hints(open_app):
    Path("rules.py").write_text(RULES)
    app = open_app(world=TAUGHT.replace("[task]", "kicker = { at = [0.074, 0], width = 0.05 }\n[task]"))
    brief = app.player.brief
    app.player.authoring.choose(0, KEYBOARD)
    assert (said(app), " ".join(brief._keys.split())) == (
        ["Easy.", "Stay put for a second."],
        "Drive: arrows or W A S D Kick: F",
    )
    click(app, brief.controls["Hint"][0].center)
    assert said(app)[-1] == "Hint 1 of 2: One"
    tap(app, pygame.K_9)
    assert said(app)[-1] == "Hint 2 of 2: Two"
    height = app.player.viewport.rect.h
    click(app, brief.controls["close"][0].center)
    draw(app)
    assert app.player.viewport.rect.h > height + 50
    click(app, app.player.toolbar.rect_of(Command.GOAL).center)
    draw(app)
    assert app.player.viewport.rect.h == height


def test_the_menu_and_the_buttons_reach_every_command_and_fit_a_small_window(open_app):
    app = open_app()
    tap(app, pygame.K_7)
    draw(app, (1024, 600))
    menu, buttons = app.player.menu, {button.command for _, button in app.player.toolbar._places}
    listed = {
        command
        for command in Command
        for item in menu.items
        if (item.label, item.note) == (command.description, command.key_names[0])
    }
    assert set(Command) - listed - buttons - STEERING == {
        Command.RESUME,
        Command.DELETE,
    }  # each has a button while it applies
    assert (len(buttons), all(pygame.Rect(0, 0, 1024, 600).contains(rect) for rect in menu.places.values())) == (
        9,
        True,
    )


def test_the_code_follows_a_pause_a_step_and_a_scrub_and_changes_nothing(followed):
    app = followed(COUNTS)
    play_ticks(app, 20)
    assert (settled(app).variables, app.player.code.marks) == (
        {"n": "20"},
        {5: view._RAN, 6: view._RAN, 7: view._RAN, 9: view._WAITS},
    )
    tap(app, pygame.K_PERIOD)
    answer = settled(app)
    assert (answer.variables, answer.commands, 8 in app.player.code.marks) == ({"n": "21"}, ("drive(0.1)",), True)
    rewind(app, 0.52)
    assert settled(app).variables == {"n": "10"}
    assert app.player.run.simulation.digest.hex() == finish(RunSetup("world.toml", time_limit=1.05).start()).digest


def test_the_past_shows_the_text_of_its_time(followed):
    app = followed(COUNTS)
    play_ticks(app, 20)
    app.player.run.paused = True
    Path("script.py").write_text(COUNTS.replace("n = 0", "n = 500"))
    update_until(app, lambda: "500" in app.player.run.simulation.sources[0].text)
    settled(app)
    assert app.player.code.marks == {}  # this text has not run yet
    tap(app, pygame.K_PERIOD)
    assert settled(app).variables == {"n": "501"}
    rewind(app, 0.52)
    assert (settled(app).variables, app.player.code._code.source.text) == ({"n": "10"}, COUNTS)


def test_an_error_in_a_helper_is_marked_and_a_click_opens_its_line(followed, opened):
    Path("helper.py").write_text("\n" * 80 + "def share(n):\n    return 1 / (3 - n)\n")
    app = followed("import helper\n" + COUNTS.replace("n % 2", "helper.share(n)"))
    play_ticks(app, 10)
    assert settled(app).variables == {"n": "3"}
    assert (app.player.code.file, app.player.code.marks) == ("helper.py", {82: view._FAILED})
    click(app, app.player.code.lines[82].center)
    assert opened == [("helper.py", 82)]


def test_a_script_that_does_not_repeat_is_said_not_to(followed):
    app = followed("import os\ndef step(robot):\n    robot.drive(0.1, os.getpid() % 997 / 997)\n")
    play_ticks(app, 5)
    assert settled(app) == following.DIFFERS


def test_a_recording_shows_its_script_and_runs_nothing(open_app):
    app = open_app("open('ran.txt', 'w').close()\n" + COUNTS)
    play_ticks(app, 5)
    tap(app, pygame.K_v)
    app.finish()
    Path("ran.txt").unlink()
    app = App(None, GifOptions(), preview=True)
    app.open_file(Path("world.trundle"))
    draw(app)
    code = app.screen.code._code
    assert (code.source.text.endswith(COUNTS), isinstance(code.answer, Explanation), Path("ran.txt").exists()) == (
        True,
        False,
        False,
    )
    app.finish()


def test_long_lines_are_broken_and_lose_nothing():
    listing = Listing('x = """one\ntwo"""\n\tif x:  # ' + "a long remark " * 9 + "\n" + "y" * 100 + "\0\n", True)
    rows = listing.rows(30)
    assert max(row.indent + row.end - row.start for row in rows) <= 30
    assert "".join(listing.lines[row.line - 1][row.start : row.end] for row in rows).replace(" ", "") == "".join(
        listing.lines
    ).replace(" ", "")
    assert (listing._colors_of(2)[0], listing._colors_of(3)[-1]) == (listing._colors_of(1)[-1], COMMENT)
    assert all(listing.picture(row, 12).width for row in rows)


def test_a_program_that_has_ended_starts_the_run_again_for_a_slider(open_app):
    app = open_app(PLAIN + "from trundle import param\nSECONDS = param(0.1, 0, 9)\ntime.sleep(SECONDS)\n")
    play_ticks(app, 5)
    assert app.player.run.frame.verdict
    click(app, control(app, "Tune", "param SECONDS").center)
    play_ticks(app, 10)
    assert (app.player.run.frame.verdict, app.player.run.simulation.scripts[0].params["SECONDS"] > 4) == (None, True)


@pytest.mark.parametrize(
    "then", ["def step(robot):\n    robot.stop()\n", "def step(robot):\n    1 / 0\n", PLAIN + "time.sleep(9)\n"]
)
def test_a_state_does_not_outlive_its_script(open_app, then):
    app = open_app("def step(robot):\n    robot.state = 'busy'\n")
    play_ticks(app, 2)
    assert app.player.run.frame.robots[0].state == "busy"
    Path("script.py").write_text(then)
    update_until(app, lambda: app.player.run.frame.robots[0].state == "")


def test_the_preview_joins_no_teleport(followed):
    Path("rules.py").write_text("async def run(game):\n    await game.wait(1)\n    game.robots[0].move_to((0, 2))\n")
    app = followed(COUNTS, xvfb.OPEN_FLOOR + '[task]\nreferee = "rules.py"\ntime_limit = 2\n')
    update_until(app, lambda: app.player.run.preview.current.verdict)
    pieces = pieces_of(app.player.run.preview.current.paths[0])
    assert [(round(piece[0, 1]), np.abs(np.diff(piece, axis=0)).max() < 0.03) for piece in pieces] == [
        (0, True),
        (2, True),
    ]


def test_names_do_not_cover_each_other():
    look = RunSetup("soccer").start().scenery.robots[0]
    canvas = Canvas(blank((400, 400)), Camera((400, 400), (0, 0), 60))
    names = bodies.draw_names(canvas, [(look, Pose(0.1 * number, 0)) for number in range(4)])
    assert [len(name.collidelistall(names)) for name in names] == [1] * 4


@pytest.mark.parametrize("world", [*bundled_names("worlds"), "lesson-10"])
def test_each_sensors_call_gives_the_reading_beside_it(world):
    simulation = RunSetup(world, chosen={0: "<keyboard>"}).start()
    look, robot = simulation.scenery.robots[0], simulation.agents[0]._robot
    channels = [channel for bank in robot._connection.sensors.values() for channel in bank]
    readings = sensors.readings_of(look, simulation.frame().robots[0].in_detail(look))
    for reading, channel in zip(readings, channels, strict=True):
        assert reading.words == channel.sensor.describe(eval(f"robot.{reading.readout.call}")).replace("  ", ", ")


def test_pointing_at_a_sensor_gives_its_call(open_app, monkeypatch):
    app, cards = open_app(), []
    x, y = app.player.viewport.camera.to_pixel((0.07, 0.017))
    monkeypatch.setattr(pygame.mouse, "get_pos", lambda: (x, y + app.player.viewport.rect.y))
    monkeypatch.setattr(pygame.mouse, "get_focused", lambda: True)
    monkeypatch.setattr(sensors, "card", lambda _, lines, *rest, **anchor: cards.append([words for words, _ in lines]))
    draw(app)
    assert cards == [["robot.read_distances()[3]", "0.200"]]


def test_parameters_have_names_in_words():
    names = ("GUARD_DISTANCE", "KP", "TURN_KD", "RUN_UP", "speed", "___")
    assert list(map(title_of, names)) == ["Guard distance", "KP", "Turn KD", "Run up", "speed", "___"]


def swept(app):
    update_until(app, lambda: (sweep := app.player.run.preview.sweep) and len(sweep.runs) == 20)
    app.update(0)
    draw(app)


def test_a_lesson_is_passed_only_by_ones_own_script_in_the_world_as_it_is(opened):
    solution, lesson = (SOLUTIONS / "lesson-1.py").read_text(), bundled_path("lessons", "lesson-1")
    Path("mine.py").write_text(solution)
    for eased in ({"time_limit": 99}, {"ideal": True}, {"draft": lesson.read_text() + "# changed\n"}):
        swept(app := App(RunSetup("lesson-1", "mine.py", **eased), GifOptions(), preview=True))
        app.finish()
        assert (app.player.run.preview.sweep, lessons.has_passed(lesson)) == (None, False)
    app = App(RunSetup("lesson-1"), GifOptions(), preview=True)
    draw(app)
    click(app, app.player.code.lines[12].center)
    assert opened == [("my_lesson_1.py", 12)]
    Path("my_lesson_1.py").write_text(solution)
    update_until(app, lambda: app.player.progress.is_passed)
    draw(app)
    click(app, app.player.brief.controls["Passed! Next lesson"][0].center)
    assert app.player.run.simulation.world.path.stem == "lesson-2"
    app.finish()
    app = App(RunSetup("lesson-1"), GifOptions())
    assert (app.player.authoring.script_of(0).name, app.gallery.cards[app.gallery.chosen].path.stem) == (
        "my_lesson_1.py",
        "lesson-2",
    )


def test_a_teachers_folder_is_a_course_too():
    (folder := Path("week 1")).mkdir()
    for name, text in {
        "rules.py": RULES,
        "script.py": COUNTS,
        **{f"task{n}.toml": f"# {n}\n{TAUGHT}" for n in (10, 2, 1)},
    }.items():
        (folder / name).write_text(text)
    app = App(None, GifOptions(), preview=True)
    course = app.gallery.groups["week 1/"]
    assert [card.path.stem for card in course] == ["task1", "task2", "task10"]
    app.open_file(course[0].path)
    swept(app)
    tap(app, pygame.K_ESCAPE)
    assert ([card.is_passed for card in course], app.gallery.cards[app.gallery.chosen]) == (
        [True, False, False],
        course[1],
    )
    surface = blank((1280, 800))
    app.draw(surface)
    assert theme.GOOD in [
        surface.get_at((x, app.gallery.places[0].y + 24))[:3] for x in range(app.gallery.places[0].right)
    ]
    app.finish()


def test_a_stored_pass_is_found():
    Path("passed-lesson-1.json").write_bytes(
        (Path(__file__).parents[1] / "saved" / "passed-lesson-1.json").read_bytes()
    )
    assert [lessons.has_passed(path) for path in lessons.bundled_course()[:2]] == [True, False]


@pytest.mark.parametrize("letter", ["z", "ц", "ς", "w"])
def test_the_key_in_the_place_of_w_drives_forward(open_app, letter):
    app = open_app("def step(robot): pass")
    send(app, pygame.KEYDOWN, key=ord(letter), scancode=pygame.KSCAN_W, mod=0)
    play_ticks(app, 5)
    send(app, pygame.KEYUP, key=ord("q"), scancode=pygame.KSCAN_W, mod=0)  # the layout has changed meanwhile
    play_ticks(app, 1)
    robot = app.player.run.frame.robots[0]
    assert (robot.pose.x > 0.02, robot.manual) == (True, False)


@pytest.mark.parametrize(("letter", "place"), [("z", pygame.KSCAN_W), ("я", pygame.KSCAN_Z)])
def test_control_z_undoes_on_any_keyboard(open_app, letter, place):
    app, done = open_app(), []
    app.player.actions[Command.UNDO] = lambda: done.append(True)
    send(app, pygame.KEYDOWN, key=ord(letter), scancode=place, mod=pygame.KMOD_LCTRL)
    assert done == [True]


def test_a_teachers_lesson_hands_out_its_script_reopens_with_the_copy_and_restarts_on_a_save(opened):
    Path("week").mkdir()
    Path("week/start.py").write_text(COUNTS)
    Path("week/task.toml").write_text('hint = "Go."\n[[robot]]\nmodel = "khepera3"\ncontroller = "start.py"\n')
    draw(app := App(RunSetup("week/task.toml"), GifOptions()))
    click(app, app.player.brief.controls["Start: open the script"][0].center)
    assert opened == [("my_week_task.py", None)]
    app = App(None, GifOptions())
    app.open_file(Path("week/task.toml"))
    play_ticks(app, 20)
    first = app.player.run.simulation
    Path("my_week_task.py").write_text(COUNTS.replace("0.1", "0.2"))
    update_until(app, lambda: app.player.run.simulation is not first)
    assert (app.player.run.simulation.time < 0.5, Path("week/start.py").read_text()) == (True, COUNTS)
