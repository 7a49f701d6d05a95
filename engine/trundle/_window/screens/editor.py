"""Editing a world with the mouse. Each finished gesture becomes a change to the world's text."""

import math
from collections.abc import Callable

import pygame

from trundle._core.geometry import Point, Pose, box_corners, circle_corners
from trundle._core.tile_map import Cell
from trundle._editing import edits
from trundle._editing.edits import Handle
from trundle._files.bundled import is_bundled
from trundle._render import text, theme
from trundle._render.canvas import Canvas
from trundle._render.text import Style
from trundle._window.input.drag_handle import REACH, DragGesture, draw_handle, handle_at, knob_of
from trundle._window.input.keys import Command
from trundle._window.live.live_run import LiveRun
from trundle._window.live.project import Project
from trundle._window.widgets.basic import chip
from trundle._window.widgets.viewport import Viewport

TOOLS = ("Move", "Box", "Circle")
BRUSHES = {"Wall": "#", "Floor": " ", "Start": "S", "1": "1", "2": "2", "3": "3"}
HINTS = {
    "Move": "Drag a thing to move it, and its knob to turn it. Space runs the world.",
    "Box": "Drag from one corner to the other.",
    "Circle": "Drag from the middle outwards.",
    "Start": "Click the tile to start on.",
}
NEW_SIZE = 0.2  # metres, of an obstacle that is made with a click


