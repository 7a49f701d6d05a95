"""A file's text as coloured rows of characters, broken to fit a width."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import pygame
from pygments import token
from pygments.lexers.c_cpp import CppLexer
from pygments.lexers.python import PythonLexer

from trundle._render import text, theme
from trundle._render.text import Style, pitch_of
from trundle._render.theme import Color

COMMENT: Color = (143, 155, 180)
_COLORS = {
    token.Comment: COMMENT,
    token.Comment.Preproc: theme.GHOST,
    token.String.Doc: COMMENT,
    token.String: (150, 214, 160),
    token.Number: (246, 190, 120),
    token.Keyword: theme.GHOST,
    token.Operator.Word: theme.GHOST,
    token.Name.Function: theme.ACCENT,
    token.Name.Class: theme.ACCENT,
    token.Name.Builtin: (120, 205, 220),
}
_LONGEST_LINE = 600  # characters
_HANG = 2  # columns by which the rest of a broken line is indented further


class Row(NamedTuple):
    line: int  # from 1
    start: int  # its first character in that line
    end: int
    indent: int


class Listing:
    """Lines are coloured only when they first show, so that a save of a long file does not hold up the window."""

    def __init__(self, code: str, is_python: bool) -> None:
        self.lines = [line.expandtabs(4).rstrip()[:_LONGEST_LINE] for line in code.rstrip().split("\n")]
        self._colors: list[list[Color]] = [[]]
        self._tokens = (PythonLexer if is_python else CppLexer)().get_tokens_unprocessed("\n".join(self.lines) + "\n")
        self._rows: tuple[int, list[Row]] = (0, [])
        self._pictures: dict[tuple[Row, float], pygame.Surface] = {}

    def rows(self, columns: int) -> list[Row]:
        if columns != self._rows[0]:
            rows = [row for number, line in enumerate(self.lines, 1) for row in _broken(number, line, columns)]
            self._rows, self._pictures = (columns, rows), {}
        return self._rows[1]

    def code_end(self, row: Row) -> int:
        """The column at which the row's code ends, before any comment."""
        colors, words = self._colors_of(row.line), self.lines[row.line - 1]
        ends = (at + 1 for at in reversed(range(row.start, row.end)) if colors[at] != COMMENT and words[at] != " ")
        return next((row.indent + end - row.start for end in ends), 0)

    def picture(self, row: Row, size: float) -> pygame.Surface:
        """Each character is drawn by itself, or the font would join <= and != into signs that nobody can type."""
        if (row, size) not in self._pictures:
            pitch, words, colors = pitch_of(size), self.lines[row.line - 1], self._colors_of(row.line)
            width = round((row.indent + row.end - row.start + 1) * pitch)
            picture = pygame.Surface((width, Style(size, face="mono").line_height + 2), pygame.SRCALPHA)
            for column, place in enumerate(range(row.start, row.end), row.indent):
                if words[place] != " ":
                    picture.blit(
                        _glyph(words[place], colors[place], size),
                        (round(column * pitch), 0),
                        None,
                        pygame.BLEND_RGBA_MAX,
                    )
            self._pictures[row, size] = picture
        return self._pictures[row, size]

    def _colors_of(self, line: int) -> list[Color]:
        while len(self._colors) <= line:
            _, kind, words = next(self._tokens, (0, token.Text, "\n"))
            first, *more = words.split("\n")
            color = next((_COLORS[each] for each in reversed(kind.split()) if each in _COLORS), theme.TEXT)
            self._colors[-1] += [color] * len(first)
            self._colors += [[color] * len(part) for part in more]
        colors = self._colors[line - 1]
        colors += [theme.TEXT] * (len(self.lines[line - 1]) - len(colors))
        return colors


@lru_cache(maxsize=8)
def listing_of(code: str, is_python: bool) -> Listing:
    return Listing(code, is_python)


@lru_cache(maxsize=1024)
def _glyph(character: str, color: Color, size: float) -> pygame.Surface:
    return text.render(character, Style(size, color, "mono"))


def _broken(number: int, line: str, columns: int) -> Iterator[Row]:
    start, indent = 0, 0
    hang = min(len(line) - len(line.lstrip()) + _HANG, columns // 2)
    while len(line) - start > (room := columns - indent):
        space = line.rfind(" ", start + room // 2, start + room + 1)
        bracket = max(line.rfind(mark, start + room // 3, start + room) for mark in "([,.") + 1
        end = space if space > start else bracket if bracket > start else start + room
        yield Row(number, start, end, indent)
        start, indent = len(line) - len(line[end:].lstrip()), hang
    yield Row(number, start, len(line), indent)
