"""Opens the window and runs its event loop."""

import gc
import math
import os
import sys
from pathlib import Path
from typing import Any

import pygame

from trundle._render import text, theme
from trundle._render.gif.recorder import GifOptions
from trundle._runs.recording.frame_store import FrameStore
from trundle._runs.setup import RunSetup
from trundle._runs.simulation import Simulation
from trundle._window.live.playback import Playback
from trundle._window.screens.gallery import Gallery
from trundle._window.screens.player import Player
from trundle._window.screens.viewer import Viewer
from trundle._window.widgets.hud import Toasts
from trundle._window.widgets.icons import icon

DEFAULT_SIZE = (1280, 800)
MIN_SIZE = (800, 520)
FRAME_RATE = 60
HEADLESS_DRIVERS = {"dummy", "offscreen", "evdev"}


class App:
    """Holds the screens and switches between them. It draws on any surface, so it works without a window."""

    def __init__(
        self, setup: RunSetup | None, gif: GifOptions, record: Path | None = None, preview: bool = False
    ) -> None:
        self._gif = gif
        self._preview = preview
        self.player: Player | None = None
        self.gallery = Gallery(self._play, self._show_player)
        self.screen: Gallery | Viewer[Any] = self.gallery
        if setup:
            self._play(setup, record)

    @property
    def is_at_max_speed(self) -> bool:
        if not isinstance(self.screen, Player):
            return False
        run = self.screen.run
        return run.cursor is None and run.running and run.speed == math.inf

    def draw(self, window: pygame.Surface) -> None:
        if window.width >= MIN_SIZE[0] and window.height >= MIN_SIZE[1]:
            self.screen.draw(window)
            return
        # A tiling window manager ignores the minimum size.
        full = pygame.Surface((max(window.width, MIN_SIZE[0]), max(window.height, MIN_SIZE[1])))
        self.screen.draw(full)
        window.blit(full, (0, 0))

    def finish(self) -> None:
        if viewer := self.player or (self.screen if isinstance(self.screen, Viewer) else None):
            viewer.close()

    def _play(self, setup: RunSetup, record: Path | None = None) -> None:
        player = Player(setup, self._gif, self._show_gallery, record)
        if self._preview:
            player.run.toggle_preview()
        self.finish()
        if self.player and (path := self.player.project.rescued):
            player.toasts.add(f"Your unsaved changes are kept in {path}")
        self.screen = self.player = player

    def _show_gallery(self) -> None:
        self.screen = self.gallery

    def _show_player(self) -> None:
        self.screen = self.player or self.gallery


def has_display() -> bool:
    """Whether a window can be opened. With no display, SDL does not fail but picks a headless driver."""
    if os.environ.get("SDL_VIDEODRIVER", "").lower() in HEADLESS_DRIVERS:
        return False
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))):
        return False  # asking SDL would have libwayland print an error
    try:
        pygame.display.init()
    except pygame.error:
        return False
    if pygame.display.get_driver().lower() in HEADLESS_DRIVERS:
        pygame.display.quit()
        return False
    return True


def open_window(setup: RunSetup | None, gif: GifOptions, record: Path | None = None) -> Simulation | None:
    """Opens on a world, or on the gallery. Returns the last simulation when the window is closed."""
    app = App(setup, gif, record, preview=True)
    _show(app)
    return app.player.run.simulation if app.player else None


def open_replay(store: FrameStore, path: Path, gif: GifOptions) -> None:
    app, toasts = App(None, gif), Toasts()
    playback = Playback(toasts.add)
    playback.show(store)
    app.screen = Viewer(playback, path.stem, gif, toasts)
    _show(app)


def _show(app: App) -> None:
    pygame.display.init()
    gc.freeze()  # otherwise each full collection scans every imported object, and a frame is dropped
    try:
        _loop(app, _create_window())
    finally:
        app.finish()
        pygame.display.quit()


def _create_window() -> pygame.Window:
    width, height = pygame.display.get_desktop_sizes()[0]
    # Room is left for the title bar and a task bar.
    size = (max(min(DEFAULT_SIZE[0], width), MIN_SIZE[0]), max(min(DEFAULT_SIZE[1], height - 80), MIN_SIZE[1]))
    window = pygame.Window("Trundle", size, resizable=True, hidden=True)
    window.minimum_size = MIN_SIZE
    window.set_icon(icon("follow", 64, theme.ACCENT))
    window.get_surface()  # SDL may remake the window for this, which would flash and lose keys if it were showing
    window.show()
    pygame.key.stop_text_input()  # otherwise macOS offers accents when a key is held
    pygame.key.set_repeat(300, 40)
    return window


def _loop(app: App, window: pygame.Window) -> None:
    clock = pygame.time.Clock()
    while True:
        elapsed = clock.tick(0 if app.is_at_max_speed else FRAME_RATE) / 1000
        for event in pygame.event.get():
            if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
                return
            app.screen.handle(event)
        app.screen.update(elapsed)
        if window.title != (caption := text.printable(app.screen.caption)):
            window.title = caption
        app.draw(window.get_surface())
        window.flip()
