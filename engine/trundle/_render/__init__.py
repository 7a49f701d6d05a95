"""Frames to pixels. Nothing here needs a display."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
os.environ.setdefault("SDL_VIDEO_X11_WMCLASS", "trundle")  # or a task bar calls the window "__main__.py"
