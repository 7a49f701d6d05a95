"""Anti-aliased figures. Positions are in metres; the widths of lines and dots are in pixels."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pygame
from numpy.typing import ArrayLike

from trundle._core.frame import Shape
from trundle._core.geometry import Point, Pose, circle_corners
from trundle._render import text, theme
from trundle._render.camera import FAR, Camera, Pixels, drawable
from trundle._render.clipping import SLACK, clip_path, clip_polygon, thinned, within
from trundle._render.theme import Color

UNIT_CIRCLE = np.array(circle_corners(1.0, 360))
MAX_STROKE = 120.0  # pixels; a wider line or dot is slow to draw, and hides everything


class Canvas:
    def __init__(self, surface: pygame.Surface, camera: Camera, weight: float = 1.0) -> None:
        self.surface = surface
        self.camera = camera
        self.weight = weight  # scales every size that is given in pixels

    def metres(self, pixels: float) -> float:
        return pixels * self.weight / self.camera.scale

    def pixels(self, metres: float) -> float:
        return metres * self.camera.scale / self.weight

    def fill(self, corners: ArrayLike, color: Color, opacity: float = 1.0) -> None:
        """A polygon with hard edges: outline it, or draw it on a magnified canvas."""
        pixels = clip_polygon(self.camera.to_pixels(corners), self.camera.size, 4)
        if len(pixels) < 3:
            return
        if opacity == 1.0:
            pygame.draw.polygon(self.surface, color, pixels.tolist())
            return
        with self._translucent(pixels, 1, opacity) as (layer, corner):
            pygame.draw.polygon(layer, color, (pixels - corner).tolist())

    def path(self, corners: ArrayLike, color: Color, width: float = 1.0, closed: bool = False) -> None:
        pixels = self.camera.to_pixels(corners) - 0.5  # pygame puts whole numbers at the centres of pixels
        if closed:
            pixels = np.vstack([pixels, pixels[:1]])
        width = min(width * self.weight, MAX_STROKE)
        for piece in clip_path(thinned(pixels, 3.0), self.camera.size, width + 2):
            self._stroke(piece, color, width)

    def polygon(self, corners: ArrayLike, color: Color, edge: Color | None = None, width: float = 1.0) -> None:
        self.fill(corners, color)
        self.path(corners, edge or color, width, closed=True)

    def solid(self, corners: Pixels, color: Color) -> None:
        """Draws an anti-aliased polygon: a slightly smaller fill, with thin lines along its edge."""
        pixels = self.camera.to_pixels(corners)
        sides = np.roll(pixels, -1, axis=0) - pixels
        lengths = np.hypot(*sides.T)
        area = float(np.sum(pixels[:, 0] * sides[:, 1] - pixels[:, 1] * sides[:, 0])) / 2
        is_too_thin = lengths.min() < 1e-6 or abs(area) < 2 * lengths.sum()
        needs_clipping = np.abs(pixels).max() > max(self.camera.size) + SLACK
        if is_too_thin or needs_clipping:
            self.polygon(corners, color, width=1.8 / self.weight)
            return
        after = sides[:, ::-1] * (-1, 1) * np.sign(area) / lengths[:, None]
        before = np.roll(after, 1, axis=0)
        inwards = (before + after) / np.maximum(1 + np.sum(before * after, axis=1, keepdims=True), 0.3)
        pygame.draw.polygon(self.surface, color, (pixels + 1.2 * inwards).tolist())
        for depth in (1.9, 1.5, 1.1, 0.7, 0.2):
            pygame.draw.aalines(self.surface, color, True, (pixels + depth * inwards - 0.5).tolist())

    def block(self, corners: Sequence[Point], color: Color) -> None:
        """A faster `polygon`, for thousands of walls. With so few corners, plain Python is quicker than numpy."""
        (x, y), scale, limit = self.camera.origin, self.camera.scale, max(self.camera.size) + SLACK
        pixels = [(x + east * scale, y - north * scale) for east, north in corners]
        if any(abs(right) > limit or abs(down) > limit for right, down in pixels):
            self.polygon(corners, color)
        else:
            pygame.draw.polygon(self.surface, color, pixels)
            pygame.draw.aalines(self.surface, color, True, [(right - 0.5, down - 0.5) for right, down in pixels])

    def circle(self, centre: Point, radius: float) -> Pixels:
        """The corners of a polygon that looks round at this zoom."""
        radius = min(radius, FAR) if radius > 0 else 0.0
        size = radius * self.camera.scale
        corners: Pixels = UNIT_CIRCLE[:: 15 if size < 12 else 6 if size < 120 else 1] * radius + centre
        return corners

    def outline(self, shape: Shape) -> Pixels:
        return np.array(shape.polygon) if shape.polygon else self.circle(shape.centre, shape.radius)

    def dots(self, centres: ArrayLike, color: Color, radius: float) -> None:
        radius = min(radius * self.weight, MAX_STROKE)
        sprite = disc_sprite(color, round(radius * 2))
        corners = within(self.camera.to_pixels(centres), self.camera.size, radius) - sprite.width / 2
        self.surface.fblits([(sprite, corner) for corner in set(map(tuple, corners.round().astype(int).tolist()))])

    def cells(self, centres: ArrayLike, color: Color, side: float, opacity: float) -> None:
        half = max(min(side, FAR) * self.camera.scale / 2, 0.5)
        pixels = within(self.camera.to_pixels(centres), self.camera.size, half)
        if not len(pixels):
            return
        with self._translucent(pixels, half + 1, opacity) as (layer, corner):
            near = (pixels - corner - half).round().clip(0, layer.size)
            far = (pixels - corner + half).round().clip(0, layer.size)
            for square in set(map(tuple, np.hstack([near, far - near]).astype(int).tolist())):
                layer.fill(color, square)

    def label(self, words: str, at: Point, color: Color, size: float = 13, width: float = 320) -> None:
        if self.camera.shows(at, width * self.weight):
            style = text.Style(size * self.weight, color, "bold")
            x, y = self.camera.to_pixel(at)
            text.write(self.surface, words, style, round(width * self.weight), center=(round(x), round(y)))

    @contextmanager
    def magnified(self, centre: Point, radius: float) -> Iterator["Canvas"]:
        """Yields a supersampled canvas for one small, opaque thing, so that it moves without flicker."""
        reach = radius * self.camera.scale + 4 * self.weight
        factor = 4 if reach < 30 else 2 if reach < 130 else 1
        if factor == 1:
            yield self
            return
        x, y = self.camera.to_pixel(centre)
        area = pygame.Rect(int(x - reach), int(y - reach), int(2 * reach) + 2, int(2 * reach) + 2)
        middle = self.camera.to_world((area.x + area.w / 2, area.y + area.h / 2))
        fine = pygame.Surface((area.w * factor, area.h * factor), pygame.SRCALPHA)
        yield Canvas(fine, Camera(fine.size, middle, self.camera.scale * factor), self.weight * factor)
        # Averaging with transparent black leaves the colours multiplied by their alpha.
        self.surface.blit(pygame.transform.smoothscale(fine, area.size), area, None, pygame.BLEND_PREMULTIPLIED)

    @contextmanager
    def _translucent(self, pixels: Pixels, margin: float, opacity: float) -> Iterator[tuple[pygame.Surface, Pixels]]:
        near = np.floor(pixels.min(axis=0) - margin).clip(0, self.camera.size)
        far = np.ceil(pixels.max(axis=0) + margin).clip(0, self.camera.size)
        layer = pygame.Surface((far - near).astype(int).tolist(), pygame.SRCALPHA)
        yield layer, near
        layer.set_alpha(round(opacity * 255))
        self.surface.blit(layer, near.tolist())

    def _stroke(self, pixels: Pixels, color: Color, width: float) -> None:
        if width <= 1.2:
            pygame.draw.aalines(self.surface, color, False, pixels.tolist())
        elif width <= 2.2 and len(pixels) > 16:
            # A curve needs only two thin lines, one to each side.
            points = pixels @ (1, 1j)
            side = 1j * np.exp(1j * np.angle(np.gradient(points))) * (width - 1) / 2
            for line in (points + side, points - side):
                pygame.draw.aalines(self.surface, color, False, np.column_stack((line.real, line.imag)).tolist())
        elif width <= 3.0:
            # Thin lines side by side have smooth joints, which pygame's wide lines lack.
            shift = (width - 1) / 2
            shifts = [(shift, 0.0), (-shift, 0.0), (0.0, shift), (0.0, -shift)]
            for offset in [*shifts, (0.0, 0.0)] if width > 2 else shifts:
                pygame.draw.aalines(self.surface, color, False, (pixels + offset).tolist())
        else:
            corners = pixels.tolist()
            for start, end in pairwise(corners):
                pygame.draw.aaline(self.surface, color, start, end, round(width))
            joint = disc_sprite(color, round(width))
            self.surface.fblits([(joint, corner) for corner in (pixels + 1 - joint.width / 2).tolist()])


@lru_cache(maxsize=128)
def disc_sprite(color: Color, diameter: int) -> pygame.Surface:
    diameter = max(diameter, 1)
    fine = pygame.Surface((diameter * 4, diameter * 4), pygame.SRCALPHA)
    fine.fill((*color, 0))
    pygame.draw.circle(fine, color, fine.get_rect().center, diameter * 2)
    return pygame.transform.smoothscale(fine, (diameter, diameter))


def place(points: ArrayLike, pose: Pose) -> Pixels:
    """Converts points from the frame of a pose to world coordinates."""
    cos, sin = np.cos(pose.heading), np.sin(pose.heading)
    world: Pixels = drawable(points) @ np.array([[cos, sin], [-sin, cos]]) + pose.position
    return world


def blank(size: tuple[int, int], color: Color = theme.FLOOR) -> pygame.Surface:
    """An opaque picture whose pixels are 0xRRGGBB, whatever the display's format."""
    surface = pygame.Surface(size, 0, 32, (0xFF0000, 0xFF00, 0xFF, 0))
    surface.fill(color)
    return surface
