"""The panel's section for a script's parameters: a slider for a number, a menu for a choice."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial

import pygame

from trundle._core.inputs import ParamValue
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._scripts.controller import Controller
from trundle._scripts.params import Param
from trundle._window.display import is_hovered
from trundle._window.widgets.basic import chip, plate
from trundle._window.widgets.panel import PanelRows

# The name, the value, and whether this continues a drag.
Change = Callable[[str, ParamValue, bool], None]
_SHORT_WORDS = ("AT", "BY", "IN", "OF", "ON", "TO", "UP")


def draw_params(
    rows: PanelRows, script: Controller | None, change: Change, write: Callable[[], None] | None, prefix: str = ""
) -> None:
    """`prefix` keeps its controls apart from those of another script that has the same names."""
    if script is None or not script.declared:
        rows.note("NAME = param(default, low, high) in a script makes a slider here.")
        return
    texts = {part.file: part.text for part in (script.source, *script.source.helpers.values())}
    for name, param in script.declared.items():
        (_draw_menu if param.choices else _draw_slider)(
            rows, param, script.params[name], change, f"{prefix}param {name}"
        )
        if remark := _remark_on(texts.get(param.file, ""), name):
            rows.lines(remark, Style(11.5 * rows.unit, theme.MUTED), 2)
        rows.row(8)
    if write:
        rows.row(4)
        rect = chip(rows.window, "Keep these values", rows.unit, True, topleft=rows.row(26).topleft)
        rows.on_click(f"{prefix}write", rect, write)


def title_of(name: str) -> str:
    """GUARD_DISTANCE becomes "Guard distance", and KP stays."""
    if len(name) <= 2 or not name.isupper():
        return name
    words = [word if len(word) <= 2 and word not in _SHORT_WORDS else word.lower() for word in name.split("_") if word]
    return " ".join([words[0][0].upper() + words[0][1:], *words[1:]]) if words else name


@lru_cache(maxsize=256)
def _remark_on(code: str, name: str) -> str:
    """The comment at the end of the line that declares it."""
    found = re.search(rf"^\s*{re.escape(name)}\b[^#\n]*=.*\)\s*#\s*(.*)", code, re.MULTILINE)
    return found[1] if found else ""


def _draw_slider(rows: PanelRows, param: Param, value: ParamValue, change: Change, control: str) -> None:
    window, unit, row = rows.window, rows.unit, rows.row(34)
    track = pygame.Rect(row.x + 6 * unit, row.y + 24 * unit, row.w - 12 * unit, 4 * unit)
    span = param.high - param.low or 1.0

    def x_of(number: ParamValue) -> float:
        return track.x + track.w * (float(number) - param.low) / span

    def slide(pointer: tuple[int, int], is_press: bool) -> None:
        exact = param.low + span * (pointer[0] - track.x) / track.w
        rounded = min(max(round(exact, 2 - math.floor(math.log10(span))), param.low), param.high)
        is_on_default = abs(pointer[0] - x_of(param.default)) <= 2
        change(param.name, param.default if is_on_default else float(rounded), not is_press)

    rows.controls[control] = (track.inflate(16 * unit, 20 * unit), slide)
    if not rows.shows(row):
        return
    color = theme.TEXT if value == param.default else theme.GHOST
    right = text.write(window, f"{value:g}", Style(12 * unit, color, "mono"), topright=row.topright).left
    name = param.name if is_hovered(row) else title_of(param.name)  # as --set needs it
    text.write(window, name, Style(13 * unit), right - row.x - 8, topleft=row.topleft)
    plate(window, track, theme.HOVER, 2)
    plate(window, track.move_to(w=x_of(value) - track.x), theme.ACCENT, 2)
    window.fill(theme.MUTED, (x_of(param.default), track.y - 3, 1, track.h + 6))
    pygame.draw.aacircle(window, color, (x_of(value), track.centery), 6 * unit)


def _draw_menu(rows: PanelRows, param: Param, value: ParamValue, change: Change, control: str) -> None:
    rows.lines(title_of(param.name), Style(13 * rows.unit), 1)
    row = rows.row(28)
    x = row.x
    for choice in param.choices:
        if x > row.x and x + text.render(choice, Style(12 * rows.unit)).width + 16 * rows.unit > row.right:
            row, x = rows.row(28), row.x
        rect = chip(rows.window, choice, rows.unit, choice == value, midleft=(x, row.centery))
        rows.on_click(f"{control} {choice}", rect, partial(change, param.name, choice, False))
        x = rect.right + 4
    rows.row(4)
