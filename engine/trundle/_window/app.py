"""Opens the window, runs its event loop, and switches between its screens."""

import gc
import math
import os
import signal
import sys
import threading
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pygame

from trundle._core.errors import InputError
from trundle._core.progress import listeners
from trundle._editing.map_worlds import is_picture, world_round
from trundle._editing.picture_worlds import USES
from trundle._files.bundled import is_lesson, locate
from trundle._render import text, theme
from trundle._render.gif.recorder import GifOptions
from trundle._runs.controllers import is_controller, is_one_controller, main_file
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import Simulation
from trundle._runs.suitability import suits
from trundle._window import display
from trundle._window.display import MIN_SIZE
from trundle._window.input.gamepads import Gamepads
from trundle._window.input.layout import Keyboard
from trundle._window.lessons import course_in, is_world, own_script_for
from trundle._window.library import RECORDING, without_scripts
from trundle._window.live.playback import Playback
from trundle._window.screens.gallery import Gallery
from trundle._window.screens.player import LiveScreen, Visit
from trundle._window.screens.viewer import Viewer
from trundle._window.widgets.hud import Toasts

FRAME_RATE = 60
FILMING_BUDGET = 0.03  # seconds in each picture


class App:
    """Holds the screens and switches between them. It draws on any surface, so it works without a window."""

    def __init__(
        self, setup: RunSetup | None, gif: GifOptions, record: Path | None = None, preview: bool = False
    ) -> None:
        self._gif = gif
        self._preview = preview
        self._gamepads, self._keyboard = Gamepads(), Keyboard()
        self.player: LiveScreen | None = None
        self.replay: Viewer[Playback] | None = None
        self._left: dict[Path, Visit] = {}  # each world that has been open
        self.gallery = Gallery(self.open_file, self._go_back)
        self.screen: Gallery | Viewer[Any] = self.gallery
        if setup:
            self._play(setup, record)

    @property
    def is_at_max_speed(self) -> bool:
        if not isinstance(self.screen, LiveScreen):
            return False
        run = self.screen.run
        return run.cursor is None and run.running and run.speed == math.inf

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.DROPFILE:
            self.open_file(Path(event.file))
        elif not self._gamepads.handle(event):
            self.screen.handle(self._keyboard.translate(event))
        elif isinstance(self.screen, LiveScreen):
            self.screen.follow_gamepads(self._gamepads.in_order)

    def update(self, elapsed: float) -> None:
        self.screen.update(elapsed)
        for viewer in (self.player, self.replay):
            if viewer:
                viewer.run.go_on_filming(FILMING_BUDGET)

    def draw(self, window: pygame.Surface) -> None:
        if window.width >= MIN_SIZE[0] and window.height >= MIN_SIZE[1]:
            self.screen.draw(window)
            return
        # A tiling window manager ignores the minimum size.
        full = pygame.Surface((max(window.width, MIN_SIZE[0]), max(window.height, MIN_SIZE[1])))
        self.screen.draw(full)
        window.blit(full, (0, 0))

    def open_file(self, path: Path) -> None:
        """A world, a recording, a script, a maze, a map or a folder of worlds. If that fails, a message says why."""
        try:
            if path.suffix.lower() == RECORDING:
                self.watch(FrameStore.open(path), path)
            elif path.is_dir() and not is_one_controller(path) and course_in(path):
                self._show(self.gallery)
                self.gallery.add_folder(path)
            elif is_controller(path) or path.is_dir():
                self._run_script(main_file(path))
            elif path.suffix.lower() != ".toml":
                self._open_map(path)
            elif is_world(path) or not path.is_file():
                self._play(RunSetup(str(path)))
            else:
                raise InputError("is not a world, for it has no [[robot]]. A world names its robot's model.", path)
        except (InputError, OSError) as error:
            self.screen.toasts.add(str(error))

    def _open_map(self, path: Path, use: str = "") -> None:
        self._play(RunSetup(str(world := world_round(path, use))))
        self.screen.toasts.add(f"This world is {world.absolute()}")
        if self.player and is_picture(path):
            others = (each for each in USES if f"taken as {each}" not in self.player.run.simulation.world.description)
            self.player.offers = {f"Take it as {each}": partial(self._open_map, path, each) for each in others}

    def watch(self, store: FrameStore, path: Path) -> None:
        """Plays a recording, and later closes it."""
        toasts = Toasts()
        playback = Playback(toasts.add)
        playback.show(store)
        viewer = Viewer(playback, path.stem, self._gif, toasts, self._show_gallery)
        self._show(viewer)
        self.replay = viewer

    def finish(self) -> None:
        try:
            for visit in self._visits().values():
                visit.rescue.close()
        finally:
            self._close_screens()

    def _close_screens(self) -> None:
        self._close_replay()
        if self.player:
            self.player.close()

    def _visits(self) -> dict[Path, Visit]:
        if self.player:
            visit = self.player.visit  # of a copy, if it was a bundled world and has been saved
            self._left = {path: each for path, each in self._left.items() if each.rescue is not visit.rescue}
            self._left[visit.rescue.draft.path.resolve()] = visit
        return self._left

    def _play(self, setup: RunSetup, record: Path | None = None) -> None:
        earlier = self._visits().get((path := locate("worlds", setup.world)).resolve())
        if setup.controller is None and not earlier and (own := own_script_for(path)):
            setup = replace(setup, controller=str(own))
        player = self._again(setup, earlier) if earlier else self._live(setup, record, None)
        if self._preview:
            player.run.toggle_preview()
        self._show(player)
        for hint in player.run.simulation.world.hints[:2]:
            player.toasts.add(hint)
        self._close_screens()
        if player.project.draft.is_changed:
            player.toasts.add("Your changes are still here, and not saved yet. Ctrl+S saves them.")
        elif self.player and (draft := self.player.project.draft).is_changed:
            player.toasts.add(f"{draft.path.name} has unsaved changes. Open it again to go on with them.")
        self.player = player

    def _again(self, setup: RunSetup, earlier: Visit) -> LiveScreen:
        """With the edits, the sliders and the choices that the world was left with."""
        (draft := earlier.rescue.draft).adopt_file()
        if setup.controller is None:
            with suppress(InputError):  # a script that was chosen may have gone
                return self._live(replace(earlier.setup, draft=draft.text), None, earlier)
        return self._live(replace(setup, draft=draft.text), None, earlier)

    def _live(self, setup: RunSetup, record: Path | None, earlier: Visit | None) -> LiveScreen:
        return LiveScreen(setup, self._gif, self._show_gallery, record, earlier, self.open_file)

    def _run_script(self, script: Path) -> None:
        """It goes to the selected robot. With no world showing, it gets the first in the gallery that suits it."""
        if isinstance(self.screen, LiveScreen):
            self.screen.authoring.choose(self.screen.selected, str(script))
            return
        worlds = [card.path for card in self.gallery.cards if not card.is_recording and not is_lesson(card.path)]
        for world in worlds:
            with suppress(InputError), closing(without_scripts(world)) as simulation:
                if suits(script, simulation.agents[0]):
                    break
        else:
            raise InputError("suits no world here. Open its world, and then drop it again.", script)
        self._play(RunSetup(str(world), str(script)))

    def _show(self, screen: Gallery | Viewer[Any]) -> None:
        if isinstance(self.screen, Viewer):
            self.screen.leave()
        if isinstance(screen, Viewer) and screen is not self.replay:
            self._close_replay()
        self.screen = screen

    def _show_gallery(self) -> None:
        self._show(self.gallery)
        self.gallery.come_back()

    def _go_back(self) -> None:
        self._show(self.replay or self.player or self.gallery)

    def _close_replay(self) -> None:
        replay, self.replay = self.replay, None
        if replay:
            with closing(replay.run.store):
                replay.close()


