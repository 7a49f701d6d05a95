"""What lies flat on the floor for sensors to see: tape, and pictures."""

import io
import math

import numpy as np
import pygame

from trundle._frame import FloorImage, Stroke
from trundle._render import theme
from trundle._render.canvas import Canvas


class TapePainter:
    def __init__(self, stroke: Stroke) -> None:
        self._points = np.array(stroke.points)
        self._width = stroke.width
        self._low = np.minimum(self._points[:-1], self._points[1:]) - stroke.width
        self._high = np.maximum(self._points[:-1], self._points[1:]) + stroke.width

    def draw(self, canvas: Canvas) -> None:
        view = canvas.camera.visible(margin=4)
        shown = np.flatnonzero(((self._low <= view[2:]) & (self._high >= view[:2])).all(axis=1))
        for run in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1) if len(shown) else ():
            points = self._points[run[0] : run[-1] + 2]
            if canvas.pixels(self._width) < 40:
                canvas.path(points, theme.TAPE, max(canvas.pixels(self._width), 1.3))
                continue
            for start, end in zip(points[:-1], points[1:], strict=True):  # noqa: RUF007 - rows of an array
                side = (end - start)[::-1] * (-1, 1) * self._width / 2 / (math.dist(start, end) or 1)
                canvas.polygon((start + side, end + side, end - side, start - side), theme.TAPE)
            for point in points:
                canvas.polygon(canvas.circle(point, self._width / 2), theme.TAPE)


class ImagePainter:
    def __init__(self, image: FloorImage) -> None:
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
            canvas.surface.blit(resize(self._picture.subsurface(part), size), corner, None, pygame.BLEND_RGB_MULT)
