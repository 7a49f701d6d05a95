"""One palette for a whole GIF, chosen before most of its frames exist."""

from itertools import product

import numpy as np

from trundle._core.frame import Frame, Scenery
from trundle._render import theme
from trundle._render.gif.stream import MAX_COLORS, Picture, channels
from trundle._render.theme import Color

LEVELS = (0, 64, 128, 192, 255)
CUBE: list[Color] = [(red, green, blue) for red, green, blue in product(LEVELS, repeat=3)]


def choose_palette(first: Picture, scenery: Scenery, frame: Frame) -> list[Color]:
    """Picks the first picture's commonest colours, colours expected later, and a coarse RGB cube for the rest."""
    packed, counts = np.unique(first, return_counts=True)
    common = [(red, green, blue) for red, green, blue in channels(packed[np.argsort(-counts)]).tolist()]
    marks = [*frame.marks, *(drawing for robot in frame.robots for drawing in robot.drawings)]
    named = dict.fromkeys([*(look.color for look in scenery.robots), *(mark.color for mark in marks)])
    inks = [theme.INK, theme.RAY_HIT, theme.RAY_CLEAR, theme.CRATE, *map(theme.rgb, list(named)[:8])]
    on_floor = [theme.mix(ink, theme.FLOOR, amount) for amount in (0, 0.4, 0.6, 0.84, 0.2) for ink in inks]
    text_colors = (theme.TEXT, *theme.OUTCOMES.values())
    on_caption = [theme.mix(ink, theme.CHROME, amount) for ink in text_colors for amount in (0, 0.25, 0.5, 0.75)]
    floor, is_lit = theme.rgb(scenery.floor_color, theme.FLOOR), any(look.power for look in scenery.objects)
    on_floor += [theme.mix(floor, theme.LAMP, step / 40) for step in range(34 * is_lit)]
    return list(dict.fromkeys([*common[:24], *on_floor, *on_caption, *CUBE, *common[24:MAX_COLORS]]))[:MAX_COLORS]
