"""Draws one frame. The window, the gallery and the GIF recorder all use this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pygame
from numpy.typing import ArrayLike

from trundle._core.frame import CROWD, Frame, Scenery
from trundle._render import bodies, text, theme
from trundle._render.backdrop import Backdrop
from trundle._render.camera import Camera, Size, round_length
from trundle._render.canvas import Canvas, blank
from trundle._render.drawings import draw_marks, draw_rays, is_scan
from trundle._render.glow import Glow
from trundle._render.sprites import RobotSprites

MOST_VIEWS = 2  # with more robots than this, only the selected one shows its cones and what its cameras see


@dataclass(frozen=True)
class Layers:
    trail: bool = True
    rays: bool = True
    scans: bool = True  # the rays of sensors with many beams, such as a lidar; of the selected robot only
    drawings: bool = True


class Scene:
    def __init__(self, scenery: Scenery) -> None:
        self.scenery = scenery
        self._backdrop = Backdrop(scenery)
        self._glow = Glow(scenery)
        self._sprites = RobotSprites(scenery.robots)

    def draw(
        self,
        canvas: Canvas,
        frame: Frame,
        layers: Layers,
        trails: Sequence[ArrayLike] = (),
        selected: int | None = None,
        under: Callable[[Canvas], None] | None = None,
    ) -> None:
        robots = list(zip(self.scenery.robots, frame.robots, strict=True))
        several, detailed = len(robots) > 1, self.detailed(selected)
        self._backdrop.draw(canvas)
        if under:
            under(canvas)
        self._glow.draw(canvas, frame)  # only now, since what is under may be kept together with the backdrop
        for index, ((look, robot), trail) in enumerate(zip(robots, trails, strict=False)):
            if layers.trail and index in detailed:
                color = theme.mix(theme.rgb(look.color), theme.FLOOR, 0.4)
                canvas.path(np.vstack((np.reshape(trail, (-1, 2)), robot.pose.position)), color, 2)
        draw_marks(canvas, frame.marks)
        for thing, pose in zip(self.scenery.objects, frame.objects, strict=True):
            if pose is not None:
                bodies.draw_object(canvas, thing, pose)
        for index, (look, robot) in enumerate(robots):
            if index in detailed:
                bodies.draw_beacon(canvas, look, robot.pose, several and index == selected)
            if layers.rays and index in detailed:
                for rays in robot.in_detail(look).rays:
                    if not is_scan(rays) or (layers.scans and selected in (index, None)):
                        draw_rays(canvas, rays)
                if len(robots) <= MOST_VIEWS or index == selected:
                    draw_marks(canvas, robot.sensed, robot.pose)
            if layers.drawings and robot.drawings:
                draw_marks(canvas, robot.drawings, robot.pose)
            if layers.drawings and robot.estimate is not None and index in detailed:
                bodies.draw_ghost(canvas, look, robot.estimate, theme.rgb(look.color))
            if robot.signal:
                bodies.draw_signal(canvas, look, robot)
        for index, robot in enumerate(frame.robots):
            if index not in detailed:
                self._sprites.draw(canvas, index, robot)
        for look, robot in (robots[index] for index in detailed):
            bodies.draw_robot(canvas, look, robot)
        if several:
            named = [(robots[index][0], robots[index][1].pose) for index in detailed]
            bodies.draw_names(canvas, named, [pose for pose in frame.objects if pose])

    def detailed(self, selected: int | None) -> Sequence[int]:
        """The robots that are shown with a name, rays, a trail and so on. In a crowd, that is only the selected one."""
        if (count := len(self.scenery.robots)) < CROWD:
            return range(count)
        return () if selected is None else (selected,)


def snapshot(scenery: Scenery, frame: Frame, size: Size, weight: float = 0.8) -> pygame.Surface:
    """A picture of the whole world, without rays or scripts' drawings."""
    picture = blank(size)
    canvas = Canvas(picture, Camera.fitting(scenery.bounds, size), weight)
    Scene(scenery).draw(canvas, frame, Layers(rays=False, drawings=False))
    return picture


def draw_scale_bar(canvas: Canvas) -> None:
    surface, unit = canvas.surface, canvas.weight
    length = round_length(canvas.metres(45))
    words = f"{length:g} m" if length >= 1 else f"{length * 100:g} cm" if length >= 0.01 else f"{length * 1000:g} mm"
    label = text.render(words, text.Style(12 * unit, theme.INK, "bold"))
    span, pad, tick = round(length * canvas.camera.scale), round(8 * unit), round(4 * unit)
    plate = pygame.Rect(0, 0, span + label.width + 3 * pad, label.height + tick)
    plate.bottomleft = (pad, surface.height - pad)
    pygame.draw.rect(surface, theme.WHITE, plate, border_radius=tick)
    left, middle = plate.x + pad, plate.centery
    surface.fill(theme.INK, (left, middle - 1, span, 2))
    for x in (left, left + span - 2):
        surface.fill(theme.INK, (x, middle - tick, 2, 2 * tick))
    surface.blit(label, label.get_rect(midleft=(left + span + pad, middle)))
