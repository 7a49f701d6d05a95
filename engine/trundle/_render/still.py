"""Still pictures of a run."""

import io
from collections.abc import Sequence
from pathlib import Path

import pygame
from numpy.typing import ArrayLike
from PIL import Image

from trundle._core.frame import Frame, Scenery
from trundle._core.geometry import bounds_of
from trundle._files.output import write_file
from trundle._render.camera import Camera, Size
from trundle._render.canvas import Canvas, blank
from trundle._render.scene import Layers, Scene, draw_scale_bar


def still_image(scene: Scene, frame: Frame, paths: Sequence[ArrayLike], size: Size) -> Image.Image:
    """A picture of the whole world, widened to include any robot that has left it."""
    bounds = scene.scenery.bounds
    bounds = bounds_of([bounds[:2], bounds[2:], *(robot.pose.position for robot in frame.robots)])
    picture = blank(size)
    canvas = Canvas(picture, Camera.fitting(bounds, size), min(max(min(size[0] / 800, size[1] / 600), 0.7), 2.0))
    scene.draw(canvas, frame, Layers(), paths)
    if size[0] >= 320:
        draw_scale_bar(canvas)
    return Image.frombytes("RGB", size, pygame.image.tobytes(picture, "RGB"))


def save_still(path: Path, scenery: Scenery, frame: Frame, paths: Sequence[ArrayLike], size: Size) -> None:
    png = io.BytesIO()
    still_image(Scene(scenery), frame, paths, size).save(png, "PNG")
    write_file(path, png.getvalue())
