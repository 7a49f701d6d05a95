"""The screen that shows a run. It lays out the widgets, and sends commands to them."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

import pygame

from trundle._core.errors import InputError
from trundle._files.output import free_name
from trundle._render import theme
from trundle._render.canvas import Canvas
from trundle._render.gif.recorder import GifOptions, GifRecorder
from trundle._render.still import save_still
from trundle._window.display import unit_for
from trundle._window.input.keys import REPEATING, Command, command_for
from trundle._window.live.playback import Playback
from trundle._window.screens.clip_card import ClipCard
from trundle._window.widgets import hud, readouts
from trundle._window.widgets.help import draw_help
from trundle._window.widgets.menu import Item, Menu
from trundle._window.widgets.panel import Panel, Section
from trundle._window.widgets.timeline_bar import TimelineBar
from trundle._window.widgets.toolbar import Button, Toolbar
from trundle._window.widgets.viewport import Viewport

RunT = TypeVar("RunT", bound=Playback)

USUAL_CLIP = 15.0  # seconds


class Layout(NamedTuple):
    """The areas of the window. The world gets the space that the bars and the panel leave."""

    header: pygame.Rect
    toolbar: pygame.Rect
    timeline: pygame.Rect
    panel: pygame.Rect
    tools: pygame.Rect
    world: pygame.Rect


def lay_out(window: pygame.Rect, unit: float, has_panel: bool, has_tools: bool) -> Layout:
    header = pygame.Rect(0, 0, window.w, 46 * unit)
    toolbar = pygame.Rect(0, 0, window.w, 58 * unit).move_to(bottom=window.bottom)
    timeline = pygame.Rect(0, 0, window.w, 32 * unit).move_to(bottom=toolbar.top)
    middle = pygame.Rect(0, header.bottom, window.w, timeline.top - header.bottom)
    panel = middle.move_to(w=300 * unit * has_panel).move_to(right=window.right)
    tools = middle.move_to(w=panel.left, h=58 * unit * has_tools)
    world = pygame.Rect(0, tools.bottom, tools.w, middle.h - tools.h)
    return Layout(header, toolbar, timeline, panel, tools, world)


class Viewer(Generic[RunT]):
    """Base class for screens that show a run. By itself it shows a recording."""

    is_recording = True

    def __init__(self, run: RunT, name: str, gif: GifOptions, toasts: hud.Toasts, leave: Callable[[], None]) -> None:
        self.run = run
        self.toasts = toasts
        self.viewport = Viewport(run.store.head.scenery)
        self.toolbar, self.bar, self.panel = Toolbar(), TimelineBar(), Panel()
        self.menu = Menu(self.attempt)
        self.clip = ClipCard(name, partial(self.attempt, self._save_clip), self._close_clip)
        self.selected = 0
        self.shows_help = False
        self._name = name
        self._gif = gif
        self._down: set[int] = set()
        self.actions: dict[Command, Callable[[], None]] = {
            Command.NEXT_ROBOT: lambda: self.select((self.selected + 1) % len(run.frame.robots)),
            Command.PAUSE: run.toggle_pause,
            Command.STEP: run.step_once,
            Command.STEP_BACK: run.step_back,
            Command.RESET: lambda: run.seek(0.0),
            Command.SLOWER: lambda: run.change_speed(-1),
            Command.FASTER: lambda: run.change_speed(1),
            Command.REAL_TIME: lambda: setattr(run, "speed", 1.0),
            Command.GIF: self._toggle_gif,
            Command.CLIP: self._toggle_clip,
            Command.GALLERY: leave,
            Command.LAYERS: lambda: self.open_menu(self._layer_items(), Command.LAYERS),
            Command.PICTURE: self._save_picture,
            Command.ZOOM_IN: lambda: self.viewport.zoom(1),
            Command.ZOOM_OUT: lambda: self.viewport.zoom(-1),
            Command.FIT: self.viewport.fit,
            Command.FOLLOW: lambda: self.viewport.toggle_follow(self.selected),
            Command.TRAIL: lambda: self.viewport.toggle_layer("trail"),
            Command.RAYS: lambda: self.viewport.toggle_layer("rays"),
            Command.DRAWINGS: lambda: self.viewport.toggle_layer("drawings"),
            Command.PANEL: lambda: setattr(self.panel, "is_open", not self.panel.is_open),
            Command.HELP: lambda: setattr(self, "shows_help", not self.shows_help),
        }

    @property
    def caption(self) -> str:
        return f"{self.run.store.head.scenery.title} - Trundle"

    def perform(self, command: Command) -> None:
        self.attempt(self.actions.get(command, lambda: None))

    def attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
        except (InputError, OSError) as error:
            self.toasts.add(str(error))

    def select(self, robot: int) -> None:
        self.selected = robot

    def open_menu(self, items: list[Item], opener: Command | pygame.Rect) -> None:
        self.shows_help = False
        self.menu.open(items, self.toolbar.rect_of(opener) if isinstance(opener, Command) else opener)

    def handle(self, event: pygame.Event) -> None:
        if self.menu.handle(event) or (self.bar.stretch and self.clip.handle(event)):
            if event.type == pygame.KEYDOWN:
                self._down.add(event.key)  # so that its repeats do nothing more
        else:
            self._handle(event)
        self.clip.follow(self.bar.stretch is not None)

    def _handle(self, event: pygame.Event) -> None:
        if event.type == pygame.KEYDOWN:
            command, repeated = command_for(event.key, event.mod), event.key in self._down
            self._down.add(event.key)
            if self.shows_help and command is Command.GALLERY:
                self.shows_help = False
            elif command and (not repeated or command in REPEATING):
                self.perform(command)
        elif event.type == pygame.KEYUP:
            self._down.discard(event.key)
        elif event.type == pygame.WINDOWFOCUSLOST:
            self._down.clear()
        elif event.dict.get("button") in (pygame.BUTTON_WHEELUP, pygame.BUTTON_WHEELDOWN):
            return  # pygame also reports the wheel as clicks, which would end a drag
        elif not self._handle_in_controls(event) and not self._handle_in_world(event):
            robot = self.viewport.handle(event, self.run.frame)
            self.select(self.selected if robot is None else robot)

    def update(self, elapsed: float) -> None:
        self.run.advance(elapsed)

    def leave(self) -> None:
        """Before another screen shows. Keys that are let go there are never heard of."""
        self._down.clear()
        self._close_clip()

    def close(self) -> None:
        self.run.close()

    def draw(self, window: pygame.Surface) -> None:
        unit, run = unit_for(window.size), self.run
        layout = lay_out(window.get_rect(), unit, self.panel.is_open, self._has_tools())
        scenery = run.store.head.scenery
        self.viewport.place(layout.world)
        detailed = self.viewport.scene.detailed(self.selected)
        paths = run.store.summary.paths(run.index, detailed) if self.viewport.layers.trail else []
        canvas = self.viewport.draw(window, run.frame, paths, self.selected, unit, self._draw_under)
        self._draw_over(window, layout, canvas, unit)
        if run.filming is not None:
            hud.draw_progress(canvas.surface, "Saving", run.filming, unit)
        self.toasts.draw(canvas.surface, unit)
        hud.draw_header(window.subsurface(layout.header), scenery, run.frame, run.paused, self.is_recording, unit)
        self.panel.draw(window, layout.panel, self._sections(), unit)
        self.bar.draw(window, layout.timeline, run, self._expected_length(), unit)
        self.toolbar.draw(window, layout.toolbar, self._buttons(), unit, hints=not self.menu.items)
        if self.bar.stretch:
            self.clip.draw(window, layout.world, self.bar.stretch, unit)
        if self.shows_help:
            area = window.subsurface(layout.world.union(layout.panel))
            draw_help(area, scenery.description, set(self.actions), unit)
        self.menu.draw(window, unit)

    def _has_tools(self) -> bool:
        return False

    def _expected_length(self) -> float:
        return self.run.end

    def _handle_in_world(self, event: pygame.Event) -> bool:
        return False

    def _draw_under(self, canvas: Canvas) -> None:
        """Hook for drawing above the floor and below everything that moves."""

    def _draw_over(self, window: pygame.Surface, layout: Layout, canvas: Canvas, unit: float) -> None:
        frame, look = self.run.frame, self.run.store.head.scenery.robots[self.selected]
        hud.draw_robot_card(canvas.surface, look, frame.robots[self.selected], unit, is_live=False)
        if not self.bar.stretch:
            below = hud.draw_verdict(canvas.surface, frame, "Space plays it again", unit)
            hud.draw_trouble(canvas.surface, frame, "", unit, below, is_live=False)

    def _sections(self) -> list[Section]:
        robot = self.run.frame.robots[self.selected].in_detail(self.run.store.head.scenery.robots[self.selected])
        return [
            ("Plots", partial(readouts.draw_plots, run=self.run, robot=self.selected)),
            ("Sensors", partial(readouts.draw_sensors, robot=robot)),
            ("Output", partial(readouts.draw_output, run=self.run, robot=self.selected)),
        ]

    def _buttons(self) -> list[list[Button]]:
        run = self.run
        speed = "max" if run.speed == math.inf else f"{run.speed:g}×"
        is_recording = run.recorder is not None
        return [
            [Button(Command.GALLERY, "gallery", "Gallery")],
            [
                Button(Command.PAUSE, "play", "Play", True) if run.paused else Button(Command.PAUSE, "pause", "Pause"),
                Button(Command.STEP, "step", "Step"),
                Button(Command.RESET, "reset", "Reset"),
            ],
            [
                Button(Command.SLOWER, "slower", "Slower"),
                Button(Command.REAL_TIME, "", "Speed", run.speed != 1, figure=speed),
                Button(Command.FASTER, "faster", "Faster"),
            ],
            [
                Button(Command.FIT, "fit", "Fit"),
                Button(Command.FOLLOW, "follow", "Follow", self.viewport.following),
                Button(Command.LAYERS, "layers", "Show"),
                Button(Command.PANEL, "panel", "Panel", self.panel.is_open),
            ],
            [
                Button(Command.GIF, "stop" if is_recording else "record", "GIF", is_recording, theme.BAD),
                Button(Command.CLIP, "scissors", "Clip", self.bar.stretch is not None, theme.WARNING),
                Button(Command.HELP, "help", "Help", self.shows_help),
            ],
        ]

    def _layer_items(self) -> list[Item]:
        return [
            Item(command.description, partial(self.perform, command), command.key_names[0], is_shown)
            for command, is_shown in self._layers().items()
        ]

    def _layers(self) -> dict[Command, bool]:
        layers = self.viewport.layers
        return {Command.TRAIL: layers.trail, Command.RAYS: layers.rays, Command.DRAWINGS: layers.drawings}

    def _handle_in_controls(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            if command := self.toolbar.command_at(event.pos):
                self.perform(command)
                return True
            if self.shows_help:
                self.shows_help = False
                return True
        return self.bar.handle(event, self.run) or self.panel.handle(event)

    def _toggle_gif(self) -> None:
        run = self.run
        if run.recorder:
            run.stop_gif()
        elif run.frame.verdict:
            self._toggle_clip()  # nothing is left to record
        else:
            recorder = self._recorder(free_name(self._name, ".gif"))
            self.toasts.add(f"Recording {recorder.path.name}. {Command.GIF.key_names[0]} stops.")
            run.start_gif(recorder)

    def _recorder(self, path: Path) -> GifRecorder:
        recorder = GifRecorder(path, self.run.store.head.scenery, self._gif)
        view = None if self.viewport.fitted else self.viewport.camera.visible()
        recorder.match_view(view, self.viewport.layers, self.selected)
        return recorder

    def _toggle_clip(self) -> None:
        run = self.run
        if self.bar.stretch:
            self._close_clip()
        elif not run.end:
            self.toasts.add("Nothing has happened yet. Let it run first.")
        else:
            run.seek(run.frame.time)
            start = max(run.frame.time - USUAL_CLIP, 0.0)
            self.bar.stretch = (start, min(start + USUAL_CLIP, run.end))

    def _save_clip(self) -> None:
        if stretch := self.bar.stretch:
            if self.run.store.summary.index_at(stretch[0]) == self.run.store.summary.index_at(stretch[1]):
                raise InputError("The stretch is empty. Drag one of its ends along the timeline.")
            self.run.go_on_filming(math.inf)  # an earlier one, which may have the same name
            self.run.start_film(self._recorder(self.clip.path()), *stretch)
            self._close_clip()

    def _close_clip(self) -> None:
        self.bar.stretch = None
        self.clip.follow(False)

    def _save_picture(self) -> None:
        run, path = self.run, free_name(self._name, ".png")
        save_still(path, run.store.head.scenery, run.frame, run.store.summary.paths(run.index), self._gif.size)
        self.toasts.add(f"Saved {path}")
