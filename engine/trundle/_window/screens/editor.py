"""Editing a world with the mouse. Each finished gesture becomes a change to the world's text."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import msgspec
import numpy as np
import pygame

from trundle._core.errors import InputError
from trundle._core.geometry import Point, Pose
from trundle._core.tile_map import Cell
from trundle._editing import edits
from trundle._editing.edits import Handle
from trundle._editing.toml_values import tidy
from trundle._editing.values import values_of, with_value
from trundle._files.bundled import is_bundled
from trundle._formats.world import Region
from trundle._render import text, theme
from trundle._render.canvas import Canvas
from trundle._render.text import Style
from trundle._window.input.drag_handle import REACH, DragGesture, draw_handle, handle_at, knob_of, on_grid
from trundle._window.input.keys import Command
from trundle._window.live.live_run import LiveRun
from trundle._window.live.project import Project
from trundle._window.widgets.basic import chip
from trundle._window.widgets.panel import Section
from trundle._window.widgets.value_fields import ValueFields
from trundle._window.widgets.viewport import Viewport

# What each tool adds: a table, and the keys that it starts with. Those that have a shape are dragged out.
ADDS: dict[str, tuple[str, dict[str, Any]]] = {
    "Box": ("obstacle", {"box": ()}),
    "Circle": ("obstacle", {"circle": 0}),
    "Line": ("obstacle", {"line": (), "width": 0.04}),
    "Patch": ("patch", {"box": (), "color": "green"}),
    "Tape": ("patch", {"line": (), "width": 0.02, "color": "black"}),
    "Ball": ("ball", {"color": "blue"}),
    "Lamp": ("light", {}),
}
TOOLS = ("Move", *ADDS, "Goal", "Robot")
BRUSHES = {"Wall": "#", "Floor": " ", "Start": "S", "1": "1", "2": "2", "3": "3"}
GRIDS = {"Grid: off": 0.0, "Grid: 1 cm": 0.01, "Grid: 5 cm": 0.05, "Grid: 10 cm": 0.1}
_TO_DRAW_A_LINE = "Drag from one end to the other. Start on the end of the selected line to go on with it."
HINTS = {
    "Move": "Drag a thing to move it, its knob to turn it, and its dots to resize it. Space runs the world.",
    **dict.fromkeys(("Box", "Patch"), "Drag from one corner to the other."),
    "Circle": "Drag from the middle outwards.",
    **dict.fromkeys(("Line", "Tape"), _TO_DRAW_A_LINE),
    **dict.fromkeys(("Ball", "Lamp", "Goal", "Robot"), "Click where it goes."),
    "Start": "Click the tile to start on.",
}
NEW_SIZE = 0.2  # metres, of a shape that is made with a click


class Editor:
    def __init__(self, run: LiveRun, project: Project, viewport: Viewport, perform: Callable[[Command], None]) -> None:
        self.tool, self.grid = "Move", next(iter(GRIDS))
        self.chips: dict[str, tuple[pygame.Rect, Command | None]] = {}
        self.fields = ValueFields(self._type)
        self._run = run
        self._project = project
        self._viewport = viewport
        self._perform = perform
        self._selected: tuple[str, int] | None = None
        self._drag: DragGesture | None = None
        self._grip: int | None = None  # of the selection, while it is being resized
        self._stroke: list[Point] = []  # the pointer's path, for every gesture that does not move a whole thing
        self.refresh()

    def refresh(self) -> None:
        """It edits the world as its file has it, and so nothing that a referee lays out."""
        self._world, self._text = self._run.world_as_read, self._run.setup.draft or self._project.draft.text
        self.handles = edits.handles_of(self._text, self._world)
        self._drag, self._grip, self._stroke = None, None, []
        self._values: dict[Handle, dict[str, str]] = {}

    @property
    def selection(self) -> Handle | None:
        return next((handle for handle in self.handles if (handle.kind, handle.index) == self._selected), None)

    def delete(self) -> None:
        if (handle := self.selection) is None:
            self._run.notify("Click something first, to delete it.")
        elif handle.kind == "robot" and len(self._world.robots) == 1:
            self._run.notify("This world needs its robot.")
        else:
            self._selected = None
            self._edit(partial(edits.without, self._text, self._world, handle))

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            return self._press(event.pos)
        if event.type == pygame.MOUSEMOTION and self._drag:
            self._drag.pointer = self._viewport.point_at(event.pos)
        elif event.type == pygame.MOUSEMOTION and self._stroke:
            self._stroke.append(self._snapped(self._viewport.point_at(event.pos)))
        elif event.type == pygame.MOUSEBUTTONUP and (self._drag or self._stroke):
            self._edit(self._edited)
        else:
            return False
        return True

    def draw(self, canvas: Canvas) -> None:
        drag, points = self._drag, [handle for handle in self.handles if handle.kind == "point"]
        places = [(drag.pose if drag and drag.handle is point else point.pose).position for point in points]
        if (step := GRIDS[self.grid]) and canvas.pixels(step) >= 9:
            west, south, east, north = (round(side / step) for side in canvas.camera.visible())
            canvas.dots(np.mgrid[west : east + 1, south : north + 1].reshape(2, -1).T * step, theme.MUTED, 1)
        if places:
            canvas.path(places, theme.SELECTION, closed=bool(self._world.track and self._world.track.closed))
            canvas.dots(places, theme.SELECTION, 5)
        if handle := self.selection:
            draw_handle(canvas, handle, drag.pose if drag else handle.pose, with_knob=True)
        if self._stroke and (tiles := self._world.tiles) and self.tool in BRUSHES:
            canvas.cells([tiles.centre(cell) for cell in self._cells()], theme.SELECTION, tiles.size, 0.6)
        elif self._stroke and (region := self._region_in_hand()):
            draw_handle(canvas, Handle("", 0, Pose(), region.outline, parts=region.parts), region.pose)

    def sections(self) -> list[Section]:
        if (handle := self.selection) is None:
            return [("", lambda rows: rows.note("Click a thing in the world, to see its place and its size here."))]
        if handle not in self._values:
            self._values[handle] = values_of(self._text, self._world, handle)
        return [(handle.kind, partial(self.fields.draw, values=self._values[handle]))]

    def measure_tools(self, width: int, unit: float) -> float:
        return max(rect.bottom for rect, _ in self._lay_out(width, unit).values()) + 27 * unit

    def draw_tools(self, window: pygame.Surface, area: pygame.Rect, unit: float) -> None:
        window.fill(theme.SIDE, area)
        self.chips = {}
        for label, (place, command) in self._lay_out(area.w, unit).items():
            is_lit = label == self.tool or (command is Command.SAVE and self._project.draft.is_changed)
            corner = place.move(area.topleft).topleft
            self.chips[label] = (chip(window, label, unit, is_lit or bool(GRIDS.get(label)), topleft=corner), command)
        hint, style = HINTS.get(self.tool, "Drag over the tiles to paint them."), Style(12 * unit, theme.MUTED)
        text.write(window, hint, style, area.w - 32 * unit, bottomleft=(area.x + 16 * unit, area.bottom - 5 * unit))

    def _lay_out(self, width: int, unit: float) -> dict[str, tuple[pygame.Rect, Command | None]]:
        save = "Save a copy" if is_bundled(self._project.draft.path) else "Save"
        groups: list[dict[str, Command | None]] = [
            dict.fromkeys(TOOLS),
            dict.fromkeys(BRUSHES if self._world.tiles else ()),
            {self.grid: None, "Delete": Command.DELETE, "Undo": Command.UNDO, "Redo": Command.REDO, save: Command.SAVE},
        ]
        x, y, places = 14 * unit, 8 * unit, dict[str, tuple[pygame.Rect, Command | None]]()
        for group in filter(None, groups):
            widths = [text.render(label, Style(12 * unit)).width + 20 * unit for label in group]
            if places and x + sum(widths) > width:
                x, y = 14 * unit, y + 28 * unit
            for (label, command), wide in zip(group.items(), widths, strict=True):
                places[label], x = (pygame.Rect(x, y, wide, 24 * unit), command), x + wide
            x += 12 * unit
        return places

    def _snapped(self, point: Point) -> Point:
        return point if self.tool in BRUSHES else on_grid(point, GRIDS[self.grid])

    def _press(self, pointer: tuple[int, int]) -> bool:
        for label, (rect, command) in self.chips.items():
            if rect.collidepoint(pointer):
                if command:
                    self._perform(command)
                elif label in GRIDS:
                    self.grid = [*GRIDS][([*GRIDS].index(label) + 1) % len(GRIDS)]
                else:
                    self.tool = label
                return True
        if not self._viewport.rect.collidepoint(pointer):
            return False
        point, camera, held = self._viewport.point_at(pointer), self._viewport.camera, self.selection
        gaps = [math.dist(point, held.pose.to_world(grip)) * camera.scale for grip in held.grips] if held else []
        self._grip = gaps.index(min(gaps)) if gaps and min(gaps) <= REACH else None
        if self.tool != "Move":
            is_line = held and held.parts and self.tool in ("Line", "Tape") and ADDS[self.tool][0] == held.kind
            self._grip = self._grip if is_line and self._grip in (0, len(gaps) - 1) else None
        if self.tool != "Move" or self._grip is not None:
            self._stroke = [self._snapped(point)]
            return True
        if held and held.turns and math.dist(point, knob_of(held, held.pose, camera)) * camera.scale < 2 * REACH:
            self._drag = DragGesture(held, point, is_turning=True, grid=GRIDS[self.grid])
        elif held := handle_at(self.handles, point, camera):
            self._drag = DragGesture(held, point, grid=GRIDS[self.grid])
        self._selected = (held.kind, held.index) if held else None
        return held is not None

    def _type(self, key: str, typed: str) -> None:
        if handle := self.selection:
            self._edit(partial(with_value, self._text, self._world, handle, key, typed))

    def _edit(self, edited: Callable[[], str]) -> None:
        try:
            text = edited()
        except InputError as error:
            text = self._text
            self._run.notify(str(error))
        self._drag, self._grip, self._stroke = None, None, []
        if text != self._text:
            self._project.edit(text)

    def _edited(self) -> str:
        """The world's text after the gesture that has just ended."""
        drag, text, world, tool, held = self._drag, self._text, self._world, self.tool, self.selection
        if drag:
            return edits.moved(text, world, drag.handle, drag.pose) if drag.pose != drag.handle.pose else text
        if tool in BRUSHES:
            return edits.painted(text, world, cells, BRUSHES[tool]) if (cells := self._cells()) else text
        if held and self._grip is not None:
            return edits.with_keys(text, world, held, self._reshaping(held, self._grip)) if self._stroke[1:] else text
        kind = ADDS[tool][0] if tool in ADDS else tool.lower()
        count = world.robots[-1].table + 1 if kind == "robot" else sum(each.kind == kind for each in self.handles)
        self._selected = (kind, 0 if kind == "goal" else count)
        self.tool = tool if tool in ("Line", "Tape") else "Move"
        if tool in ADDS:
            return edits.with_table(text, world, kind, self._new_keys(tool))
        return (edits.with_goal if kind == "goal" else edits.with_robot)(text, world, self._stroke[-1])

    def _reshaping(self, held: Handle, grip: int) -> dict[str, Any]:
        if self.tool == "Move":
            return edits.reshaping(edits.region_of(self._world, held), grip, self._stroke[-1])
        points, added = [list(point) for point in held.grips], [tidy(held.pose.to_local(self._stroke[-1]))]
        return {"line": points + added if grip else added + points}

    def _region_in_hand(self) -> Region | None:
        """As it would be if the button were let go now."""
        if (held := self.selection) and self._grip is not None:
            keys = msgspec.to_builtins(edits.region_of(self._world, held)) | self._reshaping(held, self._grip)
        else:
            keys = self._new_keys(self.tool) if self.tool in ADDS else {}
        try:
            return msgspec.convert({key: keys[key] for key in Region.__struct_fields__ if key in keys}, Region)
        except msgspec.ValidationError:
            return None

    def _new_keys(self, tool: str) -> dict[str, Any]:
        """A box goes from corner to corner, a circle from its centre, and a line from end to end."""
        (x, y), keys = self._stroke[0], dict(ADDS[tool][1])
        east, north = self._stroke[-1][0] - x, self._stroke[-1][1] - y
        is_click = math.hypot(east, north) * self._viewport.camera.scale < REACH
        if "box" in keys and not is_click:
            keys["box"] = [max(round(abs(side), 3), 0.01) for side in (east, north)]
            x, y = x + east / 2, y + north / 2
        elif "box" in keys:
            keys["box"] = [NEW_SIZE, NEW_SIZE]
        elif "circle" in keys:
            keys["circle"] = NEW_SIZE / 2 if is_click else round(math.hypot(east, north), 3)
        elif "line" in keys:
            keys["line"] = [[0.0, 0.0], [NEW_SIZE, 0.0] if is_click else tidy((east, north))]
        return keys | {"at": tidy((x, y))}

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
