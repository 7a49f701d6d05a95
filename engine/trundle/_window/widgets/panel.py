"""The side panel: tabs, and one page at a time. A page is a column of sections, drawn through a `PanelRows`."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

import pygame

from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.display import is_hovered, pointer
from trundle._window.widgets.basic import chip, plate

# Called with the pointer's position, and True for the first press or False during a drag.
Action = Callable[[tuple[int, int], bool], None]
Section = tuple[str, Callable[["PanelRows"], None]]  # its heading may be empty
TABS_HEIGHT = 36


class PanelRows:
    """Allocates rows from the top down, and records which of them react to the mouse."""

    def __init__(self, window: pygame.Surface, area: pygame.Rect, top: float, unit: float) -> None:
        self.window = window
        self.area, self.unit = area, unit
        self.on_wheel: Callable[[float], None] | None = None  # of a section that fills the page, and scrolls by itself
        self.left, self.width, self.y = round(area.x + 14 * unit), round(area.w - 30 * unit), top
        self.controls: dict[str, tuple[pygame.Rect, Action]] = {}

    def row(self, height: float) -> pygame.Rect:
        rect = pygame.Rect(self.left, self.y, self.width, height * self.unit)
        self.y = rect.bottom
        return rect

    def shows(self, rect: pygame.Rect) -> bool:
        return self.window.get_clip().colliderect(rect)

    def lines(self, words: str, style: Style, most: int = 2, indent: float = 0) -> None:
        for line in text.wrap(words, style, self.width - indent, most):
            row = self.row(style.line_height / self.unit)
            text.write(self.window, line, style, row.w - indent, topleft=(row.x + indent, row.y))

    def note(self, words: str) -> None:
        self.lines(words, Style(12 * self.unit, theme.MUTED), 3)

    def chips(self, actions: dict[str, Callable[[], None]], stands_out: bool = True) -> None:
        """Rows of small buttons, by their labels. The first may stand out."""
        row = self.row(28)
        x = row.x
        for number, (label, action) in enumerate(actions.items()):
            if x > row.x and x + text.render(label, Style(12 * self.unit)).width + 16 * self.unit > row.right:
                row, x = self.row(28), row.x
            rect = chip(self.window, label, self.unit, stands_out and not number, midleft=(x, row.centery))
            self.on_click(label, rect, action)
            x = rect.right + round(5 * self.unit)

    def on_click(self, name: str, rect: pygame.Rect, action: Callable[[], None]) -> None:
        self.controls[name] = (rect, lambda _, is_press: action() if is_press else None)


class Panel:
    def __init__(self) -> None:
        self.is_open = True
        self.page = "Code"
        self.area = pygame.Rect()
        self.controls: dict[str, tuple[pygame.Rect, Action]] = {}
        self._scroll = 0.0
        self._on_wheel: Callable[[float], None] | None = None
        self._held: Action | None = None

    def turn_to(self, page: str) -> None:
        self.page, self._scroll = page, 0.0

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEWHEEL and self.area.collidepoint(pointer()):
            (self._on_wheel or self._scroll_by)(event.precise_y)
        elif event.type == pygame.MOUSEBUTTONDOWN and self.area.collidepoint(event.pos):
            hit = (action for rect, action in self.controls.values() if rect.collidepoint(event.pos))
            self._held = next(hit, None) if event.button == pygame.BUTTON_LEFT else None
            if self._held:
                self._held(event.pos, True)
        elif event.type == pygame.MOUSEMOTION and self._held:
            self._held(event.pos, False)
        elif event.type == pygame.MOUSEBUTTONUP and self._held:
            self._held = None
        else:
            return False
        return True

    def draw(
        self,
        window: pygame.Surface,
        area: pygame.Rect,
        pages: Mapping[str, Sequence[Section]],
        news: Collection[str],
        unit: float,
    ) -> None:
        """The tabs of the pages in `news` get a dot."""
        self.area = area
        if not area.w:
            return
        if self.page not in pages:
            self.turn_to(next(iter(pages)))
        tabs = area.move_to(h=TABS_HEIGHT * unit)
        body = pygame.Rect(area.x, tabs.bottom, area.w, area.h - tabs.h)
        window.fill(theme.SIDE, body)
        rows = PanelRows(window, body, body.y + 8 * unit - self._scroll, unit)
        self._draw_tabs(rows, tabs, list(pages), news)
        window.set_clip(body)
        for title, draw in pages[self.page]:
            if title:
                text.write(window, title.upper(), Style(11 * unit, theme.MUTED, "bold"), midleft=rows.row(26).midleft)
            draw(rows)
            rows.row(10)
        self.controls, self._on_wheel = rows.controls, rows.on_wheel
        height = rows.y + self._scroll - body.y
        self._scroll = min(self._scroll, max(height - body.h, 0.0))
        if height > body.h:
            share = body.h / height
            plate(window, pygame.Rect(body.right - 7, body.y + self._scroll * share, 4, body.h * share), theme.MUTED, 2)
        window.set_clip(None)

    def _scroll_by(self, notches: float) -> None:
        self._scroll = max(self._scroll - 40 * notches, 0.0)

    def _draw_tabs(self, rows: PanelRows, area: pygame.Rect, names: list[str], news: Collection[str]) -> None:
        window, unit = rows.window, rows.unit
        window.fill(theme.CHROME, area)
        for number, name in enumerate(names):
            tab = pygame.Rect(area.x + number * area.w / len(names), area.y, area.w / len(names) + 1, area.h)
            if is_open := name == self.page:
                window.fill(theme.SIDE, tab)
                window.fill(theme.ACCENT, tab.move_to(h=2 * unit))
            color = theme.TEXT if is_open or is_hovered(tab) else theme.MUTED
            label = text.write(window, name, Style(13 * unit, color), tab.w, center=tab.center)
            if name in news:
                pygame.draw.aacircle(window, theme.WARNING, (label.right + 6 * unit, label.y + 5 * unit), 3 * unit)
            rows.on_click(name, tab, partial(self.turn_to, name))
