"""Draws the tape and the pictures on the floor."""

import io
import math
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np
import pygame

from trundle._core.frame import FloorImage, Stroke
from trundle._core.geometry import Polygon, bounds_of, bounds_overlap
from trundle._render import theme
from trundle._render.canvas import Canvas

_SHARP = 0.3  # radians; at a sharper joint the ribbon is cut, and a disc rounds the corner
_PIECE = 48  # points in one polygon, few enough that it does not cross itself


class TapePainter:
    """Draws tape as ribbons with two smooth edges."""

    def __init__(self, stroke: Stroke) -> None:
        points = np.array(stroke.points) @ (1, 1j)
        steps = np.exp(1j * np.angle(np.diff(points)))
        corners = [0, *(np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > _SHARP) + 1), len(steps)]
        self._half_width = stroke.width / 2
        self._discs = [stroke.points[corner] for corner in corners]
        self._pieces = []
        for first, last in pairwise(corners):
            around = steps[np.clip(np.arange(first - 1, last + 1), first, last - 1)]
            sides = 1j * np.exp(1j * np.angle(around[1:] + around[:-1]))
            middles = points[first : last + 1]
            for start in range(0, last - first, _PIECE):
                self._pieces.append((middles[start : start + _PIECE + 1], sides[start : start + _PIECE + 1]))
        self._bounds = [bounds_of(zip(line.real, line.imag, strict=True), stroke.width) for line, _ in self._pieces]

    def draw(self, canvas: Canvas, color: theme.Color = theme.TAPE) -> None:
        view = canvas.camera.visible(margin=4)
        half = max(self._half_width - 0.5 / canvas.camera.scale, canvas.metres(0.3))  # the smooth rim adds to it
        for (middles, sides), bounds in zip(self._pieces, self._bounds, strict=True):
            if bounds_overlap(bounds, view):
                outline = np.concatenate((middles + half * sides, (middles - half * sides)[::-1]))
                canvas.polygon(np.column_stack((outline.real, outline.imag)), color, width=1 / canvas.weight)
        for centre in self._discs:
            if canvas.camera.shows(centre, half * canvas.camera.scale + 2):
                canvas.polygon(canvas.circle(centre, half), color, width=1 / canvas.weight)


def draw_line(canvas: Canvas, points: Polygon, width: float, color: theme.Color) -> None:
    _painter_of(points, width).draw(canvas, color)


@lru_cache(maxsize=4096)
def _painter_of(points: Polygon, width: float) -> TapePainter:
    return TapePainter(Stroke(tuple(point for point, _ in groupby(points)), width))


class ImagePainter:
    def __init__(self, image: FloorImage, is_opaque: bool = False) -> None:
        self._blend = 0 if is_opaque else pygame.BLEND_RGB_MULT
        loaded = pygame.image.load(io.BytesIO(image.png))
        self._picture = pygame.Surface(loaded.size, 0, 32)
        self._picture.blit(loaded)
        self._bounds = image.bounds

    def draw(self, canvas: Canvas) -> None:
        camera, (west, _, east, north) = canvas.camera, self._bounds
        left, top = camera.to_pixel((west, north))
        zoom = (east - west) * camera.scale / self._picture.width
        first = (math.floor(-left / zoom) - 1, math.floor(-top / zoom) - 1)
        part = pygame.Rect(first, [math.ceil(side / zoom) + 3 for side in camera.size]).clip(self._picture.get_rect())
        size = (round(part.w * zoom), round(part.h * zoom))
        if min(size) > 0:
            resize = pygame.transform.smoothscale if zoom < 1 else pygame.transform.scale
            corner = (round(left + part.x * zoom), round(top + part.y * zoom))
            canvas.surface.blit(resize(self._picture.subsurface(part), size), corner, None, self._blend)
