"""The editor's shapes, grid and typed values; layouts in the window; and dropped pictures."""

import tomllib
from pathlib import Path

import pygame
import pytest
from PIL import Image, ImageDraw

import xvfb
from test_window import click, draw, open_app, play_ticks, send, tap, unseen_display, update_until
from test_workbench import FURNISHED, control, drag, edit, pixel, rewind
from trundle._render import theme

__all__ = ["open_app", "unseen_display"]  # fixtures

RULES = """\
from trundle import param
SIZE = param(0.1, 0.05, 0.3)
def build(world):
    world.add("obstacle", circle=SIZE, at=[0.8, 0.5])
"""
BUILT = f'{xvfb.OPEN_FLOOR}[task]\nreferee = "rules.py"\n'


def tables(app):
    return tomllib.loads(app.player.project.draft.text)


def with_grid(app):
    edit(app)
    for _ in range(3):
        click(app, app.player.editor.chips[app.player.editor.grid][0].center)
        draw(app)


def use(app, tool, start, end=None):
    click(app, app.player.editor.chips[tool][0].center)
    drag(app, pixel(app, *start), pixel(app, *(end or start)))


def type_in(app, key, words):
    click(app, control(app, "Edit", f"value {key}").center)
    send(app, pygame.TEXTINPUT, text=words) if words else tap(app, pygame.K_DELETE)
    tap(app, pygame.K_RETURN)
    draw(app)


def test_shapes_snap_to_the_grid_and_are_resized_and_extended(open_app):
    with_grid(app := open_app(world=FURNISHED))
    use(app, "Move", (0.6, 0))
    use(app, "Move", (0.7, 0.1), (0.89, 0.21))
    assert tables(app)["obstacle"][1] == {"box": [0.4, 0.3], "at": [0.7, 0.05]}
    use(app, "Tape", (-0.31, 0.19), (0.02, 0.22))
    use(app, "Tape", (0, 0.2), (0.21, -0.19))
    use(app, "Move", (0, 0.2), (0.1, 0.2))
    line = [[0, 0], [0.4, 0], [0.5, -0.4]]
    assert tables(app)["patch"] == [{"line": line, "width": 0.02, "color": "black", "at": [-0.3, 0.2]}]
    use(app, "Circle", (-0.3, -0.2), (-0.3, -0.1))
    use(app, "Move", (-0.3, -0.1), (-0.3, -0.4))
    assert tables(app)["obstacle"][2] == {"circle": 0.2, "at": [-0.3, -0.2]}


def test_a_lamp_a_goal_and_a_robot_are_added_with_a_click(open_app):
    with_grid(app := open_app(world=FURNISHED + 'sensor = [{ kind = "light" }]\n'))
    for tool, x in (("Lamp", -0.3), ("Goal", 0), ("Robot", 0.3)):
        use(app, tool, (x, 0.2))
        assert app.player.editor.selection.pose.position == (x, 0.2)
    first, second = tables(app)["robot"]
    assert (tables(app)["light"], tables(app)["task"]) == (
        [{"at": [-0.3, 0.2]}],
        {"kind": "reach_goal", "goal": [0, 0.2]},
    )
    assert second == first | {"at": [0.3, 0.2]}
    click(app, pixel(app, 0, 0.2))
    tap(app, pygame.K_DELETE)
    assert "task" not in tables(app)


def test_typed_values_make_a_gate_and_bad_ones_change_nothing(open_app):
    edit(app := open_app(world=FURNISHED))
    click(app, pixel(app, 0.6, 0))
    for key, words in (
        ("box", "0.4 x 0.02"),
        ("at", "[.5, -0.1]"),
        ("mass", "1"),
        ("hinge", "-0.2 0"),
        ("name", 'a "b"'),
    ):
        type_in(app, key, words)
    gate = {"box": [0.4, 0.02], "at": [0.5, -0.1], "mass": 1, "hinge": [-0.2, 0], "name": 'a "b"'}
    assert tables(app)["obstacle"][1] == gate
    for key, words in (("at", "0,5, 0,2"), ("mass", "2 kg"), ("mass", ""), ("color", "gren"), ("at", "0, 0")):
        type_in(app, key, words)
        assert tables(app)["obstacle"][1] == gate
    type_in(app, "name", "")
    assert "name" not in tables(app)["obstacle"][1]
    click(app, control(app, "Edit", "value box").center)
    send(app, pygame.TEXTINPUT, text="0.2 0.02")
    click(app, app.player.panel.controls["value at"][0].center)
    assert tables(app)["obstacle"][1]["hinge"] == [-0.1, 0]


