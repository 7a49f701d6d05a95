"""Editing a world in the window, with made-up events."""

import tomllib
from itertools import pairwise

import pygame
import pytest

import xvfb
from test_window import TWO_ROBOTS, click, draw, open_app, tap, unseen_display, update_until
from test_workbench import FURNISHED, bundled, drag, edit, pixel, with_control
from trundle._core.errors import InputError
from trundle._files.bundled import bundled_names

__all__ = ["open_app", "unseen_display"]  # fixtures


def test_edits_leave_each_comment_above_its_own_table(open_app, tmp_path):
    app = open_app(world=FURNISHED)
    edit(app)
    click(app, pixel(app, -0.6, 0))
    reach = 0.1 + 26 / app.player.viewport.camera.scale
    drag(app, pixel(app, -0.6 + reach, 0), pixel(app, -0.6, 0.3))
    edit(app, "Circle")
    click(app, pixel(app, 0, -0.3))
    with_control(app, pygame.K_s)
    turned = FURNISHED.replace("door\n", "door\nheading_deg = 90.0\n")
    circle = "[[obstacle]]\ncircle = 0.1\nat = [0.0, -0.3]\n\n"
    assert (tmp_path / "world.toml").read_text() == turned.replace("# Our", circle + "# Our")
    for point in ((0, -0.3), (-0.6, 0), (0.6, 0)):
        click(app, pixel(app, *point))
        tap(app, pygame.K_DELETE)
    assert app.player.project.draft.text == f"# Our hero.\n{xvfb.OPEN_FLOOR}"
    for key in (pygame.K_z, pygame.K_z, pygame.K_z, pygame.K_y):
        with_control(app, key)
    assert app.player.project.draft.text == turned


@pytest.mark.parametrize("name", bundled_names("worlds"))
def test_every_bundled_world_is_edited_and_saved_as_a_tidy_copy(tmp_path, name):
    app = bundled(name)
    edit(app)
    editor, draft = app.player.editor, app.player.project.draft
    comments = [
        line for line in draft.text.splitlines() if line.startswith("#") and " " in line[:2] and line[2:3].isalpha()
    ]
    for handle in {handle.kind: handle for handle in editor.handles}.values():
        before, (x, y) = draft.text, handle.pose.position
        x, y = (x, y + 0.9 * handle.grips[0][1]) if handle.kind == "patch" and handle.is_round else (x, y)
        app.player.viewport.camera = app.player.viewport.camera.fitting((x - 1, y - 1, x + 1, y + 1), (700, 500))
        app.player.viewport.fitted = False
        drag(app, pixel(app, x, y), pixel(app, x + 0.01, y))
        assert draft.text != before, handle.kind
    with_control(app, pygame.K_s)
    text = (tmp_path / f"my-{name}.toml").read_text()
    assert all(comment in text for comment in comments)
    lines = text.splitlines()
    assert all(above[:1] in ("", "#") for above, line in pairwise(lines) if line.startswith("["))
    assert "\n\n\n" not in text


def test_a_generator_with_its_own_heading_leaves_the_next_comment(open_app):
    app = open_app(world="[track]\n[track.random]\n\n# Our hero.\n" + xvfb.OPEN_FLOOR)
    edit(app, "Circle")
    click(app, app.player.viewport.rect.center)
    assert "]\n\n# Our hero.\n[[robot]]" in app.player.project.draft.text
    assert "random" not in app.player.project.draft.text


def test_tiles_are_painted():
    app = bundled("tiles")
    edit(app, "Wall")
    tiles = app.player.run.simulation.world.tiles
    drag(app, pixel(app, *tiles.centre((1, 11))), pixel(app, *tiles.centre((4, 11))))
    assert app.player.run.simulation.world.tiles.rows[11].startswith("##### ")


def test_an_edit_that_would_spoil_the_world_is_refused(open_app):
    app = open_app(world=FURNISHED)
    edit(app)
    drag(app, pixel(app, 0, 0), pixel(app, 0.6, 0))
    tap(app, pygame.K_DELETE)
    assert not app.player.project.draft.is_changed


def test_unsaved_changes_outlast_a_save_from_outside_and_a_deleted_file(open_app, tmp_path):
    app = open_app(world=FURNISHED)
    edit(app, "Box")
    click(app, pixel(app, 0, -0.3))
    (tmp_path / "world.toml").write_text(TWO_ROBOTS)
    update_until(app, lambda: len(app.player.run.frame.robots) == 2)
    with_control(app, pygame.K_z)
    (tmp_path / "world.toml").unlink()
    tap(app, pygame.K_r)
    draw(app)
    app.finish()
    assert len(tomllib.loads((tmp_path / "world-unsaved.toml").read_text())["obstacle"]) == 3


def test_unsaved_changes_are_printed_if_they_cannot_be_written(open_app, monkeypatch, capsys):
    def refuse(*_, **__):
        raise InputError("the disk is full")

    monkeypatch.setattr("trundle._editing.rescue.write_file", refuse)
    app = open_app(world=FURNISHED)
    edit(app, "Circle")
    click(app, pixel(app, 0, -0.3))
    app.finish()
    assert "circle = 0.1" in capsys.readouterr().out


def test_the_editing_tools_cover_none_of_the_world():
    app = bundled("tiles")
    edit(app)
    assert app.player.viewport.rect.collidelist([rect for rect, _ in app.player.editor.chips.values()]) == -1
