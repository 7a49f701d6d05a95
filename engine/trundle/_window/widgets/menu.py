"""A list that pops up, and takes the mouse and the keys until one item is picked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.input.keys import Command
from trundle._window.widgets.basic import draw_keys, plate
from trundle._window.widgets.icons import icon


class Item(NamedTuple):
    label: str
    action: Callable[[], None] | None = None  # with none, it is a heading
    note: str = ""
    is_ticked: bool = False


class Menu:
    def __init__(self, attempt: Callable[[Callable[[], None]], None]) -> None:
        self.items: Sequence[Item] = ()  # none while it is closed
        self.places: dict[int, pygame.Rect] = {}  # of the items that are showing
        self._attempt = attempt
        self._opener = pygame.Rect()
        self._chosen = self._first = 0
        self._has_columns = False

    def open(self, items: Sequence[Item], opener: pygame.Rect, has_columns: bool = False) -> None:
        """It appears above or below `opener`, whichever has more room. With columns, each heading starts one."""
        self._has_columns = has_columns
        self.items, self._opener, self._first, self.places = items, opener, 0, {}
        self._chosen = self._pickable()[0]

    def handle(self, event: pygame.Event) -> bool:
        if not self.items:
            return False
        if event.type == pygame.KEYDOWN:
            self._press(event.key)
        elif event.type == pygame.MOUSEWHEEL:
            self._move(-event.y)
        elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            if not self.places:
                return True  # it is yet to be drawn
            under = next((index for index, rect in self.places.items() if rect.collidepoint(event.pos)), None)
            if under is not None and self.items[under].action:
                self._chosen = under
            if event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
                if under is None:
                    self.items = ()
                elif under == self._chosen:
                    self._pick()
        else:
            return False
        return True

    def draw(self, window: pygame.Surface, unit: float) -> None:
        if not self.items:
            return
        if self._has_columns:
            self._draw_columns(window, unit)
            return
        row, pad, opener = round(28 * unit), round(7 * unit), self._opener
        label, note = Style(14 * unit), Style(12 * unit, theme.MUTED)
        column = max(text.render(item.label, label).width for item in self.items if item.action)
        widest = column + max(text.render(item.note, note).width for item in self.items)
        is_above = opener.centery > window.height / 2
        room = (opener.top if is_above else window.height - opener.bottom) - 4 * pad
        count = max(min(len(self.items), room // row), 2)
        self._first = max(min(self._first, self._chosen - 1), self._chosen - count + 1, 0)
        box = pygame.Rect(0, 0, min(widest + 76 * unit, 720 * unit), count * row + 2 * pad)
        box = box.move_to(x=opener.x, y=opener.top - pad - box.h if is_above else opener.bottom + pad)
        box = box.clamp(window.get_rect().inflate(-2 * pad, 0))
        plate(window, box.inflate(2, 2), theme.mix(theme.KEY, theme.MUTED, 0.5), 9 * unit)
        plate(window, box, theme.PANEL, 8 * unit)
        shown = range(self._first, min(self._first + count, len(self.items)))
        self.places = {
            index: pygame.Rect(box.x + pad, box.y + pad + n * row, box.w - 2 * pad, row)
            for n, index in enumerate(shown)
        }
        for index, rect in self.places.items():
            _draw_item(window, rect, self.items[index], index == self._chosen, column, unit)
        if count < len(self.items):
            step = (box.h - 2 * pad) / len(self.items)
            plate(window, pygame.Rect(box.right - 6, box.y + pad + self._first * step, 4, count * step), theme.MUTED, 2)

    def _draw_columns(self, window: pygame.Surface, unit: float) -> None:
        pad, columns = round(7 * unit), list[list[int]]()
        for index, item in enumerate(self.items):
            columns += [[]] * (item.action is None or not columns)
            columns[-1].append(index)
        tallest, top = max(map(len, columns)), self._opener.bottom + pad
        row = min(round(28 * unit), (window.height - top - 3 * pad) // tallest)
        width = min(round(272 * unit), (window.width - 4 * pad) // len(columns))
        box = pygame.Rect(0, top, width * len(columns) + 2 * pad, tallest * row + 2 * pad).move_to(
            right=window.width - pad
        )
        plate(window, box.inflate(2, 2), theme.mix(theme.KEY, theme.MUTED, 0.5), 9 * unit)
        plate(window, box, theme.PANEL, 8 * unit)
        self.places = {
            index: pygame.Rect(box.x + pad + across * width, box.y + pad + down * row, width, row)
            for across, column in enumerate(columns)
            for down, index in enumerate(column)
        }
        for index, rect in self.places.items():
            _draw_item(window, rect, self.items[index], index == self._chosen, None, unit)

    def _pickable(self) -> list[int]:
        return [index for index, item in enumerate(self.items) if item.action]

    def _move(self, steps: int) -> None:
        pickable = self._pickable()
        self._chosen = pickable[min(max(pickable.index(self._chosen) + steps, 0), len(pickable) - 1)]

    def _press(self, key: int) -> None:
        if key in (pygame.K_UP, pygame.K_DOWN):
            self._move(1 if key == pygame.K_DOWN else -1)
        elif key in (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_SPACE):
            self._pick()
        elif key in (pygame.K_ESCAPE, *Command.MENU.keys):
            self.items = ()

    def _pick(self) -> None:
        action, self.items = self.items[self._chosen].action, ()
        if action:
            self._attempt(action)


def _draw_item(
    window: pygame.Surface, rect: pygame.Rect, item: Item, is_chosen: bool, column: int | None, unit: float
) -> None:
    """Its note stands after `column` pixels of labels, or with None, at the right."""
    if item.action is None:
        style = Style(11 * unit, theme.MUTED, "bold")
        text.write(window, item.label.upper(), style, rect.w, midleft=(rect.x + 6 * unit, rect.centery + 2 * unit))
        return
    if is_chosen:
        plate(window, rect, theme.HOVER, 5 * unit)
    if item.is_ticked:
        tick = icon("tick", round(13 * unit), theme.ACCENT)
        window.blit(tick, tick.get_rect(midleft=(rect.x + 6 * unit, rect.centery)))
    left, right = rect.x + 26 * unit, rect.right - 8 * unit
    note = Style(12 * unit, theme.MUTED)
    if column is None:
        right = draw_keys(window, [item.note], right - 4 * unit, rect.centery, min(0.9 * unit, rect.h / 25))
    else:
        start = left + column + 20 * unit
        text.write(window, item.note, note, right - start, midleft=(start, rect.centery + unit))
    text.write(window, item.label, Style(14 * unit), right - left, midleft=(left, rect.centery))
