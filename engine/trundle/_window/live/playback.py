"""Plays stored frames in real time, with pause, speed control, seeking and GIF recording."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from trundle._core.errors import InputError
from trundle._core.frame import Frame
from trundle._render.gif.recorder import GifRecorder
from trundle._runs.recording.frame_store import FrameStore
from trundle._window.live.film import film

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, math.inf)
LONGEST_CATCH_UP = 0.1  # seconds; time lost in a longer stall is not made up
FASTEST_PLAYBACK = 64.0


class Playback:
    store: FrameStore
    frame: Frame  # the frame being shown

    def __init__(self, notify: Callable[[str], None]) -> None:
        self.speed = 1.0
        self.paused = False
        self.recorder: GifRecorder | None = None
        self.filming: float | None = None  # how far the saving of a stretch has got, from 0 to 1
        self._film: tuple[Path, Iterator[float]] | None = None
        self.cursor: float | None = None  # the time being shown, or None for the live frame
        self.notify = notify  # shows the user a short message

    def show(self, store: FrameStore) -> None:
        self.store, self.cursor, self.frame = store, 0.0, store.frame(0)

    @property
    def index(self) -> int:
        return self.store.summary.index_at(self.frame.time)

    @property
    def end(self) -> float:
        return self.store.duration

    @property
    def running(self) -> bool:
        return not self.paused and self.cursor is not None and self.cursor < self.end

    def toggle_pause(self) -> None:
        if self.cursor is not None and self.cursor >= self.end:
            self.seek(0.0)
        self.paused = not self.paused

    def change_speed(self, notches: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]

    def seek(self, time: float) -> None:
        if time < self.frame.time:
            self.stop_gif()  # a GIF only runs forwards
        self.paused = True
        self._move_to(time)

    def step_once(self) -> None:
        self.seek(self.store.summary.times[min(self.index + 1, len(self.store) - 1)])

    def step_back(self) -> None:
        self.seek(self.frame.time - 1e-6)

    def advance(self, elapsed: float) -> None:
        if self.cursor is not None and not self.paused:
            self._move_to(self.cursor + min(elapsed, LONGEST_CATCH_UP) * min(self.speed, FASTEST_PLAYBACK))

    def start_gif(self, recorder: GifRecorder) -> None:
        recorder.start_trails(self.store.summary.paths(self.index))
        self.recorder = recorder
        self._add_to_gif(self.frame)

    def stop_gif(self) -> None:
        self._add_to_gif(self.frame, last=True)

    def start_film(self, recorder: GifRecorder, start: float, end: float) -> None:
        self.go_on_filming(math.inf)
        frames = range(self.store.summary.index_at(start), self.store.summary.index_at(end) + 1)
        self._film, self.filming = (recorder.path, film(self.store, frames, recorder)), 0.0

    def go_on_filming(self, seconds: float) -> None:
        """Works on it for so long. It must be finished before the stored frames change."""
        if self._film is None:
            return
        (path, steps), deadline = self._film, time.perf_counter() + seconds
        try:
            for self.filming in steps:
                if time.perf_counter() > deadline:
                    return
            self._announce(path)
        except (OSError, InputError) as error:
            self.notify(str(error))
        self._film = self.filming = None

    def close(self) -> None:
        self.stop_gif()
        self.go_on_filming(math.inf)

    def _announce(self, path: Path) -> None:
        self.notify(f"Saved {path.name} in {path.absolute().parent}")
        print(f"Saved {path}", flush=True)

    def _move_to(self, time: float) -> None:
        summary, self.cursor = self.store.summary, min(max(time, 0.0), self.end)
        index = summary.index_at(self.cursor)
        for passed in range(self.index + 1, index + 1) if self.recorder else ():
            if self.recorder and self.recorder.wants(summary.times[passed]):
                self._add_to_gif(self.store.frame(passed))
        self.frame = self.store.frame(index)
        if self.cursor >= self.end:
            self._reach_end()

    def _reach_end(self) -> None:
        self.paused = True
        self.stop_gif()

    def _add_to_gif(self, frame: Frame, last: bool = False) -> None:
        if (recorder := self.recorder) is None:
            return
        try:
            recorder.add(frame)
            if last:
                self.recorder = None
                recorder.close()
                self._announce(recorder.path)
        except (OSError, InputError) as error:
            self.recorder = None
            self.notify(str(error))
            with suppress(OSError, InputError):
                recorder.close()
