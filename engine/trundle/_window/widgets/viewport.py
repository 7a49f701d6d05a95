"""The part of the window that shows the world, with panning and zooming."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import pygame
from numpy.typing import ArrayLike

from trundle._core.frame import Frame, RobotFrame, Scenery
from trundle._core.geometry import Point
from trundle._render.bodies import BEACON_RADIUS, robot_radius
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas
from trundle._render.scene import Layers, Scene, draw_scale_bar
from trundle._window import display

ZOOM_STEP = 1.2
CLICK_SLOP = 4  # pixels that the pointer may move during a click
FOLLOW_RADIUS = 22  # pixels; following a smaller robot zooms in to this


class Viewport:
    def __init__(self, scenery: Scenery) -> None:
        self.layers = Layers()
        self.rect = pygame.Rect(0, 0, 800, 600)
        self.scene = Scene(scenery)
        self._pressed_at: Point | None = None
        self._dragging = False
        self._bounds = scenery.bounds  # what a fitted view shows
        self.camera = Camera.fitting(self._bounds, self.rect.size)
        self.fitted = True
        self.following = False

    def show(self, scenery: Scenery, keep_view: bool = False) -> None:
        self.fitted &= not keep_view
        self.scene, self._bounds = Scene(scenery), scenery.bounds
        self.place(self.rect)

    def place(self, rect: pygame.Rect) -> None:
        self.rect = rect
        self.camera = Camera.fitting(self._bounds, rect.size) if self.fitted else replace(self.camera, size=rect.size)

    def fit(self) -> None:
        self.fitted, self.following = True, False
        self.show(self.scene.scenery)

    def toggle_follow(self, robot: int) -> None:
        self.following = not self.following
        if self.following and self.fitted:
            close = FOLLOW_RADIUS / robot_radius(self.scene.scenery.robots[robot])
            self.camera = replace(self.camera, scale=max(self.camera.scale, close))
        self.fitted = False

    def toggle_layer(self, name: str) -> None:
        self.layers = replace(self.layers, **{name: not getattr(self.layers, name)})

    def zoom(self, notches: float, pointer: Point | None = None) -> None:
        anchor = self._local(pointer if pointer and not self.following else self.rect.center)
        self.camera = self.camera.zoomed(ZOOM_STEP ** min(max(notches, -10), 10), anchor)
        self.fitted = False

    def handle(self, event: pygame.Event, frame: Frame) -> int | None:
        """Pans and zooms. Returns the robot that was clicked, if one was."""
        if event.type == pygame.MOUSEWHEEL and self.rect.collidepoint(pointer := display.pointer()):
            self.zoom(event.precise_y, pointer)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button <= 3 and self.rect.collidepoint(event.pos):
            self._pressed_at, self._dragging = event.pos, False
        elif event.type == pygame.MOUSEMOTION and self._pressed_at:
            if self._dragging or math.dist(event.pos, self._pressed_at) > CLICK_SLOP:
                self.camera = self.camera.panned(event.pos[0] - self._pressed_at[0], event.pos[1] - self._pressed_at[1])
                self._pressed_at, self._dragging = event.pos, True
                self.fitted = self.following = False
        elif event.type == pygame.MOUSEBUTTONUP and event.button <= 3 and self._pressed_at:
            self._pressed_at = None
            if not self._dragging:
                return self._robot_at(event.pos, frame)
        return None

    def draw(
        self,
        window: pygame.Surface,
        frame: Frame,
        trails: Sequence[ArrayLike],
        selected: int,
        unit: float,
        under: Callable[[Canvas], None],
    ) -> Canvas:
        position = frame.robots[selected].pose.position
        if self.following:
            self.camera = replace(self.camera, centre=position)
        elif self.fitted and not self.camera.shows(position):
            self._bounds = self.camera.widened(self._bounds, [position])
            self.place(self.rect)
        canvas = Canvas(window.subsurface(self.rect), self.camera, unit)
        self.scene.draw(canvas, frame, self.layers, trails, selected, under)
        draw_scale_bar(canvas)
        return canvas

    def rect_round(self, index: int, robot: RobotFrame, unit: float) -> pygame.Rect:
        """Where a robot is in the view, with a little room round it."""
        reach = min(robot_radius(self.scene.scenery.robots[index]) * self.camera.scale + 24 * unit, 1e4)
        x, y = (min(max(part, -1e5), 1e5) for part in self.camera.to_pixel(robot.pose.position))
        return pygame.Rect(x - reach, y - reach, 2 * reach, 2 * reach)

    def point_at(self, pointer: Point) -> Point:
        return self.camera.to_world(self._local(pointer))

    def _local(self, pointer: Point) -> Point:
        return (pointer[0] - self.rect.x, pointer[1] - self.rect.y)

    def _robot_at(self, pointer: Point, frame: Frame) -> int | None:
        point = self.point_at(pointer)
        reaches = [max(robot_radius(look), BEACON_RADIUS / self.camera.scale) for look in self.scene.scenery.robots]
        distances = [robot.pose.distance_to(point) for robot in frame.robots]
        hits = [index for index, reach in enumerate(reaches) if distances[index] <= reach]
        return min(hits, key=distances.__getitem__, default=None)