def test_the_mouse_swings_a_gate_and_carries_a_lamp(open_app):
    gate = "[[obstacle]]\nbox = [0.4, 0.04]\nat = [0.5, 0]\nmass = 1\nhinge = [-0.2, 0]\n"
    app = open_app(world=f"{gate}[[light]]\nat = [-0.4, 0]\n{xvfb.OPEN_FLOOR}")
    drag(app, pixel(app, 0.6, 0), pixel(app, 0.3, 0.3))
    drag(app, pixel(app, -0.4, 0), pixel(app, -0.4, 0.2))
    gate, lamp = app.player.run.frame.objects
    assert (*gate, *lamp) == pytest.approx((0.3, 0.2, 1.571, -0.4, 0.2, 0), abs=0.01)


def test_a_lamp_lights_the_floor_except_in_a_shadow(open_app):
    app = open_app(
        world=f'[[light]]\nat = [0.5, 0]\n[arena]\nsize = [2, 1]\ncolor = "black"\n{FURNISHED.replace("0.6", "0.75")}'
    )
    app.draw(window := pygame.Surface((1024, 640)))
    near, far, shadow = (window.get_at(pixel(app, x, y)).r for x, y in ((0.45, 0.15), (-0.45, 0.35), (0.95, 0.05)))
    assert theme.LAMP[0] > near > far + 30 > shadow + 35


def test_a_save_or_a_slider_that_changes_the_layout_starts_again_and_a_mistake_is_mended(open_app):
    (rules := Path("rules.py")).write_text(RULES.replace("circle", "cirle"))
    app = open_app(world=BUILT)
    run = app.player.run
    assert (run.frame.referee_fault.line, run.paused) == (4, True)

    def sizes():
        return [thing.circle for thing in run.simulation.world.things]

    rules.write_text(RULES)
    update_until(app, lambda: sizes() == [0.1])
    play_ticks(app, 20)
    first = run.simulation
    rules.write_text(f"{RULES}def step(game):\n    game.score = 'new'\n")
    update_until(app, lambda: run.frame.score == "new")
    assert run.simulation is first
    slider = control(app, "Tune", "rule param SIZE")
    drag(app, slider.center, slider.midright)
    update_until(app, lambda: sizes() == [pytest.approx(0.3, abs=0.01)])
    play_ticks(app, 20)
    rewind(app, 0.5)
    tap(app, pygame.K_RETURN)
    update_until(app, lambda: run.cursor is None and run.running)
    assert (sizes(), run.frame.referee_fault) == ([pytest.approx(0.3, abs=0.01)], None)
    edit(app)
    assert [handle.kind for handle in app.player.editor.handles] == ["robot"]


def test_a_dropped_picture_opens_and_can_be_taken_another_way(open_app):
    ImageDraw.Draw(picture := Image.new("RGB", (300, 200), "white")).rectangle((0, 0, 299, 199), None, "black", 4)
    picture.save("plan.png")
    Image.new("RGB", (200, 100), "green").save("mat.jpg")
    send(app := open_app(), pygame.DROPFILE, file="plan.png")
    draw(app)
    assert app.player.run.simulation.world.has_map
    click(app, app.player.brief.controls["Take it as a line"][0].center)
    assert app.player.run.simulation.world.track is not None
    send(app, pygame.DROPFILE, file="mat.jpg")
    assert app.player.run.simulation.world.arena.size == (2.36, 1.18)


def test_the_glow_follows_its_lamp_over_a_preview(open_app):
    app = open_app(world=f'[[light]]\nat = [0.5, 0.3]\n[arena]\nsize = [2, 1]\ncolor = "black"\n{xvfb.OPEN_FLOOR}')
    tap(app, pygame.K_p)
    update_until(app, lambda: draw(app) or app.player.run.preview.current.verdict)
    app.player.run.paused = True
    drag(app, pixel(app, 0.5, 0.3), pixel(app, -0.5, 0.3))
    app.draw(window := pygame.Surface((1024, 640)))
    app.finish()
    assert window.get_at(pixel(app, -0.65, 0.35)).r > window.get_at(pixel(app, 0.65, 0.35)).r + 50
