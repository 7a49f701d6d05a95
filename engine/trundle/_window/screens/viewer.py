"""The screen that shows a run. It lays out the widgets, and sends commands to them."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

import pygame

from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._files.output import free_name
from trundle._render import theme
from trundle._render.canvas import Canvas
from trundle._render.gif.recorder import GifOptions, GifRecorder
from trundle._render.still import save_still
from trundle._runs.controllers import language_of
from trundle._scripts.host import Script
from trundle._window.code.view import Code, CodeView
from trundle._window.display import unit_for
from trundle._window.input.keys import REPEATING, Command, command_for
from trundle._window.input.layout import name_of
from trundle._window.live.playback import SPEEDS, Playback
from trundle._window.screens.clip_card import ClipCard
from trundle._window.widgets import hud, readouts, sensors
from trundle._window.widgets.brief import Brief, rules_in
from trundle._window.widgets.cards import Cards
from trundle._window.widgets.help import draw_help
from trundle._window.widgets.menu import Item, Menu
from trundle._window.widgets.panel import Panel, PanelRows, Section
from trundle._window.widgets.timeline_bar import TimelineBar
from trundle._window.widgets.toolbar import Button, Toolbar
from trundle._window.widgets.viewport import Viewport

RunT = TypeVar("RunT", bound=Playback)

USUAL_CLIP = 15.0  # seconds
_NOT_IN_THE_MENU = (
    Command.MENU,
    Command.GALLERY,
    Command.PAUSE,
    Command.RESET,
    Command.GIF,
    Command.DELETE,
    Command.RESUME,
)
_NEWS_LASTS = 2.0  # simulated seconds for which the Output tab shows that something was printed


class Layout(NamedTuple):
    """The areas of the window. The world gets the space that the bars and the panel leave."""

    toolbar: pygame.Rect
    timeline: pygame.Rect
    seeds: pygame.Rect
    panel: pygame.Rect
    band: pygame.Rect  # above the world: what to do, or the editor's tools
    status: pygame.Rect
    world: pygame.Rect


def panel_width(window: int, unit: float) -> int:
    return round(min(window * 0.37, 560 * unit))


def lay_out(window: pygame.Rect, unit: float, has_panel: bool, has_seeds: bool, band_height: float) -> Layout:
    toolbar = pygame.Rect(0, 0, window.w, 48 * unit)
    bottom = pygame.Rect(0, 0, window.w, 46 * unit).move_to(bottom=window.bottom)
    middle = pygame.Rect(0, toolbar.bottom, window.w, bottom.top - toolbar.bottom)
    panel = middle.move_to(w=panel_width(window.w, unit) * has_panel).move_to(right=window.right)
    seeds = bottom.move_to(w=panel_width(window.w, unit) * has_seeds).move_to(right=window.right)
    band = middle.move_to(w=panel.left, h=min(band_height, middle.h / 2))
    status = band.move_to(h=30 * unit).move_to(bottom=middle.bottom)
    world = pygame.Rect(0, band.bottom, band.w, status.top - band.bottom)
    return Layout(toolbar, bottom.move_to(w=seeds.left), seeds, panel, band, status, world)


class Viewer(Generic[RunT]):
    """Base class for screens that show a run. By itself it shows a recording."""

    is_recording = True

    def __init__(self, run: RunT, name: str, gif: GifOptions, toasts: hud.Toasts, leave: Callable[[], None]) -> None:
        self.run = run
        self.toasts = toasts
        self.viewport = Viewport(run.store.head.scenery)
        self.toolbar, self.bar, self.panel = Toolbar(), TimelineBar(), Panel()
        self.brief, self.cards, self.code = Brief(), Cards(), CodeView()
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
            Command.MENU: lambda: self.open_menu(self._menu_items(), Command.MENU, has_columns=True),
            Command.GOAL: self.brief.toggle,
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

    def open_menu(self, items: list[Item], opener: Command, has_columns: bool = False) -> None:
        self.shows_help = False
        self.menu.open(items, self.toolbar.rect_of(opener), has_columns)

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
        scenery, width = run.store.head.scenery, window.width - panel_width(window.width, unit) * self.panel.is_open
        layout = lay_out(
            window.get_rect(), unit, self.panel.is_open, self._has_seeds(), self._measure_band(width, unit)
        )
        look, robot = scenery.robots[self.selected], run.frame.robots[self.selected]
        self.viewport.place(layout.world)
        detailed = self.viewport.scene.detailed(self.selected)
        paths = run.store.summary.paths(run.index, detailed) if self.viewport.layers.trail else []
        canvas = self.viewport.draw(window, run.frame, paths, self.selected, unit, self._draw_under)
        if self.viewport.layers.rays:
            sensors.draw_in_world(canvas, look, robot, self._has_calls())
        self.cards.begin(canvas.surface, unit, self.viewport.rect_round(self.selected, robot, unit))
        self.brief.area = pygame.Rect()
        self._draw_over(window, layout, canvas, unit)
        if run.filming is not None:
            hud.draw_progress(self.cards, "Saving", run.filming)
        self.toasts.draw(self.cards)
        hud.draw_status(window.subsurface(layout.status), look, run.frame, self.selected, self._driver(), unit)
        self.panel.draw(window, layout.panel, self._pages(), ["Output"] * self._has_news(), unit)
        self.toolbar.draw(window, layout.toolbar, self._buttons(), (scenery.title, self._small_print()), unit)
        self._draw_seeds(window, layout.seeds, unit)
        self.bar.draw(window, layout.timeline, run, self._expected_length(), unit)
        if self.bar.stretch:
            self.clip.draw(window, layout.world, self.bar.stretch, unit)
        if self.shows_help:
            draw_help(window.subsurface(layout.band.unionall((layout.status, layout.panel))), set(self.actions), unit)
        if not self.menu.items:
            self.toolbar.draw_hint(window, unit)
        self.menu.draw(window, unit)

    def _small_print(self) -> str:
        return f"seed {self.run.store.head.scenery.seed}" + ", a recording" * self.is_recording

    def _has_seeds(self) -> bool:
        return False

    def _draw_seeds(self, window: pygame.Surface, area: pygame.Rect, unit: float) -> None:
        """Hook for the strip beside the timeline."""

    def _measure_band(self, width: int, unit: float) -> float:
        head = self.run.store.head
        referee = self.run.store.source_at(0, len(head.scenery.robots))
        return self.brief.measure([head.scenery.description, rules_in(referee)], "", (), {}, width, unit)

    def _driver(self) -> str:
        return "Driven by keyboard" * self.run.frame.robots[self.selected].manual

    def _source(self) -> ScriptSource | None:
        """The selected robot's script, as it was at the moment on show."""
        return self.run.store.source_at(self.run.frame.tick, self.selected)

    def _has_calls(self) -> bool:
        """Whether the selected robot's sensors are read by Python's calls, and not through pins."""
        return (source := self._source()) is None or language_of(source.file) is Script

    def _has_news(self) -> bool:
        output, now = self.run.store.summary.output, self.run.frame.time
        is_recent = bool(output) and 0 <= now - output[-1].time < _NEWS_LASTS
        return (
            is_recent
            and self.panel.page != "Output"
            and output[-1].robot in (self.selected, len(self.run.frame.robots))
        )

    def _expected_length(self) -> float:
        return self.run.end

    def _handle_in_world(self, event: pygame.Event) -> bool:
        return False

    def _draw_under(self, canvas: Canvas) -> None:
        """Hook for drawing above the floor and below everything that moves."""

    def _draw_over(self, window: pygame.Surface, layout: Layout, canvas: Canvas, unit: float) -> None:
        self.brief.draw(window, layout.band, unit)
        if not self.bar.stretch:
            hud.draw_trouble(self.cards, self.run.frame, "", is_live=False)
            hud.draw_verdict(self.cards, self.run.frame, "Space plays it again")

    def _pages(self) -> dict[str, list[Section]]:
        look, robot = self.run.store.head.scenery.robots[self.selected], self.run.frame.robots[self.selected]
        return {
            "Code": [("", self._draw_code)],
            "Sensors": [("", partial(sensors.draw_page, look=look, robot=robot, has_calls=self._has_calls()))],
            "Plots": [("", partial(readouts.draw_plots, run=self.run, robot=self.selected))],
            "Output": [("", partial(readouts.draw_output, run=self.run, robot=self.selected))],
        }

    def _draw_code(self, rows: PanelRows) -> None:
        if source := self._source():
            answer = "This is the script as it was recorded. Nothing is run."
            self.code.draw(rows, Code(source, answer, self.run.frame.robots[self.selected].fault), False, None)
        else:
            rows.note("This robot had no script.")

    def _buttons(self) -> list[list[Button]]:
        run, is_filming = self.run, self.run.recorder is not None
        pause = Button(Command.PAUSE, "play", "Play", True) if run.paused else Button(Command.PAUSE, "pause", "Pause")
        speed = Button(Command.REAL_TIME, "", _speed_text(run.speed), run.speed != 1, opens_list=True, room_for="max")
        film = (
            Button(Command.GIF, "stop", "Stop", True, theme.BAD)
            if is_filming
            else Button(Command.GIF, "record", "Record")
        )
        return [
            [Button(Command.GALLERY, "back", "Worlds")],
            [
                Button(Command.RESET, "reset", "Restart"),
                pause._replace(room_for="Pause"),
                speed._replace(action=self._offer_speeds),
            ],
            [film._replace(room_for="Record")],
            [Button(Command.GOAL, "flag", "Goal", self.brief.is_open), Button(Command.MENU, "menu", "Menu")],
        ]

    def _offer_speeds(self) -> None:
        run = self.run
        items = [
            Item(_speed_text(each), partial(setattr, run, "speed", each), "", each == run.speed) for each in SPEEDS
        ]
        self.open_menu(items, Command.REAL_TIME)

    def _menu_items(self) -> list[Item]:
        groups: dict[str, list[Item]] = {"Run": [], "View": [], "Make": []}
        ticks = self._ticks()
        for command in (each for each in Command if each in self.actions and each not in _NOT_IN_THE_MENU):
            item = Item(
                command.description,
                partial(self.perform, command),
                name_of(command.key_names[0]),
                ticks.get(command, False),
            )
            groups.get(command.group, groups["Run"]).append(item)
        return [item for heading, items in groups.items() for item in (Item(heading), *items)]

    def _ticks(self) -> dict[Command, bool]:
        layers = self.viewport.layers
        shown = {Command.TRAIL: layers.trail, Command.RAYS: layers.rays, Command.DRAWINGS: layers.drawings}
        return shown | {
            Command.FOLLOW: self.viewport.following,
            Command.PANEL: self.panel.is_open,
            Command.GOAL: self.brief.is_open,
        }

    def _handle_in_controls(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            if button := self.toolbar.button_at(event.pos):
                self.attempt(button.action or partial(self.perform, button.command))
                return True
            if command := next((each for each, rect in self.bar.steps.items() if rect.collidepoint(event.pos)), None):
                self.perform(command)
                return True
            if self.shows_help:
                self.shows_help = False
                return True
        return self.bar.handle(event, self.run) or self.brief.handle(event) or self.panel.handle(event)

    def _toggle_gif(self) -> None:
        run = self.run
        if run.recorder:
            run.stop_gif()
        elif run.frame.verdict:
            self._toggle_clip()  # nothing is left to record
        else:
            recorder = self._recorder(free_name(self._name, ".gif"))
            self.toasts.add(f"Recording {recorder.path.name}. {name_of(Command.GIF.key_names[0])} stops.")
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


def _speed_text(speed: float) -> str:
    return "max" if speed == math.inf else f"{speed:g}×"
