"""The panel's page of code. It is drawn again only when something in it changes."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

import pygame

from trundle._core.explanation import Explanation, text_key_of
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._render import text, theme
from trundle._render.canvas import blank
from trundle._render.text import Style, pitch_of
from trundle._scripts.explaining.account import name_within
from trundle._window.code.listing import COMMENT, Listing, Row, listing_of
from trundle._window.display import is_hovered, pointer
from trundle._window.widgets.basic import plate
from trundle._window.widgets.icons import icon
from trundle._window.widgets.panel import PanelRows

SIZE, ROW, HEADER, GUTTER = 12.5, 19, 30, 44  # at a unit of 1
_LEFT_ALONE = 6.0  # seconds after the user has scrolled, in which it does not follow a run that plays
_RAN, _WAITS, _FAILED = (theme.mix(theme.SIDE, color, 0.17) for color in (theme.ACCENT, theme.WARNING, theme.BAD))

Opener = Callable[[str, int | None], None]  # a file, and a line of it


class Code(NamedTuple):
    """What the page shows."""

    source: ScriptSource
    answer: Explanation | str  # or why there is none
    fault: Fault | None


class CodeView:
    def __init__(self) -> None:
        self.file = ""  # the one on show, by its name within the script's folder
        self.lines: dict[int, pygame.Rect] = {}  # where each line on show is
        self.marks: dict[int, theme.Color] = {}
        self._top = self._footer_top = 0.0  # rows that are scrolled away
        self._scrolled_at = -_LEFT_ALONE
        self._code: Code | None = None
        self._source: ScriptSource | None = None
        self._files: dict[str, ScriptSource] = {}  # of that source
        self._text_key: object = None
        self._key: object = None
        self._picture = blank((1, 1))
        self._names: dict[str, pygame.Rect] = {}
        self._footer = pygame.Rect()

    def draw(self, rows: PanelRows, code: Code, is_playing: bool, open_file: Opener | None) -> None:
        if code.source is not self._source:
            self._source, self._files, self._text_key = code.source, _files_of(code.source), text_key_of(code.source)
        area, files = rows.area, self._files
        if isinstance(code.answer, Explanation) and code.answer.text_key != self._text_key:
            code = code._replace(answer="This text has not run yet.")
        is_new = code != self._code
        if is_new:
            self._choose_file(code, files)
        follows = is_new and (not is_playing or time.monotonic() > self._scrolled_at + _LEFT_ALONE)
        pointed = next((line for line, rect in self.lines.items() if is_hovered(rect)), None) if open_file else None
        if is_new or self._key != (area, rows.unit, self.file, self._top, self._footer_top, pointed):
            self._code = code
            self._render(code, area, rows.unit, follows, pointed)
            self._key = (area, rows.unit, self.file, self._top, self._footer_top, pointed)
        rows.window.blit(self._picture, area)
        rows.on_wheel = self._scroll
        for name, rect in self._names.items():
            rows.on_click(f"file {name}", rect, partial(self._show, name))
        if open_file:
            for line, rect in self.lines.items():
                rows.on_click(f"line {line}", rect, partial(open_file, files[self.file].file, line))

    def _show(self, name: str) -> None:
        self.file, self._top, self._code = name, 0.0, None

    def _scroll(self, notches: float) -> None:
        if self._footer.collidepoint(pointer()):
            self._footer_top = max(self._footer_top - notches, 0.0)
        else:
            self._top, self._scrolled_at = max(self._top - 3 * notches, 0.0), time.monotonic()

    def _choose_file(self, code: Code, files: dict[str, ScriptSource]) -> None:
        before, name = self._code, self.file
        if name not in files or (before and before.source.file != code.source.file):
            name = next(iter(files))
        if code.fault and before and before.fault != code.fault:
            name = next((each for each in files if _is_about(code.fault, each)), name)
            self._scrolled_at = -_LEFT_ALONE
        if name != self.file:
            self.file, self._top = name, 0.0

    def _render(self, code: Code, area: pygame.Rect, unit: float, follows: bool, pointed: int | None) -> None:
        if self._picture.size != area.size:
            self._picture = blank(area.size)
        self._picture.fill(theme.SIDE)
        is_told = isinstance(code.answer, Explanation)
        footer_rows = min(max(round(area.h * 0.24 / (ROW * unit)), 4), 10)
        footer = pygame.Rect(0, 0, area.w, (footer_rows * ROW + 12) * unit).move_to(bottom=area.h)
        body = pygame.Rect(0, HEADER * unit, area.w, footer.top - HEADER * unit)
        self._draw_names(code, area, unit)
        self._draw_body(code, body, area.topleft, unit, follows, pointed)
        self._picture.fill(theme.CHROME, footer)
        self._picture.fill(theme.PANEL, footer.move_to(h=1).move_to(bottom=footer.bottom))
        self._footer = footer.move(area.topleft)
        if is_told:
            self._draw_values(code.answer, footer, footer_rows, unit)  # type: ignore[arg-type]
        style, x = Style(12 * unit, theme.MUTED), 14 * unit
        for number, line in enumerate(() if is_told else text.wrap(str(code.answer), style, area.w - 2 * x, 3)):
            text.write(self._picture, line, style, area.w - 2 * x, topleft=(x, footer.y + (8 + number * ROW) * unit))

    def _draw_names(self, code: Code, area: pygame.Rect, unit: float) -> None:
        """The script and its helpers. Those that ran in this tick come first, if not all of them fit."""
        ran = {visit.place.file for visit in code.answer.visits} if isinstance(code.answer, Explanation) else set()
        main, *helpers = self._files
        if len(helpers) > 2:
            helpers.sort(key=lambda name: name != self.file and name not in ran)
        x, self._names = 14 * unit, {}
        for name in (main, *helpers):
            color = theme.TEXT if name == self.file else theme.ACCENT if name in ran else theme.MUTED
            style = Style(13 * unit, color, "bold" if name == self.file else "regular")
            rect = text.write(
                self._picture, name, style, max(area.w - x - 10 * unit, 0), midleft=(x, HEADER * unit / 2)
            )
            self._names[name], x = rect.move(area.topleft), rect.right + 16 * unit

    def _draw_body(
        self, code: Code, body: pygame.Rect, offset: tuple[int, int], unit: float, follows: bool, pointed: int | None
    ) -> None:
        part, answer = self._files[self.file], code.answer
        listing, height = listing_of(part.text, part.file.lower().endswith(".py")), round(ROW * unit)
        rows = listing.rows(max(int((body.w - (GUTTER + 10) * unit) / pitch_of(SIZE * unit)), 12))
        visits = [v for v in answer.visits if v.place.file == self.file] if isinstance(answer, Explanation) else []
        self.marks = {line: _RAN for visit in visits for line in range(visit.place.line, visit.last_line + 1)}
        remarks = {v.place.line: v.value or f"{v.count:,}×" * (v.count > 1) for v in visits}
        if isinstance(answer, Explanation) and answer.waits and answer.waits.file == self.file:
            self.marks[answer.waits.line], remarks[answer.waits.line] = _WAITS, "waits"
        if code.fault and code.fault.line and _is_about(code.fault, self.file):
            line = min(code.fault.line, len(listing.lines))
            self.marks[line], remarks[line] = _FAILED, "error"
        count = max(body.h // height, 1)
        if follows:
            self._follow(rows, count)
        self._top = max(min(self._top, len(rows) - count), 0.0)
        self.lines, first = {}, round(self._top)
        last_rows = {row.line: row for row in rows[first : first + count] if listing.code_end(row)}
        for number, row in enumerate(rows[first : first + count]):
            rect = pygame.Rect(0, body.y + number * height, body.w, height)
            self.lines[row.line] = rect.move(offset).union(self.lines.get(row.line, rect.move(offset)))
            remark = remarks.get(row.line, "") if last_rows.get(row.line) == row else ""
            self._draw_row(listing, row, rect, remark, row.line == pointed, unit)
        if len(rows) > count:
            thumb = pygame.Rect(body.w - 6, body.y + body.h * first / len(rows), 4, body.h * count / len(rows))
            plate(self._picture, thumb, theme.HOVER, 2)

    def _follow(self, rows: list[Row], count: int) -> None:
        """It scrolls as seldom as it can: only if what matters most is out of sight."""
        for color in (_FAILED, _WAITS, _RAN):
            if wanted := [place for place, row in enumerate(rows) if self.marks.get(row.line) == color]:
                break
        else:
            return
        marked = [place for place, row in enumerate(rows) if row.line in self.marks]
        if marked[-1] - marked[0] < count - 1 and color != _FAILED:
            wanted = marked
        seen = [self._top <= place < self._top + count for place in wanted]
        is_small = wanted[-1] - wanted[0] < count
        if not (all(seen) if is_small else any(seen)):
            self._top = (wanted[0] + wanted[-1] - count + 1) / 2 if is_small else self._start_of_tick(rows) - 2

    def _start_of_tick(self, rows: list[Row]) -> int:
        first = next(iter(self.marks))
        return next((place for place, row in enumerate(rows) if row.line == first), 0)

    def _draw_row(
        self, listing: Listing, row: Row, rect: pygame.Rect, remark: str, is_pointed: bool, unit: float
    ) -> None:
        picture, mark = self._picture, self.marks.get(row.line)
        ground = theme.HOVER if is_pointed else mark or theme.SIDE
        accent = {_WAITS: theme.WARNING, _FAILED: theme.BAD}.get(mark or _RAN, theme.ACCENT)
        if ground != theme.SIDE:
            picture.fill(ground, rect)
        if mark:
            picture.fill(accent, (0, rect.y, 3 * unit, rect.h))
        if not row.start:
            style = Style(11 * unit, accent if mark else COMMENT, "mono")
            text.write(picture, str(row.line), style, midright=((GUTTER - 10) * unit, rect.centery))
        words = listing.picture(row, SIZE * unit)
        picture.blit(words, (GUTTER * unit, rect.centery - words.height // 2 + 1))
        left = GUTTER * unit + (listing.code_end(row) + 1) * pitch_of(SIZE * unit)
        if is_pointed and not row.start:
            pencil = icon("pencil", round(12 * unit), theme.TEXT)
            picture.fill(ground, (4 * unit, rect.y, (GUTTER - 8) * unit, rect.h))
            picture.blit(pencil, pencil.get_rect(midright=((GUTTER - 10) * unit, rect.centery)))
        elif remark and (room := rect.w - 12 * unit - left) >= min(len(remark) * pitch_of(11.5 * unit), 90 * unit):
            value = text.render(remark, Style(11.5 * unit, accent, "mono"), min(room, rect.w * 0.45))
            place = value.get_rect(midright=(rect.w - 12 * unit, rect.centery))
            if GUTTER * unit + words.width > place.x - 10 * unit:  # a comment gives way, and all of it
                picture.fill(ground, (min(left, place.x), rect.y, rect.w, rect.h))
            picture.blit(value, place)

    def _draw_values(self, answer: Explanation, footer: pygame.Rect, count: int, unit: float) -> None:
        """What it told the motors, and then its variables. Constants come last."""
        picture, left, width = self._picture, 14 * unit, footer.w - 28 * unit
        y, size = footer.y + (6 + ROW / 2) * unit, 11.5 * unit
        powers = "  ".join(
            f"{side} motor {power:.0%}" for side, power in zip(("left", "right"), answer.powers, strict=False)
        )
        powers = powers if footer.w > 420 * unit else powers.replace(" motor", "")
        right = text.write(picture, powers, Style(size, theme.MUTED), midright=(left + width, y)).left
        told = "  ".join(answer.commands[-3:]) or "no new command"
        style = Style(size, theme.GOOD, "mono") if answer.commands else Style(size, theme.MUTED)
        text.write(picture, told, style, right - left - 10 * unit, midleft=(left, y))
        rows: list[list[tuple[str, str]]] = []
        half = width / 2 / pitch_of(size) - 2
        for name, value in sorted(answer.variables.items(), key=lambda item: item[0].isupper()):
            if rows and len(rows[-1]) == 1 and all(len(a) + len(b) + 3 <= half for a, b in (*rows[-1], (name, value))):
                rows[-1].append((name, value))
            else:
                rows.append([(name, value)])
        self._footer_top = max(min(self._footer_top, len(rows) - count + 1), 0.0)
        for row in rows[round(self._footer_top) :][: count - 1]:
            y += ROW * unit
            for column, (name, value) in enumerate(row):
                x = left + column * width / 2
                x = text.write(picture, f"{name} =", Style(size, theme.MUTED, "mono"), width / 2, midleft=(x, y)).right
                text.write(
                    picture, value, Style(size, face="mono"), left + width - x - 7 * unit, midleft=(x + 7 * unit, y)
                )
        if len(rows) >= count:
            top, tall = footer.y + footer.h * self._footer_top / len(rows), footer.h * (count - 1) / len(rows)
            plate(picture, pygame.Rect(footer.w - 6, top, 4, tall), theme.HOVER, 2)


def _files_of(source: ScriptSource) -> dict[str, ScriptSource]:
    return {name_within(source, part.file): part for part in (source, *source.helpers.values())}


def _is_about(fault: Fault, name: str) -> bool:
    return PurePath(fault.file).name == PurePath(name).name
