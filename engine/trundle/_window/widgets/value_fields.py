"""The panel's page in the editor: the selected thing's keys, each with a box to type in."""

from collections.abc import Callable, Mapping
from functools import partial

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.widgets.basic import plate
from trundle._window.widgets.panel import PanelRows
from trundle._window.widgets.text_box import TextBox

_MEANINGS = {
    "at": "x, y in metres",
    "goal": "x, y in metres",
    "heading_deg": "degrees from east",
    "box": "length, width",
    "circle": "its radius",
    "line": "x, y of each point",
    "polygon": "x, y of each corner",
    "mass": "kg, to be pushed",
    "hinge": "x, y on it",
    "range_deg": "from, to",
}


class ValueFields:
    def __init__(self, change: Callable[[str, str], None]) -> None:
        """Enter, or a click elsewhere, calls `change` with a key and what was typed."""
        self._change, self._key = change, ""
        self._box = TextBox(self._enter)
        self._is_untouched = False

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and self._box.is_focused and not self._is_untouched:
            self._enter(self._box.line)
        if self._box.is_focused and self._is_untouched:
            if event.type == pygame.TEXTINPUT or (event.type == pygame.KEYDOWN and event.key == pygame.K_DELETE):
                self._box.line = ""  # as if it were all selected
            is_erased = event.type == pygame.KEYDOWN and event.key in (pygame.K_BACKSPACE, pygame.K_DELETE)
            self._is_untouched = event.type != pygame.TEXTINPUT and not is_erased
        return self._box.handle(event)

    def draw(self, rows: PanelRows, values: Mapping[str, str]) -> None:
        window, unit = rows.window, rows.unit
        for key, value in values.items():
            row = rows.row(31)
            box = row.move_to(w=row.w * 0.62, h=row.h - 5 * unit).move_to(midright=row.midright)
            text.write(window, key, Style(13 * unit, face="mono"), row.w - box.w, midleft=row.midleft)
            rows.on_click(f"value {key}", box, partial(self._focus, key, value))
            if self._box.is_focused and key == self._key:
                self._box.draw(window, box, unit)
                continue
            plate(window, box, theme.CHROME, 5 * unit)
            left = box.x + 8 * unit
            left = text.write(
                window, value, Style(12 * unit, face="mono"), box.w - 16 * unit, midleft=(left, box.centery)
            ).right
            meaning = text.render(_MEANINGS.get(key, ""), Style(11 * unit, theme.MUTED))
            if left + meaning.width + 16 * unit < box.right:
                window.blit(meaning, meaning.get_rect(midright=(box.right - 8 * unit, box.centery)))
        rows.row(4)
        rows.note("Click a value, type another, and press Enter. An empty one is removed.")

    def _focus(self, key: str, value: str) -> None:
        self._key, self._box.line, self._is_untouched = key, value, True
        self._box.focus()

    def _enter(self, line: str) -> None:
        self._box.focus(False)
        self._change(self._key, line)