class Editor:
    def __init__(self, run: LiveRun, project: Project, viewport: Viewport, perform: Callable[[Command], None]) -> None:
        self.tool = "Move"
        self.chips: dict[str, tuple[pygame.Rect, Command | None]] = {}
        self._run = run
        self._project = project
        self._viewport = viewport
        self._perform = perform
        self._selected: tuple[str, int] | None = None
        self._drag: DragGesture | None = None
        self._stroke: list[Point] = []  # the pointer's path, for every tool except Move
        self.refresh()

    def refresh(self) -> None:
        self._world, self._text = self._run.simulation.world, self._run.setup.draft or self._project.draft.text
        self.handles = edits.handles_of(self._text, self._world)
        self._drag, self._stroke = None, []

    @property
    def selection(self) -> Handle | None:
        return next((handle for handle in self.handles if (handle.kind, handle.index) == self._selected), None)

    def delete(self) -> None:
        if (handle := self.selection) is None:
            self._run.notify("Click something first, to delete it.")
        elif handle.kind == "goal" or (handle.kind == "robot" and len(self._world.robots) == 1):
            self._run.notify(f"This world needs its {handle.kind}.")
        else:
            self._selected = None
            self._project.edit(edits.without(self._text, self._world, handle))

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            return self._press(event.pos)
        if event.type == pygame.MOUSEMOTION and self._drag:
            self._drag.pointer = self._viewport.point_at(event.pos)
        elif event.type == pygame.MOUSEMOTION and self._stroke:
            self._stroke.append(self._viewport.point_at(event.pos))
        elif event.type == pygame.MOUSEBUTTONUP and (self._drag or self._stroke):
            self._release()
        else:
            return False
        return True

    def draw(self, canvas: Canvas) -> None:
        drag, points = self._drag, [handle for handle in self.handles if handle.kind == "point"]
        places = [(drag.pose if drag and drag.handle is point else point.pose).position for point in points]
        if places:
            canvas.path(places, theme.SELECTION, closed=bool(self._world.track and self._world.track.closed))
            canvas.dots(places, theme.SELECTION, 5)
        if handle := self.selection:
            draw_handle(canvas, handle, drag.pose if drag else handle.pose, with_knob=True)
        if self._stroke and (tiles := self._world.tiles) and self.tool in BRUSHES:
            canvas.cells([tiles.centre(cell) for cell in self._cells()], theme.SELECTION, tiles.size, 0.6)
        elif self._stroke:
            at, size = self._new_shape()
            outline = box_corners(*size) if self.tool == "Box" else circle_corners(size[0])
            draw_handle(canvas, Handle("obstacle", 0, Pose(), outline), Pose(*at))

    def draw_tools(self, window: pygame.Surface, area: pygame.Rect, unit: float) -> None:
        draft = self._project.draft
        tools: dict[str, Command | None] = dict.fromkeys((*TOOLS, *(BRUSHES if self._world.tiles else ())))
        save = "Save a copy" if is_bundled(draft.path) else "Save"
        tools |= {"Delete": Command.DELETE, "Undo": Command.UNDO, "Redo": Command.REDO, save: Command.SAVE}
        window.fill(theme.SIDE, area)
        x, self.chips = area.x + 14 * unit, {}
        for label, command in tools.items():
            is_lit = label == self.tool or (command is Command.SAVE and draft.is_changed)
            x += 12 * unit * (label in ("Wall", "Delete"))
            rect = chip(window, label, unit, is_lit, topleft=(x, area.y + 8 * unit))
            self.chips[label], x = (rect, command), rect.right + 4 * unit
        hint, style = HINTS.get(self.tool, "Drag over the tiles to paint them."), Style(12 * unit, theme.MUTED)
        text.write(window, hint, style, area.w - 32 * unit, topleft=(area.x + 16 * unit, area.y + 36 * unit))

    def _press(self, pointer: tuple[int, int]) -> bool:
        for label, (rect, command) in self.chips.items():
            if rect.collidepoint(pointer):
                if command:
                    self._perform(command)
                else:
                    self.tool = label
                return True
        if not self._viewport.rect.collidepoint(pointer):
            return False
        point, camera = self._viewport.point_at(pointer), self._viewport.camera
        if self.tool != "Move":
            self._stroke = [point]
            return True
        held = self.selection
        if held and held.turns and math.dist(point, knob_of(held, held.pose, camera)) * camera.scale < 2 * REACH:
            self._drag = DragGesture(held, point, is_turning=True)
        elif held := handle_at(self.handles, point, camera):
            self._drag = DragGesture(held, point)
        self._selected = (held.kind, held.index) if held else None
        return held is not None

    def _release(self) -> None:
        drag, world, edited = self._drag, self._world, None
        if drag:
            edited = edits.moved(self._text, world, drag.handle, drag.pose) if drag.pose != drag.handle.pose else None
        elif self.tool in BRUSHES:
            edited = edits.painted(self._text, world, cells, BRUSHES[self.tool]) if (cells := self._cells()) else None
        else:
            at, size = self._new_shape()
            shape = {"box": size} if self.tool == "Box" else {"circle": size[0]}
            edited = edits.with_obstacle(self._text, world, shape, at)
            self.tool, self._selected = "Move", ("obstacle", len(world.obstacles))
        self._drag, self._stroke = None, []
        if edited is not None:
            self._project.edit(edited)

    def _new_shape(self) -> tuple[Point, list[float]]:
        """The centre and size of the shape being drawn: a box from corner to corner, a circle from its centre."""
        (ax, ay), (bx, by) = self._stroke[0], self._stroke[-1]
        if math.hypot(bx - ax, by - ay) * self._viewport.camera.scale < REACH:
            return (ax, ay), [NEW_SIZE, NEW_SIZE] if self.tool == "Box" else [NEW_SIZE / 2]
        if self.tool == "Circle":
            return (ax, ay), [round(math.hypot(bx - ax, by - ay), 3)]
        return ((ax + bx) / 2, (ay + by) / 2), [max(round(abs(side), 3), 0.01) for side in (bx - ax, by - ay)]

    def _cells(self) -> set[Cell]:
        """The tiles under the stroke, with none skipped where the pointer jumped."""
        if (tiles := self._world.tiles) is None:
            return set()
        points = self._stroke[-1:]
        for a, b in zip(self._stroke, self._stroke[1:], strict=False) if self.tool != "Start" else ():
            steps = math.ceil(3 * math.dist(a, b) / tiles.size)
            points += [(a[0] + (b[0] - a[0]) * n / steps, a[1] + (b[1] - a[1]) * n / steps) for n in range(steps)]
        columns, rows = range(len(tiles.rows[0])), range(len(tiles.rows))
        return {(column, row) for column, row in map(tiles.cell_at, points) if column in columns and row in rows}
