"""The clock and the timeline. That shows a run's events, and dragging it goes to any moment."""

import math
from bisect import bisect_left

import pygame

from trundle._core.frame import Event
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window import display
from trundle._window.input.keys import Command
from trundle._window.live.playback import Playback
from trundle._window.widgets.basic import Line, card, plate
from trundle._window.widgets.icons import icon
from trundle._window.widgets.toolbar import draw_hint

# For each kind of event: its colour, its label, and whether it is drawn above the bar or inside it.
MARKS = {
    "collision": (theme.BAD, "collision", True),
    "fault": (theme.BAD, "error", True),
    "reload": (theme.GHOST, "reloaded", True),
    "tune": (theme.GHOST, "set", True),
    "take_over": (theme.WARNING, "taken over", True),
    "hand_back": (theme.WARNING, "handed back", True),
    "drag": (theme.WARNING, "moved by hand", True),
    "score": (theme.GOOD, "game", True),
    "signal": (theme.GOOD, "signal", True),
    "state": (theme.TEXT, "state", False),
}


class TimelineBar:
    def __init__(self) -> None:
        self.area = self.track = pygame.Rect()
        self.steps: dict[Command, pygame.Rect] = {}
        self._span = 1.0  # the seconds that the whole track stands for
        self._is_dragging = False
        self.stretch: tuple[float, float] | None = None  # the marked one's start and end
        self._anchor: float | None = None  # its end that is not being dragged

    def x_of(self, time: float) -> float:
        return self.track.x + self.track.w * time / self._span

    def handle(self, event: pygame.Event, run: Playback) -> bool:
        """While a stretch is marked, a drag moves its nearer end. A drag with the right button marks a new one."""
        if event.type == pygame.MOUSEBUTTONDOWN and event.button in (1, 3) and self.area.collidepoint(event.pos):
            self._is_dragging, time = True, self._time_in(run, event.pos[0])
            further = self.stretch and max(self.stretch, key=lambda end: abs(end - time))
            self._anchor = time if event.button == pygame.BUTTON_RIGHT else further
        elif event.type == pygame.MOUSEBUTTONUP and self._is_dragging:
            self._is_dragging = False
        elif event.type != pygame.MOUSEMOTION or not self._is_dragging:
            return False
        run.seek(time := self._time_in(run, event.pos[0]))
        if self._anchor is not None:
            self.stretch = (min(time, self._anchor), max(time, self._anchor))
        return True

    def draw(self, window: pygame.Surface, area: pygame.Rect, run: Playback, expected: float, unit: float) -> None:
        """`expected` is how long the run is likely to last, or 0."""
        window.fill(theme.CHROME, area)
        left = self._draw_clock(window, area, run, unit)
        self.area = pygame.Rect(left, area.y, area.right - left, area.h)
        self.track = pygame.Rect(0, 0, self.area.w - 32 * unit, 8 * unit).move_to(center=self.area.center)
        self.track.y += round(3 * unit)
        if not self._is_dragging:
            self._span = expected
            if not 0 < run.end <= expected:  # 15 s, doubled until the run fits
                self._span = max(expected, 15 * 2 ** math.ceil(math.log2(max(run.end / 15, 1))))
        plate(window, self.track, theme.PANEL, 4 * unit)
        for time, color in ((run.end, theme.mix(theme.ACCENT, theme.CHROME, 0.65)), (run.frame.time, theme.ACCENT)):
            plate(window, self.track.move_to(w=self.x_of(time) - self.track.x), color, 4 * unit)
        marks = self._marks_shown(run.store.summary.marks)
        for (x, _), mark in marks.items():
            color, _, is_pin = MARKS[mark.kind]
            if is_pin:
                window.fill(color, (x - 1, self.track.y - 11 * unit, 3, 9 * unit))
            else:
                window.fill(theme.mix(color, theme.CHROME, 0.15), (x, self.track.y, 1, self.track.h))
        if self.stretch:
            self._draw_stretch(window, self.x_of(self.stretch[0]), self.x_of(self.stretch[1]), unit)
        pygame.draw.aacircle(window, theme.WHITE, (self.x_of(run.frame.time), self.track.centery), 7 * unit)
        for command, rect in self.steps.items():
            if display.is_hovered(rect):
                draw_hint(window, command, unit, midbottom=(rect.centerx, area.y - 2))
        if display.is_hovered(self.area):
            pointer = display.pointer()
            near = [mark for (x, _), mark in marks.items() if abs(x - pointer[0]) <= 4][:4]
            if near:
                lines = [_describe(mark, unit) for mark in near]
                card(window, lines, unit, 360 * unit, midbottom=(pointer[0], area.y - 2))

    def _draw_clock(self, window: pygame.Surface, area: pygame.Rect, run: Playback, unit: float) -> float:
        """The two step buttons, and the window's one clock. Returns where they end."""
        x, limit = area.x + 8 * unit, run.frame.time_limit
        for command, name in ((Command.STEP_BACK, "step back"), (Command.STEP, "step")):
            self.steps[command] = rect = pygame.Rect(0, 0, 28 * unit, 28 * unit).move_to(midleft=(x, area.centery))
            if display.is_hovered(rect):
                plate(window, rect, theme.HOVER, 6 * unit)
            picture, x = icon(name, round(14 * unit), theme.TEXT), rect.right
            window.blit(picture, picture.get_rect(center=rect.center))
        style = Style(18 * unit, theme.WARNING if run.paused else theme.TEXT, "mono")
        x += 8 * unit + text.render(text.clock(run.end), style).width
        text.write(window, text.clock(run.frame.time), style, midright=(x, area.centery))
        words = f" / {text.clock(limit).removesuffix('.0')}" if limit is not None and limit < 1e9 else ""
        return text.write(window, words, Style(13 * unit, theme.MUTED, "mono"), midleft=(x, area.centery + unit)).right

    def _draw_stretch(self, window: pygame.Surface, left: float, right: float, unit: float) -> None:
        window.fill(theme.WARNING, (left, self.track.y, right - left, self.track.h))
        for x in (left, right):
            handle = pygame.Rect(0, 0, 7 * unit, 22 * unit).move_to(center=(x, self.track.centery - unit))
            plate(window, handle, theme.WARNING, 3 * unit)

    def _time_in(self, run: Playback, x: float) -> float:
        return min(max(self._time_at(x), 0.0), run.end)

    def _marks_shown(self, marks: list[Event]) -> dict[tuple[int, str], Event]:
        """The marks to draw, by pixel column and kind. Their number is limited, however long the run is."""
        shown: dict[tuple[int, str], Event] = {}
        index = 0
        while index < len(marks):
            x = round(self.x_of(marks[index].time))
            after = bisect_left(marks, self._time_at(x + 2), index + 1, key=lambda mark: mark.time)
            for mark in marks[index : min(after, index + 30)]:
                shown.setdefault((x, mark.kind), mark)
            index = after
        return shown

    def _time_at(self, x: float) -> float:
        return (x - self.track.x) / self.track.w * self._span


def _describe(mark: Event, unit: float) -> Line:
    color, words, _ = MARKS[mark.kind]
    return f"{mark.time:.2f} s  {words}  {mark.text}", Style(13 * unit, color)
