"""Draws the static scenery. It is cached in tiles, so panning only copies pixels."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pygame

from trundle._core.frame import Patch, Scenery, Shape, Solid
from trundle._core.geometry import Bounds, bounds_of, box_corners, centroid
from trundle._render import theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, blank
from trundle._render.floor_marks import ImagePainter, TapePainter, draw_line

TILE = 256  # pixels
OVERLAP = 4  # pixels drawn round a tile and thrown away, because lines are not smoothed at a picture's edge
SLIPPERY_BELOW = 0.4


def shape_bounds(shape: Shape) -> Bounds:
    return bounds_of(shape.polygon) if shape.polygon else bounds_of([shape.centre], shape.radius)


class ShapeIndex:
    """Quickly finds the shapes that overlap a view."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self._bounds = np.array([shape_bounds(shape) for shape in shapes]).reshape(-1, 4)

    def touching(self, view: Bounds) -> list[int]:
        overlaps = (self._bounds[:, :2] <= view[2:]) & (self._bounds[:, 2:] >= view[:2])
        return [int(index) for index in np.flatnonzero(overlaps.all(axis=1))]


class Backdrop:
    def __init__(self, scenery: Scenery) -> None:
        self._scenery = scenery
        self._patches = ShapeIndex([patch.shape for patch in scenery.patches])
        self._road = ShapeIndex([piece.shape for piece in scenery.road])
        self._solids = ShapeIndex([solid.shape for solid in scenery.solids])
        self._images = [ImagePainter(image) for image in scenery.images]
        self._mat = ImagePainter(scenery.mat, is_opaque=True) if scenery.mat else None
        self._tapes = [TapePainter(stroke) for stroke in scenery.strokes]
        self._tiles: dict[tuple[int, int], pygame.Surface] = {}
        self._zoom = (0.0, 0.0)

    def draw(self, canvas: Canvas) -> None:
        camera = canvas.camera
        x, y = camera.origin
        columns = range(-x // TILE, (camera.size[0] - 1 - x) // TILE + 1)
        rows = range(-y // TILE, (camera.size[1] - 1 - y) // TILE + 1)
        if self._zoom != (zoom := (camera.scale, canvas.weight)):
            self._zoom, self._tiles = zoom, {}
            self._add_tiles(columns, rows)
        for column, row in product(columns, rows):
            if (column, row) not in self._tiles:
                self._add_tiles(range(column, column + 1), range(row, row + 1))
        self._tiles = {key: self._tiles[key] for key in product(columns, rows)}
        canvas.surface.fblits([(tile, (x + key[0] * TILE, y + key[1] * TILE)) for key, tile in self._tiles.items()])

    def _add_tiles(self, columns: range, rows: range) -> None:
        """Paints a block of tiles as one picture, so that a shape across several is drawn once."""
        scale, weight = self._zoom
        picture = blank((len(columns) * TILE + 2 * OVERLAP, len(rows) * TILE + 2 * OVERLAP))
        centre = ((columns.start + columns.stop) / 2 * TILE / scale, -(rows.start + rows.stop) / 2 * TILE / scale)
        self._paint(Canvas(picture, Camera(picture.size, centre, scale), weight))
        for column, row in product(columns, rows):
            corner = (OVERLAP + (column - columns.start) * TILE, OVERLAP + (row - rows.start) * TILE)
            self._tiles[column, row] = picture.subsurface(corner, (TILE, TILE))

    def _paint(self, canvas: Canvas) -> None:
        """The layers, from the floor up. A new kind of scenery is one more line here."""
        view = canvas.camera.visible(margin=4)
        _draw_floor(canvas, self._scenery)
        if self._mat:
            self._mat.draw(canvas)
        for piece in (self._scenery.road[index] for index in self._road.touching(view)):
            canvas.block(piece.shape.polygon, theme.rgb(piece.color))
        for index in self._patches.touching(view):
            _draw_patch(canvas, self._scenery.patches[index], theme.rgb(self._scenery.floor_color, theme.FLOOR))
        for painter in self._images + self._tapes:
            painter.draw(canvas)
        for index in self._solids.touching(view):
            _draw_solid(canvas, self._scenery.solids[index])


def _draw_floor(canvas: Canvas, scenery: Scenery) -> None:
    surface, camera = canvas.surface, canvas.camera
    if scenery.arena:
        corners = camera.to_pixels(box_corners(*scenery.arena)).round().clip(0, camera.size)
        near, far = corners.min(axis=0), corners.max(axis=0)
        surface.fill(theme.OUTSIDE)
        surface.set_clip((*near, *(far - near)))
    floor = theme.rgb(scenery.floor_color, theme.FLOOR)
    surface.fill(floor)
    minor, major = theme.GRID, theme.GRID_MAJOR
    if scenery.floor_color:
        ink = theme.WHITE if theme.is_dark(floor) else theme.INK
        minor, major = theme.mix(floor, ink, 0.04), theme.mix(floor, ink, 0.1)
    spacing = 10 ** math.ceil(math.log10(canvas.metres(12)))
    grids, (left, bottom) = [(spacing, minor), (spacing * 10, major)], (0.0, 0.0)
    if scenery.tiles and canvas.pixels(scenery.tiles[1]) > 6:
        grids, (left, bottom) = [(scenery.tiles[1], major)], scenery.tiles[0][:2]
    west, south, east, north = camera.visible()
    for step, color in grids:
        for line in range(math.ceil((west - left) / step), math.floor((east - left) / step) + 1):
            x = round(camera.to_pixel((left + line * step, 0))[0])
            pygame.draw.line(surface, color, (x, 0), (x, surface.height))
        for line in range(math.ceil((south - bottom) / step), math.floor((north - bottom) / step) + 1):
            surface.fill(color, (0, round(camera.to_pixel((0, bottom + line * step))[1]), surface.width, 1))
    surface.set_clip(None)


def _ink_on(color: theme.Color) -> theme.Color:
    return theme.mix(color, theme.WHITE if theme.is_dark(color) else theme.INK, 0.55)


def _draw_patch(canvas: Canvas, patch: Patch, floor: theme.Color) -> None:
    shape = patch.shape
    if patch.color is None and patch.friction is None:
        ink = _ink_on(floor)
        if shape.line:
            draw_line(canvas, shape.line, 2 * shape.radius, theme.mix(floor, ink, 0.2))
        else:
            canvas.path(canvas.outline(shape), ink, 1.8, closed=True)
    else:
        color = theme.rgb(patch.color, theme.SLIPPERY if (patch.friction or 0) < SLIPPERY_BELOW else theme.GRIPPY)
        ink = _ink_on(color)
        if shape.line:
            draw_line(canvas, shape.line, 2 * shape.radius, color)
        else:
            canvas.polygon(canvas.outline(shape), color, theme.mix(color, theme.INK, 0.12), 1.5)
    if patch.label:
        _draw_label(canvas, shape, patch.label, ink)


def _draw_label(canvas: Canvas, shape: Shape, label: str, color: theme.Color) -> None:
    west, south, east, north = shape_bounds(shape)
    if canvas.pixels(north - south) > 14 and (width := canvas.pixels(east - west)) > 14:
        centre = centroid(shape.polygon) if shape.polygon else shape.centre
        canvas.label(label, centre, color, width=min(width - 4, 320))


def _draw_solid(canvas: Canvas, solid: Solid) -> None:
    """Solids have no outline, so that overlapping ones look like one shape."""
    if solid.role == "wall" and solid.shape.polygon:
        canvas.block(solid.shape.polygon, theme.rgb(solid.color, theme.WALL))
    elif solid.shape.line:
        draw_line(canvas, solid.shape.line, 2 * solid.shape.radius, theme.rgb(solid.color, theme.OBSTACLE))
    else:
        canvas.solid(canvas.outline(solid.shape), theme.rgb(solid.color, theme.OBSTACLE))
    if solid.label:
        _draw_label(canvas, solid.shape, solid.label, theme.INK)
