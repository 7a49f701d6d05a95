"""The timeline: it shows a run's events, and dragging it goes to any moment."""

import math
from bisect import bisect_left

import pygame

from trundle._core.frame import Event
from trundle._render import text, theme
from trundle._render.text import Style
from trundle._window.live.playback import Playback
from trundle._window.widgets.basic import Line, card, plate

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
        self._span = 1.0  # the seconds that the whole track stands for
        self._is_dragging = False

    def x_of(self, time: float) -> float:
        return self.track.x + self.track.w * time / self._span

    def handle(self, event: pygame.Event, run: Playback) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1 and self.area.collidepoint(event.pos):
            self._is_dragging = True
        elif event.type == pygame.MOUSEBUTTONUP and self._is_dragging:
            self._is_dragging = False
        elif event.type != pygame.MOUSEMOTION or not self._is_dragging:
            return False
        run.seek(self._time_at(event.pos[0]))
        return True

    def draw(self, window: pygame.Surface, area: pygame.Rect, run: Playback, expected: float, unit: float) -> None:
        """`expected` is how long the run is likely to last, or 0."""
        self.area, self.track = area, pygame.Rect(0, 0, area.w - 130 * unit, 8 * unit).move_to(center=area.center)
        self.track.y += round(5 * unit)
        if not self._is_dragging:
            self._span = expected
            if not 0 < run.end <= expected:  # 15 s, doubled until the run fits
                self._span = max(expected, 15 * 2 ** math.ceil(math.log2(max(run.end / 15, 1))))
        window.fill(theme.CHROME, area)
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
        pygame.draw.aacircle(window, theme.WHITE, (self.x_of(run.frame.time), self.track.centery), 7 * unit)
        style = Style(12 * unit, theme.MUTED, "mono")
        text.write(window, text.clock(run.frame.time), style, midright=(self.track.x - 11 * unit, self.track.centery))
        text.write(window, text.clock(self._span), style, midleft=(self.track.right + 11 * unit, self.track.centery))

        pointer = pygame.mouse.get_pos()
        if area.collidepoint(pointer) and pygame.mouse.get_focused():
            near = [mark for (x, _), mark in marks.items() if abs(x - pointer[0]) <= 4][:4]
            if near:
                lines = [_describe(mark, unit) for mark in near]
                card(window, lines, unit, 360 * unit, midbottom=(pointer[0], area.y - 2))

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
