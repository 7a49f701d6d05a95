"""The overlay that lists the keys."""

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.input.keys import ACTUATOR_HELP, MOUSE_HELP, STEERING, Command
from trundle._window.input.layout import name_of
from trundle._window.widgets.basic import draw_keys, plate

FOOTER = "A driving key takes the selected robot over while it is held. Save a script, and the robot uses it at once."
REPLAY_FOOTER = "This is a recording, and no script is running. Drag the timeline to see any moment."


def _columns(commands: set[Command]) -> dict[str, list[tuple[str, list[str]]]]:
    columns: dict[str, list[tuple[str, list[str]]]] = {}
    for command in filter(commands.__contains__, Command):
        columns.setdefault(command.group, []).append((command.description, command.key_names))
    if Command.FORWARD in commands:
        columns["Drive"] += ACTUATOR_HELP
    for group, description, gesture in MOUSE_HELP:
        if group != "Make" or Command.EDIT in commands:
            columns[group].append((description, [gesture]))
    return columns


def draw_help(view: pygame.Surface, commands: set[Command], unit: float) -> None:
    is_live = Command.MANUAL in commands
    columns = _columns(commands | STEERING if is_live else commands)
    pad = 24 * unit
    width = min(1120 * unit, view.width - 24)
    rows, fixed = max(map(len, columns.values())) + 1.8, 2 * pad
    row = min(30 * unit, (view.height - fixed - 8 * unit) / rows)
    panel = pygame.Rect(0, 0, width, fixed + row * rows).move_to(center=view.get_rect().center)
    view.fill((110, 110, 120), special_flags=pygame.BLEND_RGB_MULT)
    plate(view, panel, theme.PANEL, 14 * unit)
    left, top = panel.x + pad, panel.y + pad + row / 3
    pitch = (width - pad) / len(columns)
    for index, (group, entries) in enumerate(columns.items()):
        x = left + index * pitch
        text.write(view, group, Style(18 * unit, theme.ACCENT, "bold"), midleft=(x, top))
        for number, (action, keys) in enumerate(entries, 1):
            y = top + (number + 0.1) * row
            right = draw_keys(view, list(map(name_of, keys)), x + pitch - pad, y, min(unit, row / 25))
            text.write(view, action, Style(14 * unit), right - x, midleft=(x, y))
    footer = Style(13 * unit, theme.MUTED)
    words = FOOTER if is_live else REPLAY_FOOTER
    text.write(view, words, footer, width - 2 * pad, bottomleft=(left, panel.bottom - pad * 0.8))
