"""The preview over the world: the selected robot's whole path, faintly, and its next few seconds strongly."""

import math

import numpy as np
from numpy.typing import NDArray

from trundle._render import bodies, theme
from trundle._render.canvas import Canvas
from trundle._render.path_layer import GrowingPath, PathLayer
from trundle._render.scene import Scene
from trundle._runs.workers.preview import Preview, Previewer

AHEAD, STAGES = 8.0, 5  # seconds that stand out, and in how many steps they fade
# A long path is a tangle, so it is fainter. These are lengths, in diagonals of the world, and the strength up to each.
_STRENGTHS = ((3, 0.7), (6, 0.4), (math.inf, 0.16))


class PreviewPaths:
    def __init__(self) -> None:
        self._layer = PathLayer()

    def draw(self, canvas: Canvas, scene: Scene, previewer: Previewer, robot: int, now: float) -> None:
        scenery, floor = scene.scenery, theme.rgb(scene.scenery.floor_color, theme.FLOOR)
        shown = [(previewer.previous, theme.GHOST_BEFORE), (previewer.current, theme.GHOST)]
        previews = [(each, color) for each, color in shown if each and robot < min(len(each.paths), len(each.ends))]
        paths, strength = [], 1.0
        for preview, color in previews:
            strength = _strength_of(preview, robot, math.dist(scenery.bounds[:2], scenery.bounds[2:]))
            faint = theme.mix(floor, color, strength)
            pieces = enumerate(pieces_of(preview.paths[robot]))
            paths += [GrowingPath((preview, robot, faint, number), piece, faint, 1.6) for number, piece in pieces]
        self._layer.draw(canvas, scene, paths)
        if previews and (current := previews[-1][0]) is previewer.current:
            path = current.paths[robot]
            bounds = np.searchsorted(path[:, 2], np.linspace(now, now + AHEAD, STAGES + 1)).tolist()
            for stage in reversed(range(STAGES)):
                share = 1 - stage / STAGES
                color = theme.mix(floor, theme.GHOST, strength + (1 - strength) * share)
                for piece in pieces_of(path[bounds[stage] : bounds[stage + 1] + 1]):
                    canvas.path(piece, color, 1.6 + 0.6 * share)
        for preview, color in previews:
            if preview.verdict:
                bodies.draw_ghost(canvas, scenery.robots[robot], preview.ends[robot], color)


def pieces_of(path: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """The stretches between teleports."""
    pieces = np.split(path[:, :2], np.flatnonzero(np.diff(path[:, 3])) + 1)
    return [piece for piece in pieces if len(piece) > 1]


def _strength_of(preview: Preview, robot: int, diagonal: float) -> float:
    steps = np.diff(preview.paths[robot][::4, :2], axis=0)
    length = float(np.hypot(steps[:, 0], steps[:, 1]).sum())
    return next(strength for longest, strength in _STRENGTHS if length <= longest * diagonal)
