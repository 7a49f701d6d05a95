"""The toolbar's icons, as strokes on a grid that runs from -10 to 10 with y up."""

import math
from functools import cache

import pygame

from trundle._core.geometry import Point
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas
from trundle._render.theme import Color

Stroke = list[Point]
CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))


def _arc(radius: float, start: int = 0, end: int = 360, at: Point = (0, 0)) -> Stroke:
    angles = map(math.radians, range(start, end + 1, 10))
    return [(at[0] + radius * math.cos(angle), at[1] + radius * math.sin(angle)) for angle in angles]


def _square(half: float, x: float = 0, y: float = 0) -> Stroke:
    return [(x + half * dx, y + half * dy) for dx, dy in (*CORNERS, CORNERS[0])]


ICONS: dict[str, list[Stroke]] = {
    "play": [[(-5, -7), (7, 0), (-5, 7), (-5, -7)]],
    "pause": [[(-4, -7), (-4, 7)], [(4, -7), (4, 7)]],
    "step": [[(-6, -6), (3, 0), (-6, 6), (-6, -6)], [(7, -7), (7, 7)]],
    "reset": [_arc(7, -160, 150), [(-7, 8), (-7, 3), (-2, 3)]],
    "follow": [_arc(6), _arc(0.6), [(0, 6), (0, 9)], [(0, -6), (0, -9)], [(6, 0), (9, 0)], [(-6, 0), (-9, 0)]],
    "record": [_arc(8), _arc(2.4), _arc(0.8)],
    "pencil": [[(-8, -8), (-7, -3), (4, 8), (8, 4), (-3, -7), (-8, -8)]],
    "code": [[(-4, 6), (-9, 0), (-4, -6)], [(4, 6), (9, 0), (4, -6)], [(1.5, 7), (-1.5, -7)]],
    "flag": [[(-6, -9), (-6, 8), (8, 4), (-6, 0)]],
    "back": [[(3, 7), (-4, 0), (3, -7)]],
    "step back": [[(6, -6), (-3, 0), (6, 6), (6, -6)], [(-7, -7), (-7, 7)]],
    "down": [[(-7, 4), (0, -4), (7, 4)]],
    "close": [[(-7, -7), (7, 7)], [(-7, 7), (7, -7)]],
    "menu": [[(-8, y), (8, y)] for y in (-6, 0, 6)],
    "tick": [[(-7, 0), (-2, -5), (7, 6)]],
    "stop": [_square(6)],
}


@cache
def icon(name: str, size: int, color: Color) -> pygame.Surface:
    fine = pygame.Surface((size * 4, size * 4), pygame.SRCALPHA)
    fine.fill((*color, 0))
    canvas = Canvas(fine, Camera(fine.size, (0, 0), size * 4 / 21))
    for stroke in ICONS[name]:
        canvas.path(stroke, color, canvas.pixels(1.9))
    return pygame.transform.smoothscale(fine, (size, size))
