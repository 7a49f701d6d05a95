"""Every colour that a world or a script does not choose itself."""

from functools import lru_cache

Color = tuple[int, int, int]

WHITE: Color = (255, 255, 255)
BLACK: Color = (0, 0, 0)

FLOOR: Color = (248, 247, 243)
OUTSIDE: Color = (219, 222, 228)
GRID: Color = (237, 236, 231)
GRID_MAJOR: Color = (223, 222, 217)
WALL: Color = (58, 66, 84)
OBSTACLE: Color = (128, 140, 164)
CRATE: Color = (226, 174, 108)
SLIPPERY: Color = (205, 232, 248)
GRIPPY: Color = (228, 217, 196)
TAPE: Color = (30, 32, 38)
LAMP: Color = (255, 206, 84)
TYRE: Color = (34, 38, 48)
TREAD: Color = (120, 127, 142)
RAY_CLEAR: Color = (168, 200, 214)
RAY_HIT: Color = (238, 82, 83)
INK: Color = (36, 42, 56)

CHROME: Color = (24, 28, 38)
PANEL: Color = (36, 42, 56)
SIDE: Color = (31, 36, 49)
GHOST: Color = (184, 140, 255)
GHOST_BEFORE: Color = (186, 190, 200)
SELECTION: Color = (30, 130, 255)
HOVER: Color = (54, 62, 82)
KEY: Color = (64, 73, 96)
TEXT: Color = (236, 239, 245)
MUTED: Color = (154, 164, 184)
ACCENT: Color = (96, 170, 255)
GOOD: Color = (72, 199, 132)
WARNING: Color = (250, 188, 70)
BAD: Color = (255, 110, 110)

OUTCOMES = {"success": GOOD, "done": ACCENT, "failure": BAD, "timeout": WARNING, "error": BAD}


@lru_cache(maxsize=1024)
def rgb(color: str | None, default: Color = INK) -> Color:
    """The channels of "#rrggbb"."""
    try:
        red, green, blue = bytes.fromhex((color or "").removeprefix("#"))
    except ValueError:
        return default
    return (red, green, blue)


def mix(start: Color, end: Color, amount: float) -> Color:
    red, green, blue = (round(a + (b - a) * amount) for a, b in zip(start, end, strict=True))
    return (red, green, blue)


def is_dark(color: Color) -> bool:
    return sum(color) <= 300


def darker(color: Color) -> Color:
    return mix(color, BLACK, 0.3)
