"""Draws any text safely: control characters become spaces, and long lines are cut to fit."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import pygame

from trundle._files.bundled import ASSETS
from trundle._render import theme
from trundle._render.theme import Color

ScriptInterface = Literal["regular", "bold", "mono"]
FONT_FILES = {"regular": "NotoSans-Regular.ttf", "bold": "NotoSans-Bold.ttf", "mono": "FiraCode-Regular.ttf"}
MAX_CHARACTERS = 600


@cache
def _font(face: ScriptInterface, size: int) -> pygame.font.Font:
    pygame.font.init()
    return pygame.font.Font(ASSETS / "fonts" / FONT_FILES[face], size)


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text[:MAX_CHARACTERS])


@dataclass(frozen=True)
class Style:
    size: float
    color: Color = theme.TEXT
    face: ScriptInterface = "regular"

    @property
    def font(self) -> pygame.font.Font:
        return _font(self.face, max(round(self.size), 6))

    @property
    def line_height(self) -> int:
        return self.font.get_linesize()

    def fitting(self, text: str, width: float) -> int:
        """How many leading characters fit in `width`."""
        if self.face == "mono" and text.isascii():  # measuring is slow, and code's values change all the time
            return min(max(int(width / pitch_of(self.size)), 0), len(text))
        return bisect_right(range(1, len(text) + 1), width, key=lambda count: self.font.size(text[:count])[0])

    def width_of(self, text: str) -> float:
        return len(text) * pitch_of(self.size) if self.face == "mono" and text.isascii() else self.font.size(text)[0]


@lru_cache(maxsize=32)
def pitch_of(size: float) -> float:
    """Pixels from one column of the mono face to the next."""
    return Style(size, face="mono").font.size("m" * 20)[0] / 20


@lru_cache(maxsize=512)
def _rendered(text: str, style: Style, width: float) -> pygame.Surface:
    if style.width_of(text) > width:
        room = width - style.width_of("…")
        text = text[: style.fitting(text, room)].rstrip() + "…" if room >= 0 else ""
    if not (text[:1].isascii() and text[:1]) and style.width_of(text) == 0:  # SDL_ttf refuses these
        return pygame.Surface((0, style.line_height), pygame.SRCALPHA)
    return style.font.render(text, True, style.color)


def render(text: str, style: Style, width: float = 2000) -> pygame.Surface:
    """One line, cut short with an ellipsis if it is wider than `width`."""
    return _rendered(printable(text), style, width)


def write(
    surface: pygame.Surface, text: str, style: Style, width: float = 2000, **anchor: tuple[float, float]
) -> pygame.Rect:
    """Draws one line, placed by an attribute of Rect such as `midleft=(x, y)`."""
    line = render(text, style, width)
    place = line.get_rect(**anchor)
    surface.blit(line, place)
    return place


@lru_cache(maxsize=128)
def wrap(text: str, style: Style, width: float, max_lines: int) -> tuple[str, ...]:
    """Breaks text at spaces. The last line takes all that is left, for `write` to cut short."""
    rest = printable(text)
    lines: list[str] = []
    while len(lines) < max_lines - 1 and (count := style.fitting(rest, width)) < len(rest):
        space = rest.rfind(" ", 0, count + 1)
        cut = space if space > count // 2 else max(count, 1)
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip()
    return (*lines, rest) if rest else tuple(lines)


def clock(time: float) -> str:
    minutes, tenths = divmod(round(round(time, 1) * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"
