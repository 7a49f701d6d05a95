"""The screen on which a run plays. It lays the parts out, and routes commands to them."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import pygame

from trundle._errors import InputError
from trundle._files.output import free_name
from trundle._render import theme
from trundle._render.gif import GifOptions, GifRecorder
from trundle._simulation.setup import RunSetup
from trundle._window import hud
from trundle._window.driver import Driver
from trundle._window.help import draw_help
from trundle._window.keys import COMMANDS, REPEATING, STEERING, Command
from trundle._window.live_run import LiveRun
from trundle._window.toolbar import Button, Toolbar
from trundle._window.viewport import Viewport
from trundle._window.widgets import unit_for


class Layout(NamedTuple):
    """Each bar is cut from an edge of the window, and the world gets what is left."""

    header: pygame.Rect
    toolbar: pygame.Rect
    world: pygame.Rect


def lay_out(window: pygame.Rect, unit: float) -> Layout:
    header = pygame.Rect(0, 0, window.w, 46 * unit)
    toolbar = pygame.Rect(0, 0, window.w, 62 * unit).move_to(bottom=window.bottom)
    return Layout(header, toolbar, pygame.Rect(0, header.bottom, window.w, toolbar.top - header.bottom))


class Player:
    def __init__(self, setup: RunSetup, gif: GifOptions, leave: Callable[[], None]) -> None:
        self.toasts = hud.Toasts()
        self.run = LiveRun(setup, self.toasts.add)
        self.viewport = Viewport(self.run.simulation.scenery)
        self.driver = Driver(self.run.apply)
        self.toolbar = Toolbar()
        self.load_error = ""
        self.helping = False
        self._gif = gif
        self._leave = leave
        self._down: set[int] = set()
        self._actions: dict[Command, Callable[[], None]] = {
            Command.MANUAL: self.driver.toggle_latch,
            Command.NEXT_ROBOT: lambda: self.driver.select((self.driver.robot + 1) % len(self.run.frame.robots)),
            Command.PAUSE: self.run.toggle_pause,
            Command.STEP: self.run.step_once,
            Command.RESET: lambda: self._restart(self.run.setup),
            Command.NEW_SEED: lambda: self._restart(replace(self.run.setup, seed=self.run.setup.seed + 1)),
            Command.SLOWER: lambda: self.run.change_speed(-1),
            Command.FASTER: lambda: self.run.change_speed(1),
            Command.REAL_TIME: lambda: setattr(self.run, "speed", 1.0),
            Command.GIF: self._toggle_gif,
            Command.GALLERY: self._back_out,
            Command.ZOOM_IN: lambda: self.viewport.zoom(1),
            Command.ZOOM_OUT: lambda: self.viewport.zoom(-1),
            Command.FIT: self.viewport.fit,
            Command.FOLLOW: lambda: self.viewport.toggle_follow(self.driver.robot),
            Command.TRAIL: lambda: self.viewport.toggle_layer("trail"),
            Command.RAYS: lambda: self.viewport.toggle_layer("rays"),
            Command.DRAWINGS: lambda: self.viewport.toggle_layer("drawings"),
            Command.HELP: lambda: setattr(self, "helping", not self.helping),
        }

    @property
    def caption(self) -> str:
        return f"{self.run.simulation.scenery.title} - Trundle"

    def perform(self, command: Command) -> None:
        self._actions[command]()

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.KEYDOWN:
            self._press(event.key, event.mod)
        elif event.type == pygame.KEYUP:
            self._down.discard(event.key)
            self.driver.release(event.key)
        elif event.type == pygame.WINDOWFOCUSLOST:
            self._release_keys()
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT and self._click(event.pos):
            pass
        elif (robot := self.viewport.handle(event, self.run.frame)) is not None:
            self.driver.select(robot)

    def update(self, elapsed: float) -> None:
        self.run.advance(elapsed)

    def draw(self, window: pygame.Surface) -> None:
        unit = unit_for(window.size)
        layout = lay_out(window.get_rect(), unit)
        scenery, frame, selected = self.run.simulation.scenery, self.run.frame, self.driver.robot
        self.viewport.place(layout.world)
        self.viewport.draw(window, frame, self.run.trails, selected, unit)
        view = window.subsurface(layout.world)
        hud.draw_header(window.subsurface(layout.header), scenery, frame, self.run.paused, unit)
        if self.helping:
            draw_help(view, scenery.description, unit)
        else:
            hud.draw_robot_card(view, scenery.robots[selected], frame.robots[selected], self.driver.latched, unit)
            hud.draw_verdict(view, frame, unit)
            hud.draw_trouble(view, frame, self.load_error, unit)
            self.toasts.draw(view, unit)
        self.toolbar.draw(window, layout.toolbar, self._buttons(), unit)

    def _buttons(self) -> list[list[Button]]:
        run, layers, filming = self.run, self.viewport.layers, self.run.recorder is not None
        speed = "max" if run.speed == math.inf else f"{run.speed:g}×"
        return [
            [Button(Command.GALLERY, "gallery", "Gallery")],
            [
                Button(Command.PAUSE, *(("play", "Play") if run.paused else ("pause", "Pause")), run.paused),
                Button(Command.STEP, "step", "Step"),
                Button(Command.RESET, "reset", "Reset"),
                Button(Command.NEW_SEED, "dice", "Seed"),
            ],
            [
                Button(Command.SLOWER, "slower", "Slower"),
                Button(Command.REAL_TIME, "", "Speed", run.speed != 1, figure=speed),
                Button(Command.FASTER, "faster", "Faster"),
            ],
            [
                Button(Command.FIT, "fit", "Fit"),
                Button(Command.FOLLOW, "follow", "Follow", self.viewport.following),
                Button(Command.TRAIL, "trail", "Trail", layers.trail),
                Button(Command.RAYS, "rays", "Rays", layers.rays),
                Button(Command.DRAWINGS, "arrow", "Marks", layers.drawings),
            ],
            [
                Button(Command.MANUAL, "wheel", "Manual", self.driver.latched, theme.WARNING),
                Button(Command.GIF, "stop" if filming else "record", "GIF", filming, theme.BAD),
                Button(Command.HELP, "help", "Help", self.helping),
            ],
        ]

    def _press(self, key: int, modifiers: int) -> None:
        command, repeated = COMMANDS.get(key), key in self._down
        # Ctrl-S, typed in the wrong window, must not reverse the robot.
        if command is None or modifiers & (pygame.KMOD_CTRL | pygame.KMOD_ALT | pygame.KMOD_GUI):
            return
        self._down.add(key)
        if command in STEERING:
            self.driver.press(key)
        elif not repeated or command in REPEATING:
            self.perform(command)

    def _click(self, pointer: tuple[int, int]) -> bool:
        """True if the chrome took the click, so that it does not reach the world."""
        if command := self.toolbar.command_at(pointer):
            self.perform(command)
            return True
        was_helping, self.helping = self.helping, False
        return was_helping

    def _release_keys(self) -> None:
        self._down.clear()
        self.driver.release_all()

    def _back_out(self) -> None:
        if self.helping or self.load_error:
            self.helping, self.load_error = False, ""
        else:
            self._release_keys()
            self._leave()

    def _restart(self, setup: RunSetup) -> None:
        try:
            self.run.start(setup)
        except InputError as error:
            self.load_error = str(error)
            return
        self.load_error = ""
        self.viewport.show(self.run.simulation.scenery)
        self.driver.restart(len(self.run.frame.robots))

    def _toggle_gif(self) -> None:
        if self.run.recorder:
            self.run.stop_gif()
            return
        if self.run.frame.verdict:
            self.toasts.add("The run is over. Reset it to record a GIF.")
            return
        try:
            path = free_name(PurePath(self.run.setup.world).stem, ".gif")
            recorder = GifRecorder(path, self.run.simulation.scenery, self._gif)
        except InputError as error:
            self.toasts.add(str(error))
            return
        view = None if self.viewport.fitted else self.viewport.camera.visible()
        recorder.match_view(view, self.viewport.layers, self.run.trails, self.driver.robot)
        self.toasts.add(f"Recording {path.name}. {Command.GIF.key_names[0]} stops.")
        self.run.start_gif(recorder)
