"""Records a run as a GIF that plays at the speed of simulated time."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pygame
from numpy.typing import NDArray

from trundle._core.errors import InputError
from trundle._core.frame import CROWD, Frame, Scenery
from trundle._core.geometry import Bounds
from trundle._files.output import OutputFile
from trundle._render import text, theme
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, blank
from trundle._render.gif.palette import choose_palette
from trundle._render.gif.stream import MIN_DELAY, GifStream, Picture
from trundle._render.gif.trails import Trail
from trundle._render.scene import Layers, Scene, draw_scale_bar

FRAME_INTERVAL = 0.05  # seconds of playback
MIN_SIDE, MAX_SIDE = 64, 4096


@dataclass(frozen=True)
class GifOptions:
    size: tuple[int, int] = (800, 600)
    speed: float = 1.0  # simulated seconds for each second of playback

    def __post_init__(self) -> None:
        if not all(MIN_SIDE <= side <= MAX_SIDE for side in self.size):
            raise InputError(f"A GIF's width and height must be from {MIN_SIDE} to {MAX_SIDE} pixels, as in 800x600.")
        if not 0 < self.speed < math.inf:
            raise InputError(f"A GIF's speed must be above 0, not {self.speed}. 2 plays twice as fast as life.")


class GifRecorder:
    def __init__(self, path: Path, scenery: Scenery, options: GifOptions) -> None:
        self.path = path
        self._options = options
        self._scene = Scene(scenery)
        self._layers = Layers(scans=False)  # a scan changes the whole picture in every frame
        self._trails = [Trail() for _ in scenery.robots]
        width, height = options.size
        self._weight = min(max(min(width / 800, height / 600), 0.75), 2.0)
        self._picture = blank(options.size)
        self._caption = self._picture.subsurface((0, 0, width, round(30 * self._weight)))
        self._floor = self._picture.subsurface((0, self._caption.height, width, height - self._caption.height))
        self._bounds = scenery.bounds
        self._camera = Camera.fitting(self._bounds, self._floor.size)
        self._followed: int | None = None  # the robot to keep in view; all of them if None
        self._stream: GifStream | None = None
        self._held: tuple[Picture, int] | None = None  # a picture's delay is known only when the next one comes
        self._start = self._latest = -math.inf
        self._output: OutputFile | None = OutputFile(path)

    def match_view(self, view: Bounds | None, layers: Layers, robot: int) -> None:
        """Copies the window's view and layers. A `view` of None is the whole world."""
        self._layers = replace(layers, scans=False)
        if view:
            self._camera, self._followed = Camera.fitting(view, self._floor.size), robot

    def start_trails(self, paths: Sequence[NDArray[np.float32]]) -> None:
        """Adds the earlier paths, for a GIF that starts in the middle of a run."""
        for trail, path in zip(self._trails, paths, strict=True):
            for x, y in path.tolist():
                trail.add((x, y))

    def wants(self, time: float) -> bool:
        return time >= self._latest + FRAME_INTERVAL * self._options.speed - 1e-9

    def add(self, frame: Frame) -> None:
        if self._output is None:
            raise ValueError("the GIF is closed")
        picture = self._draw(frame)
        if self._stream is None:
            palette = choose_palette(picture, self._scene.scenery, frame)
            self._start = frame.time
            self._stream = GifStream(self._output.stream, self._options.size, palette)
        self._latest = frame.time
        # Each moment is rounded from the start, so that errors in the delays do not add up.
        moment = round((frame.time - self._start) / self._options.speed * 100)
        if self._held:
            earlier, since = self._held
            if moment - since >= MIN_DELAY:
                self._stream.write(earlier, moment - since)
            else:
                moment = since
        self._held = (picture, moment)

    def close(self) -> None:
        output, self._output = self._output, None
        if output is None:
            return
        if self._stream is None or self._held is None:
            output.discard()
            return
        try:
            self._stream.write(self._held[0], round(FRAME_INTERVAL * 100))
            self._stream.finish()
        except BaseException:
            output.discard()
            raise
        output.commit()

    def _draw(self, frame: Frame) -> Picture:
        for trail, robot in zip(self._trails, frame.robots, strict=True):
            trail.follow(robot)
        self._keep_in_view(frame)
        canvas = Canvas(self._floor, self._camera, self._weight)
        self._scene.draw(canvas, frame, self._layers, [trail.corners for trail in self._trails])
        if self._floor.width >= 320:
            draw_scale_bar(canvas)
        self._draw_caption(frame)
        return np.ascontiguousarray(pygame.surfarray.pixels2d(self._picture).T & 0xFFFFFF, dtype=np.uint32)

    def _keep_in_view(self, frame: Frame) -> None:
        """Moves the camera rarely and in large steps, because each move repaints every pixel."""
        robots = frame.robots if self._followed is None else [frame.robots[self._followed]]
        positions = [robot.pose.position for robot in robots]
        if all(self._camera.shows(position, margin=-6) for position in positions):
            return
        if self._followed is not None:
            self._camera = replace(self._camera, centre=positions[0])
            return
        self._bounds = self._camera.widened(self._bounds, positions)
        self._camera = Camera.fitting(self._bounds, self._floor.size)

    def _draw_caption(self, frame: Frame) -> None:
        bar, size, gap = self._caption, 14 * self._weight, 12 * self._weight
        middle = bar.height / 2
        bar.fill(theme.CHROME)
        speed = "" if self._options.speed == 1 else f"{self._options.speed:g}× "
        clock = speed + text.clock(frame.time)
        right = text.write(bar, clock, text.Style(size, face="mono"), midright=(bar.width - gap, middle)).left
        right = text.write(bar, frame.score, text.Style(size), right * 0.35, midright=(right - gap, middle)).left
        title = self._scene.scenery.title
        left = text.write(bar, title, text.Style(size, face="bold"), right * 0.45, midleft=(gap, middle)).right
        if frame.verdict:
            words, color = f"{frame.verdict.outcome}: {frame.verdict.reason}", theme.OUTCOMES[frame.verdict.outcome]
        elif self._followed is None and len(frame.robots) >= CROWD:
            states = Counter(robot.state for robot in frame.robots if robot.state)
            words, color = "   ".join(f"{state}: {count}" for state, count in sorted(states.items())), theme.ACCENT
        else:
            robot = frame.robots[self._followed or 0]
            words, color = "keyboard" if robot.manual else robot.state, theme.ACCENT
        text.write(bar, words, text.Style(size, color), right - left - 2 * gap, midleft=(left + gap, middle))
