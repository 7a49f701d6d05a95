"""Records a run as a GIF, a WebP or an MP4 that plays at the speed of simulated time."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
import numpy as np
import pygame
from numpy.typing import NDArray

from trundle._core.errors import InputError
from trundle._core.frame import Frame, Scenery, Verdict
from trundle._core.geometry import Bounds
from trundle._files.output import OutputFile, unwritable
from trundle._render.camera import Camera
from trundle._render.canvas import Canvas, blank
from trundle._render.gif.banner import draw_banner
from trundle._render.gif.caption import Caption
from trundle._render.gif.formats import Encoder, encoder_for
from trundle._render.gif.interrupts import ctrl_c_delayed
from trundle._render.gif.palette import choose_palette
from trundle._render.gif.stream import MIN_DELAY, Picture
from trundle._render.gif.trails import Trail
from trundle._render.scene import Layers, Scene, draw_scale_bar

FRAME_INTERVAL = 0.05  # seconds of playback
VERDICT_HOLD = 1.5  # seconds of playback, to read the banner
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
    """The ending of `path` picks the format."""

    def __init__(self, path: Path, scenery: Scenery, options: GifOptions) -> None:
        self._open_encoder = encoder_for(path)
        self.path = path
        self._options = options
        self._scene = Scene(scenery)
        self._layers = Layers(scans=False)  # a scan changes the whole picture in every frame
        self._trails = [Trail() for _ in scenery.robots]
        width, height = options.size
        self._weight = min(max(min(width / 800, height / 600), 0.75), 2.0)
        self._picture = blank(options.size)
        self._caption = Caption(self._picture, scenery.title, options.speed, self._weight)
        self._bounds = scenery.bounds  # what the camera is fitted to
        self._fit_floor()
        self._followed: int | None = None  # the robot to keep in view; all of them if None
        self._encoder: Encoder | None = None
        self._held: tuple[Picture, int] | None = None  # a picture's delay is known only when the next one comes
        self._last_delay = FRAME_INTERVAL
        self._last_frame: Frame | None = None
        self._start = self._latest = -math.inf
        self._output: OutputFile | None = OutputFile(path)

    def match_view(self, view: Bounds | None, layers: Layers, robot: int) -> None:
        """Copies the window's view and layers. A `view` of None is the whole world."""
        self._layers = replace(layers, scans=False)
        if view:
            self._bounds, self._followed = view, robot
            self._fit_floor()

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
        picture, self._last_frame = self._draw(frame), frame
        with self._writing(self._output) as output:
            if self._encoder is None:
                self._start = frame.time
                self._encoder = self._open_encoder(
                    output.stream, self._options.size, lambda: choose_palette(picture, self._scene.scenery, frame)
                )
            self._latest = frame.time
            # Each moment is rounded from the start, so that errors in the delays do not add up.
            moment = round((frame.time - self._start) / self._options.speed * 100)
            if self._held:
                earlier, since = self._held
                if moment - since >= MIN_DELAY:
                    self._encoder.write(earlier, moment - since)
                else:
                    moment = since
            self._held = (picture, moment)
            self._last_delay = VERDICT_HOLD if frame.verdict else FRAME_INTERVAL

    def close(self) -> None:
        if self._output is None:
            return
        # Only now is it known that an error was the end: in the window, a mended script goes on.
        if (last := self._last_frame) and not last.verdict and (faults := [f for f in last.faults if f and f.halted]):
            self.add(msgspec.structs.replace(last, verdict=Verdict("error", str(faults[0]))))
        with self._writing(self._output) as output:
            self._output = None
            if self._encoder is None or self._held is None:
                output.discard()
                return
            self._encoder.write(self._held[0], round(self._last_delay * 100))
            self._encoder.finish()
            self._encoder.close()
            output.commit()

    @contextmanager
    def _writing(self, output: OutputFile) -> Iterator[OutputFile]:
        """A write that fails leaves a broken file, so the recording is given up and any older file stays."""
        with ctrl_c_delayed():
            try:
                yield output
            except BaseException as error:
                self._output = None
                output.discard()
                if self._encoder:
                    with suppress(OSError):
                        self._encoder.close()
                if isinstance(error, OSError):
                    raise unwritable(self.path, error) from None
                raise

    def _draw(self, frame: Frame) -> Picture:
        for trail, robot in zip(self._trails, frame.robots, strict=True):
            trail.follow(robot)
        self._caption.make_room(frame.score)
        if self._caption.height != self._floor.get_offset()[1]:
            self._fit_floor()
        self._keep_in_view(frame)
        canvas = Canvas(self._floor, self._camera, self._weight)
        self._scene.draw(canvas, frame, self._layers, [trail.corners for trail in self._trails])
        if frame.verdict:
            robots = [self._camera.to_pixel(robot.pose.position) for robot in frame.robots]
            draw_banner(self._floor, frame.verdict, frame.time, robots, self._weight)
        elif self._floor.width >= 320:
            draw_scale_bar(canvas)
        self._caption.draw(frame, self._followed)
        return np.ascontiguousarray(pygame.surfarray.pixels2d(self._picture).T & 0xFFFFFF, dtype=np.uint32)

    def _fit_floor(self) -> None:
        (width, height), top = self._picture.size, self._caption.height
        self._floor = self._picture.subsurface((0, top, width, height - top))
        self._camera = Camera.fitting(self._bounds, self._floor.size)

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
