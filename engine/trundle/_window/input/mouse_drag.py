"""Dragging robots and movable things during a run. The left button moves them, and the right button turns them."""

import math

import pygame

from trundle._core.frame import Frame, Scenery
from trundle._core.geometry import circle_corners
from trundle._core.inputs import Drag
from trundle._editing.edits import Handle
from trundle._window.input.drag_handle import DragGesture, handle_at
from trundle._window.live.live_run import LiveRun
from trundle._window.widgets.viewport import CLICK_SLOP, Viewport


class MouseDrag:
    def __init__(self, run: LiveRun, viewport: Viewport) -> None:
        self.drag: DragGesture | None = None
        self._run = run
        self._viewport = viewport

    def handle(self, event: pygame.Event) -> bool:
        run, viewport = self._run, self._viewport
        if event.type == pygame.MOUSEBUTTONDOWN and event.button in (pygame.BUTTON_LEFT, pygame.BUTTON_RIGHT):
            if run.cursor is None and run.frame.verdict is None and viewport.rect.collidepoint(event.pos):
                point = viewport.point_at(event.pos)
                held = handle_at(_movables(run.simulation.scenery, run.frame), point, viewport.camera)
                self.drag = DragGesture(held, point, event.button == pygame.BUTTON_RIGHT) if held else None
                viewport.following &= held is None  # otherwise the view would move with the dragged robot
            return self.drag is not None
        if self.drag is None or event.type not in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONUP):
            return False
        point = viewport.point_at(event.pos)
        if self.drag.pointer or math.dist(point, self.drag.pressed_at) * viewport.camera.scale > CLICK_SLOP:
            self.drag.pointer = point
        if event.type == pygame.MOUSEBUTTONUP:
            self.hold()
            self.drag = None
        return True

    def hold(self) -> None:
        """Puts the dragged thing at the pointer. Called on every frame, so that a robot cannot drive away."""
        if self._run.cursor is not None:
            self.drag = None  # a past frame cannot be changed
        if (drag := self.drag) is None or drag.pointer is None:
            return
        index, is_robot = drag.handle.index, drag.handle.kind == "robot"
        change = Drag(index, drag.pose) if is_robot else Drag(0, drag.pose, index)
        if self._run.simulation.journal[-1:] != [(self._run.simulation.tick, change)]:
            self._run.apply(change)


def _movables(scenery: Scenery, frame: Frame) -> list[Handle]:
    robots = enumerate(zip(scenery.robots, frame.robots, strict=True))
    handles = [Handle("robot", index, robot.pose, look.outline) for index, (look, robot) in robots]
    for index, (look, pose) in enumerate(zip(scenery.objects, frame.objects, strict=True)):
        if pose is not None:
            outline, parts = look.shape.polygon or circle_corners(look.shape.radius, 12), look.shape.parts
            handles.append(Handle(look.kind, index, pose, outline, parts=parts, pivot=look.hinge))
    return handles
