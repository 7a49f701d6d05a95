"""Whether a window can be opened."""

import os
import sys

import pygame

UNSEEN_DRIVERS = {"dummy", "offscreen", "evdev"}


def has_display() -> bool:
    """With no display SDL does not fail: it picks a driver that draws for nobody."""
    if os.environ.get("SDL_VIDEODRIVER", "").lower() in UNSEEN_DRIVERS:
        return False
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))):
        return False  # asking SDL would have libwayland print an error
    try:
        pygame.display.init()
    except pygame.error:
        return False
    if pygame.display.get_driver().lower() in UNSEEN_DRIVERS:
        pygame.display.quit()
        return False
    return True
