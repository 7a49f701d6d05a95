"""Dragging something in the world with the mouse, to move it or to turn it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from trundle._core.geometry import Point, Pose, distance_to_polygon
from trundle._editing.edits import Handle
from trundle._render import theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, place

REACH = 7  # pixels; a click this close to a thing still hits it
KNOB_GAP = 26  # pixels from a thing to the knob that turns it
SNAP = math.radians(15)  # a heading within 3° of a multiple of this snaps to that multiple


def handle_at(handles: Iterable[Handle], point: Point, camera: Camera) -> Handle | None:
    def gap(handle: Handle) -> float:
        local = handle.pose.to_local(point)
        if not handle.outline:
            return max(math.hypot(*local) - slack, 0.0)
        return min(distance_to_polygon(local, part) for part in handle.parts or (handle.outline,))

    slack = REACH / camera.scale
    near = [handle for handle in handles if gap(handle) <= slack]
    return min([handle for handle in near if handle.kind != "patch"] or near, key=gap, default=None)


def on_grid(point: Point, step: float) -> Point:
    """With a step of 0, it stays where it is."""
    return (round(point[0] / step) * step, round(point[1] / step) * step) if step else point


def knob_of(handle: Handle, pose: Pose, camera: Camera) -> Point:
    return pose.to_world((max(x for x, _ in handle.outline) + KNOB_GAP / camera.scale, 0.0))


@dataclass
class DragGesture:
    handle: Handle
    pressed_at: Point
    is_turning: bool = False
    pointer: Point | None = None  # None until it has moved
    grid: float = 0.0  # metres

    @property
    def pose(self) -> Pose:
        start = self.handle.pose
        if self.pointer is None:
            return start
        if not self.is_turning and self.handle.pivot is None:
            east, north = np.subtract(self.pointer, self.pressed_at).tolist()
            return Pose(*on_grid((start.x + east, start.y + north), self.grid), start.heading)
        pivot = Pose(*start.to_world(self.handle.pivot or (0.0, 0.0)), start.heading)
        heading = start.heading + pivot.bearing_to(self.pointer) - pivot.bearing_to(self.pressed_at)
        nearest = round(heading / SNAP) * SNAP
        return start._replace(heading=nearest if self.grid or abs(heading - nearest) < SNAP / 5 else heading)


def draw_handle(canvas: Canvas, handle: Handle, pose: Pose, with_knob: bool = False) -> None:
    for part in handle.parts or (handle.outline,):
        outline = place(part, pose) if part else canvas.circle(pose.position, canvas.metres(9))
        canvas.fill(outline, theme.SELECTION, 0.25)
        canvas.path(outline, theme.SELECTION, 2, closed=True)
    if with_knob and handle.grips:
        canvas.dots(place(handle.grips, pose), theme.SELECTION, 5)
        canvas.dots(place(handle.grips, pose), theme.WHITE, 3)
    if with_knob and handle.turns:
        knob = knob_of(handle, pose, canvas.camera)
        canvas.path((pose.position, knob), theme.SELECTION, 1.4)
        canvas.dots([knob], theme.SELECTION, 7)
        canvas.dots([knob], theme.WHITE, 4)
