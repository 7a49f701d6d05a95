"""The row of buttons at the top, with the world's title."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._render.theme import Color
from trundle._window.display import is_hovered
from trundle._window.input.keys import Command
from trundle._window.input.layout import name_of
from trundle._window.widgets.basic import card, plate
from trundle._window.widgets.icons import icon


class Button(NamedTuple):
    command: Command  # whose key and description its hint shows
    icon: str
    label: str
    lit: bool = False
    color: Color = theme.ACCENT  # while lit
    action: Callable[[], None] | None = None  # in place of the command's
    opens_list: bool = False
    room_for: str = ""  # a label that it may change to, so that nothing shifts when it does


class Toolbar:
    def __init__(self) -> None:
        self._places: list[tuple[pygame.Rect, Button]] = []

    def button_at(self, pointer: tuple[int, int]) -> Button | None:
        return next((button for rect, button in self._places if rect.collidepoint(pointer)), None)

    def rect_of(self, command: Command) -> pygame.Rect:
        """Of its button, or else of the menu that lists it."""
        rects = {button.command: rect for rect, button in self._places}
        return rects.get(command) or rects.get(Command.MENU, pygame.Rect())

    def draw(
        self,
        window: pygame.Surface,
        area: pygame.Rect,
        groups: Sequence[Sequence[Button]],
        title: tuple[str, str],
        unit: float,
    ) -> None:
        """The last group stands at the right. The title and its small print get the room that is left."""
        window.fill(theme.CHROME, area)
        gap, buttons = round(14 * unit), [button for group in groups for button in group]
        is_tight = sum(_width(button, unit) for button in buttons) + gap * len(groups) + 150 * unit > area.w
        if is_tight:
            groups = [
                [b._replace(label="", room_for="") if _needs_no_label(b) else b for b in group] for group in groups
            ]
        x, self._places = area.x + gap // 2, []
        for group in groups:
            if group is groups[-1]:
                start = area.right - gap // 2 - sum(_width(button, unit) for button in group)
                _draw_title(window, pygame.Rect(x, area.y, start - x - gap, area.h), title, unit)
                x = start
            elif self._places:
                window.fill(theme.HOVER, (x - gap // 2, area.y + area.h * 0.28, 1, area.h * 0.44))
            for button in group:
                self._places.append(
                    (pygame.Rect(x, area.y + 7 * unit, _width(button, unit) - 2, area.h - 14 * unit), button)
                )
                x += _width(button, unit)
            x += gap
        for rect, button in self._places:
            _draw_button(window, rect, button, unit)

    def draw_hint(self, window: pygame.Surface, unit: float) -> None:
        for rect, button in self._places:
            if is_hovered(rect):
                draw_hint(window, button.command, unit, midtop=(rect.centerx, rect.bottom + 10 * unit))


def draw_hint(window: pygame.Surface, command: Command, unit: float, **anchor: tuple[float, float]) -> None:
    hint = f"{command.description}   {' or '.join(map(name_of, command.key_names))}"
    rect = card(window, [(hint, Style(13 * unit))], unit, 400 * unit, None, **anchor)
    pygame.draw.rect(window, theme.MUTED, rect, 1, round(8 * unit))


def _needs_no_label(button: Button) -> bool:
    return button.command in (Command.GALLERY, Command.RESET, Command.PAUSE, Command.GIF, Command.MENU, Command.GOAL)


def _width(button: Button, unit: float) -> int:
    style = Style(14 * unit)
    words = max(text.render(label, style, 190 * unit).width for label in (button.label, button.room_for))
    return round(
        words + (20 + 18 * bool(button.icon) + 6 * bool(button.icon and words) + 16 * button.opens_list) * unit
    )


def _draw_title(window: pygame.Surface, area: pygame.Rect, title: tuple[str, str], unit: float) -> None:
    small = text.render(title[1], Style(13 * unit, theme.MUTED))
    name = text.render(title[0], Style(16 * unit, face="bold"), max(area.w - small.width - 10 * unit, 0))
    if (spare := area.w - name.width - small.width - 10 * unit) >= 0:
        place = name.get_rect(midleft=(area.x + spare / 2, area.centery))
        window.blit(name, place)
        window.blit(small, small.get_rect(midleft=(place.right + 10 * unit, area.centery + unit)))


def _draw_button(window: pygame.Surface, rect: pygame.Rect, button: Button, unit: float) -> None:
    if (hovered := is_hovered(rect)) or button.lit:
        plate(window, rect, theme.HOVER if hovered else theme.mix(theme.CHROME, button.color, 0.16), 7 * unit)
    color, x = button.color if button.lit else theme.TEXT, rect.x + 9 * unit
    if button.icon:
        picture = icon(button.icon, round(18 * unit), color)
        window.blit(picture, picture.get_rect(midleft=(x, rect.centery)))
        x += 24 * unit
    if button.opens_list:
        x = rect.right - 24 * unit - text.render(button.label, Style(14 * unit), 190 * unit).width
    text.write(window, button.label, Style(14 * unit, color), 190 * unit, midleft=(x, rect.centery))
    if button.opens_list:
        arrow = icon("down", round(11 * unit), theme.MUTED)
        window.blit(arrow, arrow.get_rect(midright=(rect.right - 8 * unit, rect.centery + unit)))
