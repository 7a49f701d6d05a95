"""A run's frames and journal in a file: written as it goes, and read at any moment. The window's past is one too."""

import shutil
import tempfile
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

import msgspec

from trundle._files.output import OutputFile
from trundle._frame import Event, Frame
from trundle._inputs import Input
from trundle._simulation.result import Result
from trundle._timeline.blocks import DIGEST_BYTES, Head, Stretch, shareable
from trundle._timeline.container import Container
from trundle._timeline.summary import Summary

_FRAMES_IN_A_STRETCH = 32


class Reel:
    def __init__(self, container: Container, head: Head) -> None:
        self.head = head
        self.summary = Summary(len(head.scenery.robots))
        self.result: Result | None = None  # None if its writer was cut off
        self._container = container
        self._starts: list[int] = []  # of each stretch in the file
        self._firsts: list[int] = [0]  # the number of each stretch's first frame, and of the open one's
        self._open = Stretch()
        self._cached: tuple[int, Stretch] | None = None

    @classmethod
    def create(cls, head: Head, path: Path | None = None) -> "Reel":
        """With no path it lives in a temporary file, so that memory does not grow with the run."""
        if path is None:
            container = Container.new(tempfile.TemporaryFile(), Path("the timeline"))  # noqa: SIM115
        else:
            output = OutputFile(path)
            Container.new(output.stream, path)
            path = output.commit()
            container = Container.new(path.open("r+b"), path)
        container.append(b"HEAD", head)
        return cls(container, head)

    @classmethod
    def open(cls, path: Path) -> "Reel":
        container = Container.open(path)
        try:
            reel = None
            for tag, start in container.blocks():
                if reel is None:
                    reel = cls(container, container.read(start, Head))
                elif tag == b"PART":
                    reel._index(start)
                elif tag == b"DONE":
                    reel.result = container.read(start, Result)
            if reel is None or not len(reel) or not 0 < reel.head.dt <= 1:
                raise container.damaged()
        except BaseException:
            container.stream.close()
            raise
        return reel

    def __len__(self) -> int:
        return len(self.summary.times)

    @property
    def duration(self) -> float:
        return self.summary.times[-1]

    def frame(self, index: int) -> Frame:
        number = bisect_right(self._firsts, index) - 1
        return self._stretch(number).frames[index - self._firsts[number]]

    def stretches(self) -> Iterator[Stretch]:
        return map(self._stretch, range(len(self._firsts)))

    def add_frame(self, frame: Frame) -> None:
        self._open.frames.append(frame)
        self.summary.add_frame(frame)
        if len(self._open.frames) >= _FRAMES_IN_A_STRETCH or len(self) == 1:
            self._flush()

    def add_tick(self, digest: bytes) -> None:
        self._open.digests += digest[:DIGEST_BYTES]

    def add_input(self, tick: int, change: Input) -> None:
        self._open.inputs.append((tick, shareable(change)))

    def add_event(self, event: Event) -> None:
        self._open.events.append(event)
        self.summary.add_event(event)

    def cut(self, index: int) -> None:
        """Forgets all that came after a frame."""
        number = bisect_right(self._firsts, index) - 1
        stretch, kept = self._stretch(number), index - self._firsts[number] + 1
        last = stretch.frames[kept - 1]
        ticks_before = self.frame(self._firsts[number] - 1).tick if number else 0
        self._open = Stretch(
            stretch.frames[:kept],
            [event for event in stretch.events if event.time < last.time],
            [(tick, change) for tick, change in stretch.inputs if tick < last.tick],
            stretch.digests[: DIGEST_BYTES * (last.tick - ticks_before)],
        )
        if number < len(self._starts):
            self._container.cut(self._starts[number])
        del self._starts[number:], self._firsts[number + 1 :]
        self._cached = None
        self.summary.cut(index + 1)

    def save_copy(self, path: Path) -> None:
        self._flush()
        output = OutputFile(path)
        self._container.stream.seek(0)
        shutil.copyfileobj(self._container.stream, output.stream)
        output.commit()

    def close(self, result: Result | None = None) -> None:
        if result is not None:
            self._flush()
            self._container.append(b"DONE", result)
        self._container.stream.close()

    def _flush(self) -> None:
        if self._open.frames:
            self._starts.append(self._container.append(b"PART", self._open.folded()))
            self._firsts.append(len(self))
            self._open = Stretch()

    def _stretch(self, number: int) -> Stretch:
        if number == len(self._starts):
            return self._open
        if self._cached is None or self._cached[0] != number:
            try:
                self._cached = (number, self._container.read(self._starts[number], Stretch).unfolded())
            except IndexError:
                raise self._container.damaged() from None
        return self._cached[1]

    def _index(self, start: int) -> None:
        self._starts.append(start)
        stretch, scenery = self._stretch(len(self._starts) - 1), self.head.scenery
        shape = ([len(look.wheels) for look in scenery.robots] * 2, len(scenery.objects))
        for frame in stretch.frames:
            wheels = [len(robot.wheel_angles) for robot in frame.robots] + [len(r.wheel_slips) for r in frame.robots]
            if (wheels, len(frame.objects)) != shape or not wheels or not 0 <= frame.time < 1e9:
                raise self._container.damaged()
            self.summary.add_frame(frame)
        for event in stretch.events:
            self.summary.add_event(msgspec.structs.replace(event, robot=event.robot % len(scenery.robots)))
        self._firsts.append(len(self))
