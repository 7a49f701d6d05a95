"""The marks that scripts and tasks make, and what sensors see."""

import math
from collections.abc import Callable, Iterable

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
            PAINTERS[drawing.kind](canvas, drawing, points, theme.rgb(drawing.color))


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


def _point(row: Pixels) -> Point:
    return (float(row[0]), float(row[1]))


def _points(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.dots(points, color, max(canvas.pixels(drawing.size), 1.5) if drawing.size else 3)


def _path(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.path(points, color, max(canvas.pixels(drawing.size), 1.6))


def _arrow(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    tail, tip = points[0], points[-1]
    length = math.dist(tail, tip)
    if canvas.pixels(length) < 1:
        return
    back = (tail - tip) / length * min(canvas.metres(9), length / 2)
    side = np.array([-back[1], back[0]]) * 0.42
    canvas.path((tail, tip + back), color, 2)
    canvas.polygon((tip, tip + back + side, tip + back - side), color)


def _circle(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.path(canvas.circle(_point(points[0]), drawing.size), color, 1.6, closed=True)


def _disc(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.polygon(canvas.circle(_point(points[0]), drawing.size), color, theme.WHITE, 1.5)


def _cells(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.cells(points, color, drawing.size, 0.35)


def _area(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.fill(points, color, 0.22)
    canvas.path(points, color, closed=True)


def _view(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    """Only outlined: filling it would repaint half of the picture in every frame of a GIF."""
    canvas.path(points, color, closed=True)


def _text(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    canvas.label(drawing.text, _point(points[0]), color)


def _goal(canvas: Canvas, drawing: Drawing, points: Pixels, color: Color) -> None:
    x, y = centre = _point(points[0])
    ring = canvas.circle(centre, max(drawing.size, canvas.metres(8)))
    canvas.fill(ring, color, 0.25)
    canvas.path(ring, color, 2, closed=True)
    # The flag keeps its size at any zoom, so that the goal is easy to find.
    unit = canvas.metres(1)
    canvas.polygon(np.array([(0, 28), (17, 22), (0, 16)]) * unit + centre, color)
    canvas.path((centre, (x, y + 28 * unit)), theme.INK, 1.8)
    canvas.dots([centre], theme.INK, 2)


PAINTERS: dict[str, Callable[[Canvas, Drawing, Pixels, Color], None]] = {
    "points": _points,
    "path": _path,
    "arrow": _arrow,
    "circle": _circle,
    "disc": _disc,
    "cells": _cells,
    "area": _area,
    "view": _view,
    "text": _text,
    "goal": _goal,
}
