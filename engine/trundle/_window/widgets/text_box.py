"""A box in which one line is typed."""

from collections.abc import Callable

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.widgets.basic import plate
from trundle._window.widgets.panel import PanelRows

_LONGEST = 200


class TextBox:
    def __init__(self, send: Callable[[str], None], line: str = "") -> None:
        """Enter calls `send`."""
        self.line = line
        self.is_focused = False
        self._send = send

    def handle(self, event: pygame.Event) -> bool:
        """While it has the focus, it consumes every key, so that typing "s 70" does not reverse the robot."""
        if not self.is_focused:
            return False
        if event.type == pygame.TEXTINPUT:
            self.line += event.text[: max(_LONGEST - len(self.line), 0)]
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
            self.line = self.line[:-1]
        elif event.type == pygame.KEYDOWN and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER):
            self._send(self.line)
        elif event.type == pygame.MOUSEBUTTONDOWN or (event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE):
            self.focus(False)
        return event.type in (pygame.TEXTINPUT, pygame.KEYDOWN)

    def focus(self, is_focused: bool = True) -> None:
        self.is_focused = is_focused
        (pygame.key.start_text_input if is_focused else pygame.key.stop_text_input)()

    def draw(self, window: pygame.Surface, box: pygame.Rect, unit: float) -> None:
        plate(window, box, theme.ACCENT if self.is_focused else theme.HOVER, 6 * unit)
        plate(window, box.inflate(-2, -2), theme.CHROME, 5 * unit)
        if self.is_focused or self.line:
            words, style = self.line[-30:] + "_" * self.is_focused, Style(12 * unit, face="mono")
        else:
            words, style = "Click here to type a line", Style(12 * unit, theme.MUTED)
        text.write(window, words, style, box.w - 16 * unit, midleft=(box.x + 8 * unit, box.centery))


class SerialBox(TextBox):
    """The panel's box for a controller's serial port."""

    def __init__(self, send: Callable[[str], None]) -> None:
        def send_and_clear(line: str) -> None:
            self.line = ""
            send(line)

        super().__init__(send_and_clear)

    def draw_rows(self, rows: PanelRows) -> None:
        self.draw(rows.window, box := rows.row(28), rows.unit)
        rows.on_click("serial", box, self.focus)
        if self.is_focused:
            rows.note("Enter sends it. Esc gives the keys back.")
