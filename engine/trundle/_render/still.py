"""One moment as a picture."""

from collections.abc import Sequence
from pathlib import Path

import pygame
from numpy.typing import ArrayLike
from PIL import Image

from trundle._core.frame import Frame, Scenery
from trundle._core.geometry import bounds_of
from trundle._files.output import OutputFile
from trundle._render.camera import Camera, Size
from trundle._render.canvas import Canvas, blank
from trundle._render.scene import Layers, Scene, draw_scale_bar


def still(scene: Scene, frame: Frame, paths: Sequence[ArrayLike], size: Size) -> pygame.Surface:
    """The whole world, and any robot that has left it."""
    bounds = scene.scenery.bounds
    bounds = bounds_of([bounds[:2], bounds[2:], *(robot.pose.position for robot in frame.robots)])
    picture = blank(size)
    canvas = Canvas(picture, Camera.fitting(bounds, size), min(max(min(size[0] / 800, size[1] / 600), 0.7), 2.0))
    scene.draw(canvas, frame, Layers(), paths)
    if size[0] >= 320:
        draw_scale_bar(canvas)
    return picture


def still_image(scene: Scene, frame: Frame, paths: Sequence[ArrayLike], size: Size) -> Image.Image:
    return Image.frombytes("RGB", size, pygame.image.tobytes(still(scene, frame, paths, size), "RGB"))


class StillWriter:
    """Opened before the run, so that a bad path is told at once."""

    def __init__(self, path: Path, size: Size) -> None:
        self._output = OutputFile(path)
        self._size = size

    def write(self, scenery: Scenery, frame: Frame, paths: Sequence[ArrayLike]) -> None:
        pygame.image.save(still(Scene(scenery), frame, paths, self._size), self._output.stream, "picture.png")
        self._output.commit()

    def close(self) -> None:
        self._output.discard()
