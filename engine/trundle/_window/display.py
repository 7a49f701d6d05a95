"""The real window, and the screen's density. All drawing and hit-testing is in pixels, never in the system's points."""

import os
import sys

import pygame

from trundle._render import theme
from trundle._window.widgets.icons import icon

DEFAULT_SIZE = (1280, 800)
MIN_SIZE = (800, 520)
HEADLESS_DRIVERS = {"dummy", "offscreen", "evdev"}
_ROOMY = (2048, 1280)  # on a larger desktop, whose points must be tiny, the window grows in proportion

# Without this, Windows draws a small window and blurs it up to size.
os.environ.setdefault("SDL_WINDOWS_DPI_SCALING", "1")

_density = 1.0  # pixels in a point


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


def create_window() -> pygame.Window:
    width, height = pygame.display.get_desktop_sizes()[0]
    growth = max(min(width / _ROOMY[0], height / _ROOMY[1]), 1.0)
    # Room is left for the title bar and a task bar.
    size = (min(DEFAULT_SIZE[0] * growth, width), min(DEFAULT_SIZE[1] * growth, height - 80))
    size = (round(max(size[0], MIN_SIZE[0])), round(max(size[1], MIN_SIZE[1])))
    window = pygame.Window("Trundle", size, resizable=True, hidden=True, allow_high_dpi=True)
    window.minimum_size = MIN_SIZE
    window.set_icon(icon("follow", 64, theme.ACCENT))
    window.get_surface()  # SDL may remake the window for this, which would flash and lose keys if it were showing
    window.show()
    pygame.key.stop_text_input()  # otherwise macOS offers accents when a key is held
    pygame.key.set_repeat(300, 40)
    return window


def measure_density(window: pygame.Window) -> None:
    """It changes when the window moves to another screen."""
    global _density
    _density = window.get_surface().width / max(window.size[0], 1) or 1.0


def in_pixels(event: pygame.Event) -> pygame.Event:
    if _density != 1 and "pos" in event.dict:
        event.pos = (round(event.pos[0] * _density), round(event.pos[1] * _density))
    return event


def pointer() -> tuple[int, int]:
    x, y = pygame.mouse.get_pos()
    return round(x * _density), round(y * _density)


def is_hovered(rect: pygame.Rect) -> bool:
    return pygame.mouse.get_focused() and rect.collidepoint(pointer())


def unit_for(size: tuple[int, int]) -> float:
    """The factor for every length of the interface, in a window of so many pixels."""
    return round(min(max(min(size[0] / 1280, size[1] / 800), 0.9 * _density), 2.5 * _density) * 20) / 20
