"""Basic widgets: rounded rectangles, small buttons and text cards. `unit` scales them with the window."""

from collections.abc import Sequence
from functools import lru_cache

import pygame

from trundle._render import text, theme
from trundle._render.canvas import disc_sprite
from trundle._render.text import Style
from trundle._render.theme import Color

Line = tuple[str, Style]


@lru_cache(maxsize=128)
def rounded(size: tuple[int, int], color: Color, radius: int) -> pygame.Surface:
    """A rectangle with anti-aliased round corners."""
    radius = min(radius, size[0] // 2, size[1] // 2)
    disc = disc_sprite(color, radius * 2)
    surface = pygame.Surface(size, pygame.SRCALPHA)
    surface.fill(color)
    for right in (0, 1):
        for bottom in (0, 1):
            corner = (right * (size[0] - radius), bottom * (size[1] - radius))
            quarter = (right * radius, bottom * radius, radius, radius)
            surface.blit(disc, corner, quarter, pygame.BLEND_RGBA_MIN)
    return surface


def plate(surface: pygame.Surface, rect: pygame.Rect, color: Color, radius: float) -> None:
    surface.blit(rounded((max(rect.w, 2), max(rect.h, 2)), color, round(radius)), rect)


def chip(surface: pygame.Surface, label: str, unit: float, is_lit: bool, **anchor: tuple[float, float]) -> pygame.Rect:
    """Draws a small button. `anchor` is an attribute of Rect, such as `topleft=(x, y)`."""
    words = text.render(label, Style(12 * unit, theme.CHROME if is_lit else theme.TEXT), 240 * unit)
    rect = pygame.Rect(0, 0, words.width + 16 * unit, 24 * unit).move_to(**anchor)
    plate(surface, rect, theme.ACCENT if is_lit else theme.HOVER, 6 * unit)
    surface.blit(words, words.get_rect(center=rect.center))
    return rect


def card(
    surface: pygame.Surface,
    lines: Sequence[Line],
    unit: float,
    width: float,
    stripe: Color | None = None,
    **anchor: tuple[float, float],
) -> pygame.Rect:
    """Draws lines of text in a dark box no wider than `width`. `anchor` is as for `chip`."""
    picture = card_picture(lines, unit, width, stripe)
    rect = picture.get_rect(**anchor).clamp(surface.get_rect())
    surface.blit(picture, rect)
    return rect


def card_picture(lines: Sequence[Line], unit: float, width: float, stripe: Color | None = None) -> pygame.Surface:
    return _card_picture(tuple(lines), unit, width, stripe)


@lru_cache(maxsize=16)
def _card_picture(lines: tuple[Line, ...], unit: float, width: float, stripe: Color | None) -> pygame.Surface:
    pad, indent = round(12 * unit), round(12 * unit) if stripe else 0
    room = round(width) - 2 * pad - indent
    pictures = [text.render(part, style, room) for words, style in lines for part in text.wrap(words, style, room, 5)]
    size = (max((p.width for p in pictures), default=0) + 2 * pad + indent, sum(p.height for p in pictures) + pad)
    surface = rounded(size, theme.PANEL, round(8 * unit)).copy()
    if stripe:
        plate(surface, pygame.Rect(pad * 0.8, pad * 0.7, 4 * unit, size[1] - pad * 1.4), stripe, 2)
    y = pad // 2
    for picture in pictures:
        surface.blit(picture, (pad + indent, y))
        y += picture.height
    return surface


def draw_keys(view: pygame.Surface, keys: list[str], right: float, y: float, unit: float) -> float:
    """Draws key caps leftwards from `right`, and returns where they begin."""
    for key in reversed(keys):
        label = text.render(key, Style(12 * unit, face="bold"))
        cap = pygame.Rect(0, 0, max(label.width + 12 * unit, 23 * unit), 23 * unit).move_to(midright=(right, y))
        plate(view, cap, theme.KEY, 5 * unit)
        view.blit(label, label.get_rect(center=cap.center))
        right = cap.left - 4 * unit
    return right
