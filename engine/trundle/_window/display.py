"""Whether a window can be opened. pygame is imported only when that is asked."""

import os
import sys

from trundle._errors import InputError

UNSEEN_DRIVERS = {"dummy", "offscreen", "evdev"}
REINSTALL = "python -m pip uninstall -y pygame pygame-ce && python -m pip install pygame-ce"


def has_display() -> bool:
    """With no display SDL does not fail: it picks a driver that draws for nobody."""
    import pygame

    if not getattr(pygame, "IS_CE", False):
        raise InputError(f"The original pygame is installed over pygame-ce, which Trundle needs. Run: {REINSTALL}")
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
