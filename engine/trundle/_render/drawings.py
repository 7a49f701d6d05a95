"""Draws sensor rays, and the marks that scripts and tasks make."""

import math
from collections.abc import Iterable

import numpy as np

from trundle._core.frame import Drawing, Rays
from trundle._core.geometry import Point, Pose
from trundle._render import theme
from trundle._render.camera import Pixels, drawable
from trundle._render.canvas import Canvas, place
from trundle._render.theme import Color

SCAN_BEAMS = 24  # with more beams than this, a sensor is drawn as an outline


def draw_marks(canvas: Canvas, drawings: Iterable[Drawing], owner: Pose | None = None, are_local: bool = False) -> None:
    for drawing in drawings:
        points = place(drawing.points, owner) if owner and (are_local or drawing.local) else drawable(drawing.points)
        if len(points) and not math.isnan(drawing.size):
            _draw_mark(canvas, drawing, points)


def is_scan(rays: Rays) -> bool:
    return len(rays.ends) > SCAN_BEAMS


def draw_rays(canvas: Canvas, rays: Rays) -> None:
    if is_scan(rays):
        canvas.path(rays.ends, theme.RAY_CLEAR)  # not filled, which would cost a quarter of a picture's time
    else:
        for end, hit in zip(rays.ends, rays.hits, strict=True):
            canvas.path((rays.origin, end), theme.RAY_HIT if hit else theme.RAY_CLEAR)
    if any(rays.hits):
        canvas.dots([end for end, hit in zip(rays.ends, rays.hits, strict=True) if hit], theme.RAY_HIT, 2)


def _draw_mark(canvas: Canvas, drawing: Drawing, points: Pixels) -> None:
    color, size = theme.rgb(drawing.color), drawing.size
    first = (float(points[0, 0]), float(points[0, 1]))
    match drawing.kind:
        case "points":
            canvas.dots(points, color, max(canvas.pixels(size), 1.5) if size else 3)
        case "path":
            canvas.path(points, color, max(canvas.pixels(size), 1.6))
        case "arrow":
            _draw_arrow(canvas, points[0], points[-1], color)
        case "circle":
            canvas.path(canvas.circle(first, size), color, 1.6, closed=True)
        case "disc":
            canvas.polygon(canvas.circle(first, size), color, theme.WHITE, 1.5)
        case "cells":
            canvas.cells(points, color, size, 0.35)
        case "area":
            canvas.fill(points, color, 0.22)
            canvas.path(points, color, closed=True)
        case "view":  # not filled, because that would repaint half of the picture in every frame of a GIF
            canvas.path(points, color, closed=True)
        case "text":
            canvas.label(drawing.text, first, color)
        case "goal":
            _draw_goal(canvas, first, size, color)


def _draw_arrow(canvas: Canvas, tail: Pixels, tip: Pixels, color: Color) -> None:
    length = math.dist(tail, tip)
    if canvas.pixels(length) < 1:
        return
    back = (tail - tip) / length * min(canvas.metres(9), length / 2)
    side = np.array([-back[1], back[0]]) * 0.42
    canvas.path((tail, tip + back), color, 2)
    canvas.polygon((tip, tip + back + side, tip + back - side), color)


def _draw_goal(canvas: Canvas, centre: Point, radius: float, color: Color) -> None:
    x, y = centre
    ring = canvas.circle(centre, max(radius, canvas.metres(8)))
    canvas.fill(ring, color, 0.25)
    canvas.path(ring, color, 2, closed=True)
    # The flag keeps its size at any zoom, so that the goal is easy to find.
    unit = canvas.metres(1)
    canvas.polygon(np.array([(0, 28), (17, 22), (0, 16)]) * unit + centre, color)
    canvas.path((centre, (x, y + 28 * unit)), theme.INK, 1.8)
    canvas.dots([centre], theme.INK, 2)
