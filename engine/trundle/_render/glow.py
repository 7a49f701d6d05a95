"""Draws the light of lamps on the floor, with the shadows of all that is solid."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pygame

from trundle._core.frame import Frame, Scenery
from trundle._core.geometry import Point, Polygon, Pose, edges
from trundle._render import theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, place

_MOST_LAMPS = 6  # any more are drawn with no glow
_MOST_SHADOWS = 1500  # of edges, for each lamp; the nearest are kept
_REACH = 3.0  # metres, for a power of 1
_COARSENESS = 2  # pixels, which softens the shadows and saves time


class Glow:
    def __init__(self, scenery: Scenery) -> None:
        self._scenery = scenery
        self._lamps = [(n, look.power) for n, look in enumerate(scenery.objects) if look.power][:_MOST_LAMPS]
        self._drawn: tuple[object, pygame.Surface] | None = None
        if self._lamps:
            self._fixed = _edges_of([part for solid in scenery.solids for part in solid.shape.parts])
            self._own = [_edges_of(look.shape.parts if look.power is None else ()) for look in scenery.objects]

    def draw(self, canvas: Canvas, frame: Frame) -> None:
        """Robots hide a lamp from each other's sensors too, but they move too often for their shadows to be drawn."""
        if not self._lamps:
            return
        camera, key = canvas.camera, (canvas.camera.origin, canvas.camera.scale, canvas.camera.size, frame.objects)
        if self._drawn is None or self._drawn[0] != key:
            self._drawn = (key, self._picture(camera, frame.objects))
        canvas.surface.blit(self._drawn[1], (0, 0))

    def _picture(self, camera: Camera, poses: tuple[Pose | None, ...]) -> pygame.Surface:
        size = (camera.size[0] // _COARSENESS + 1, camera.size[1] // _COARSENESS + 1)
        moving = (place(own, pose) for own, pose in zip(self._own, poses, strict=True) if pose and len(own))
        ends = (camera.to_pixels(np.vstack([self._fixed, *moving])) / _COARSENESS @ (1, 1j)).reshape(-1, 2)
        whole = pygame.Surface(size, pygame.SRCALPHA)
        whole.fill((*theme.LAMP, 0))
        for index, power in self._lamps:
            if (pose := poses[index]) is not None:
                x, y = camera.to_pixel(pose.position)
                reach = _REACH * power**0.5 * camera.scale / _COARSENESS
                whole.blit(_lit(size, (x / _COARSENESS, y / _COARSENESS), reach, ends), (0, 0))
        return pygame.transform.smoothscale_by(whole, _COARSENESS)


def _edges_of(parts: Sequence[Polygon]) -> np.ndarray:
    """The two ends of each edge, one after the other."""
    return np.array([side for part in parts for side in edges(part)]).reshape(-1, 2)


@lru_cache(maxsize=1)
def _opacities() -> np.ndarray:
    """From the lamp out to its reach. The eye follows the root of the light, more than the light itself."""
    along = np.linspace(0, 1, 512)
    return np.asarray(220 * (1 - along) / (1 + 7 * along)).astype(np.uint8)


def _lit(size: tuple[int, int], lamp: Point, reach: float, ends: np.ndarray) -> pygame.Surface:
    layer, opacities = pygame.Surface(size, pygame.SRCALPHA), _opacities()
    layer.fill((*theme.LAMP, 0))
    across, down = (
        ((np.arange(n) - at) * 511 / reach).astype(np.float32) ** 2 for n, at in zip(size, lamp, strict=True)
    )
    pygame.surfarray.pixels_alpha(layer)[:] = opacities[np.minimum(np.sqrt(across[:, None] + down), 511).astype(int)]
    centre = complex(*lamp)
    if (far := 2 * (abs(centre - complex(*size) / 2) + max(size))) > 1e5:
        return layer
    arms = ends - centre
    arms = arms[(np.abs(arms).min(axis=1) > 1e-6) & (np.abs(arms).max(axis=1) < 1e5)]
    arms = arms[np.argsort(np.abs(arms).min(axis=1))[:_MOST_SHADOWS]]
    ways = arms / np.abs(arms)
    middles = np.exp(1j * np.angle(ways.sum(axis=1)))
    beyond = np.maximum(far, 2 * np.abs(arms).max(axis=1, initial=0))
    corners = np.column_stack((arms, ways[:, 1] * beyond, middles * beyond, ways[:, 0] * beyond)) + centre
    for shadow in np.stack((corners.real, corners.imag), axis=2).tolist():
        pygame.draw.polygon(layer, (*theme.LAMP, 0), shadow)
    return layer
