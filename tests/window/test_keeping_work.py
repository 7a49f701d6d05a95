"""Nothing that the user typed, drew or tuned is lost."""

import os
import random
from pathlib import Path

import pygame
import pytest

import xvfb
from test_window import click, draw, open_app, tap, unseen_display, update_until
from test_workbench import FURNISHED, TUNABLE, edit, pixel, slide, with_control
from trundle._core.inputs import Tune
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.setup import RunSetup

__all__ = ["open_app", "unseen_display"]  # fixtures

WITH_PARAMS = FURNISHED + "params = { SPEED = 0.2 }\n"
WORLD, SCRIPT, UNSAVED = Path("world.toml"), Path("script.py"), Path("world-unsaved.toml")


def add_circle(app, x=0.0):
    if app.player.editor is None:
        tap(app, pygame.K_b)
        draw(app)
    if app.player.editor:
        app.player.editor.tool = "Circle"
        click(app, pixel(app, x, -0.3))


def speed_of(app):
    return app.player.run.simulation.scripts[0].params["SPEED"]


def test_a_world_with_a_typo_is_not_edited_or_saved_until_undo_leaves_it(open_app):
    app = open_app(world=FURNISHED)
    edit(app)
    WORLD.write_text(typed := FURNISHED + "# An hour of typing\ncolour = 1\n")
    update_until(app, lambda: app.player.project.load_error)
    add_circle(app)
    with_control(app, pygame.K_s)
    assert WORLD.read_text() == typed
    with_control(app, pygame.K_z)
    with_control(app, pygame.K_s)
    assert (WORLD.read_text(), Path("world.toml.bak").read_text()) == (FURNISHED, typed)


@pytest.mark.parametrize(("world", "file"), [(WITH_PARAMS, WORLD), (FURNISHED, SCRIPT)])
def test_o_writes_once_where_the_value_came_from_and_undo_takes_it_back(open_app, world, file):
    app = open_app(TUNABLE, world)
    before, speed = {each: each.read_text() for each in (WORLD, SCRIPT)}, speed_of(app)
    slide(app, "SPEED")
    tap(app, pygame.K_o, pygame.K_o)
    update_until(app, lambda: not app.player.run.simulation.scripts[0].tuned)
    tap(app, pygame.K_o)
    after = {each: each.read_text() for each in before}
    assert ([each for each in before if before[each] != after[each]], speed_of(app)) == ([file], 0.3)
    with_control(app, pygame.K_z)
    update_until(app, lambda: speed_of(app) == speed)
    assert file.read_text() == before[file]
    with_control(app, pygame.K_y)
    assert file.read_text() == after[file]


def test_o_saves_no_other_edit_and_undo_overwrites_nothing_typed_since(open_app):
    app = open_app(TUNABLE, WITH_PARAMS)
    add_circle(app)
    app.player.run.apply(Tune(0, "SPEED", 0.3), Tune(0, "WAY", "back"))
    tap(app, pygame.K_o)
    assert WORLD.read_text() == WITH_PARAMS.replace("= 0.2 }", "= 0.3 }")
    assert "circle" in UNSAVED.read_text()
    SCRIPT.write_text(typed := SCRIPT.read_text() + "# typed\n")
    with_control(app, pygame.K_z)
    assert SCRIPT.read_text() == typed


def test_edits_and_sliders_outlast_other_worlds_and_recordings(open_app):
    app = open_app(TUNABLE, FURNISHED + '[task]\nkind = "reach_goal"\ngoal = [0.2, 0]\n')
    slide(app, "SPEED")
    add_circle(app)
    tap(app, pygame.K_SPACE)
    update_until(app, lambda: app.player.run.frame.verdict)
    tap(app, pygame.K_v, pygame.K_ESCAPE)
    assert FrameStore.open(Path("world.trundle")).result.outcome == "success"
    Path("other.toml").write_text(xvfb.OPEN_FLOOR)
    for name in ("world.trundle", "world.toml", "other.toml", "world.toml"):
        app.open_file(Path(name).absolute())
    assert (speed_of(app), len(app.player.run.simulation.world.obstacles), UNSAVED.exists()) == (0.3, 3, True)
    with_control(app, pygame.K_s)
    app.finish()
    assert ("circle" in WORLD.read_text(), UNSAVED.exists()) == (True, False)


@pytest.mark.parametrize("seed", range(int(os.environ.get("TRUNDLE_SESSIONS", "12"))))
def test_every_line_that_was_typed_is_in_its_file_or_a_named_copy(open_app, monkeypatch, capsys, seed):
    monkeypatch.setattr("trundle._window.live.project._POLL", 0)
    monkeypatch.setattr("trundle._window.live.script_watcher._POLL", 0)
    app, chance, said = open_app(TUNABLE, WITH_PARAMS), random.Random(seed), ""
    typed = {file: set(file.read_text().splitlines()) for file in (WORLD, SCRIPT)}

    def type_in(file, line):
        with file.open("a") as stream:
            stream.write(line + "\n")
        typed[file].add(line)

    def mend(file):
        broken = {line for line in file.read_text().splitlines() if line.startswith("oops")}
        file.write_text("".join(f"{line}\n" for line in file.read_text().splitlines() if line not in broken))
        typed[file] -= broken

    def delete():
        if app.player.editor:
            app.player.editor.tool = "Move"
            click(app, pixel(app, *chance.choice(app.player.editor.handles).pose.position))
            tap(app, pygame.K_DELETE)

    actions = [
        lambda: add_circle(app, chance.uniform(-0.5, 0.5)),
        delete,
        lambda: type_in(chance.choice([WORLD, SCRIPT]), f"# note {chance.random()}"),
        lambda: type_in(chance.choice([WORLD, SCRIPT]), f"oops ( {chance.random()}") if chance.random() < 0.4 else None,
        lambda: (mend(WORLD), mend(SCRIPT)),
        lambda: [app.update(0) for _ in range(5)],
        lambda: app.player.run.apply(Tune(0, "SPEED", round(chance.uniform(0, 0.3), 3))),
        lambda: app.player.run.apply(Tune(0, "WAY", chance.choice(["on", "back"]))),
        lambda: app.open_file(WORLD),
        *[lambda: tap(app, pygame.K_o)] * 2,
        *[lambda: with_control(app, pygame.K_s)] * 2,
        *[lambda: with_control(app, pygame.K_z)] * 2,
        lambda: with_control(app, pygame.K_y),
    ]
    for _ in range(120):
        was_whole = "oops" not in WORLD.read_text() + SCRIPT.read_text()
        chance.choice(actions)()
        draw(app)
        said += capsys.readouterr().out
        for file, lines in typed.items():
            copies = [copy for copy in Path().glob(f"{file}*.bak") if copy.name in said]
            assert lines <= {line for each in (file, *copies) for line in each.read_text().splitlines()}
        if was_whole and "oops" not in WORLD.read_text() + SCRIPT.read_text():
            assert RunSetup("world.toml").start(is_dry=True).halting_fault() is None
        if (draft := app.player.project.draft).is_changed:
            assert draft.text in [copy.read_text() for copy in Path().glob("*-unsaved*")]
    app.finish()
