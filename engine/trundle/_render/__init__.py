"""Draws frames as pictures. Nothing here needs a display."""

import os

from trundle._core.errors import InputError

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
os.environ.setdefault("SDL_VIDEO_X11_WMCLASS", "trundle")  # otherwise a task bar calls the window "__main__.py"

try:
    import pygame
except (ImportError, AttributeError):  # AttributeError comes when pygame and pygame-ce are both installed
    pygame = None  # type: ignore[assignment]
if not getattr(pygame, "IS_CE", False):  # the original pygame has the same name, and lacks this
    raise InputError(
        "Trundle draws with pygame-ce, and it is missing or the original pygame is installed over it. Run:\n"
        "    python -m pip uninstall -y pygame pygame-ce\n    python -m pip install pygame-ce"
    )