def open_window(setup: RunSetup | None, gif: GifOptions, record: Path | None = None) -> Simulation | None:
    """Opens on a world, or on the gallery. Returns the last simulation when the window is closed."""
    app = App(setup, gif, record, preview=True)
    _show(app)
    return app.player.run.simulation if app.player else None


def open_replay(store: FrameStore, path: Path, gif: GifOptions) -> None:
    app = App(None, gif, preview=True)
    app.watch(store, path)
    _show(app)


def _show(app: App) -> None:
    pygame.display.init()
    with suppress(pygame.error):
        pygame.joystick.init()
    gc.freeze()  # otherwise each full collection scans every imported object, and a frame is dropped
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        with suppress(ValueError):  # outside the main thread
            signal.signal(signal.SIGHUP, _hang_up)
    try:
        window = display.create_window()
        listeners.append(partial(_show_progress, window))
        _loop(app, window)
    finally:
        listeners.clear()
        app.finish()
        pygame.display.quit()


def _hang_up(*_: object) -> None:
    """The terminal has closed, so printing would fail."""
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    with suppress(pygame.error):
        pygame.event.post(pygame.Event(pygame.QUIT))


def _show_progress(window: pygame.Window, words: str) -> None:
    """The work holds up the event loop, unless it has a thread of its own."""
    if threading.current_thread() is threading.main_thread():
        pygame.event.pump()
        (surface := window.get_surface()).fill(theme.CHROME)
        style = text.Style(18 * display.unit_for(surface.size))
        text.write(surface, words, style, surface.width, center=surface.get_rect().center)
        window.flip()


def _loop(app: App, window: pygame.Window) -> None:
    clock = pygame.time.Clock()
    while True:
        elapsed = clock.tick(0 if app.is_at_max_speed else FRAME_RATE) / 1000
        for event in pygame.event.get():
            if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
                return
            app.handle(display.in_pixels(event))
        app.update(elapsed)
        if window.title != (caption := text.printable(app.screen.caption)):
            window.title = caption
        display.measure_density(window)
        app.draw(window.get_surface())
        window.flip()
