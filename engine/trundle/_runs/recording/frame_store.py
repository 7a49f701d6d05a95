"""Stores a run's frames and journal in a file, with random access. Recordings and the window's timeline use it."""

from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import msgspec

from trundle._core.errors import InputError
from trundle._core.frame import Event, Frame
from trundle._core.inputs import Input, ScriptSource
from trundle._core.result import Result
from trundle._runs.recording.blocks import DIGEST_BYTES, FrameBlock, Header, shareable
from trundle._runs.recording.container import Container
from trundle._runs.recording.summary import Summary

_FRAMES_IN_A_BLOCK = 32
_ROBOT_FRAMES_IN_A_BLOCK = 400  # so that packing a crowd's block does not hold up the window


class FrameStore:
    def __init__(self, container: Container, head: Header) -> None:
        self.head = head
        self.summary = Summary(len(head.scenery.robots))
        self.result: Result | None = None  # None if the recording was interrupted
        self.newest: Frame | None = None  # the frame added last, while it is still in the store
        self._container = container
        self._starts: list[int] = []  # of each block in the file
        self._firsts: list[int] = [0]  # the number of each block's first frame, and of the open one's
        self._open = FrameBlock()
        self._cached: tuple[int, FrameBlock] | None = None

    @classmethod
    def create(cls, head: Header, first: Frame, path: Path | None = None) -> "FrameStore":
        """It replaces an earlier file only with one that opens."""
        store = cls(Container.new(), head)
        store._container.append(b"HEAD", head)
        store.add_frame(first)
        store._container.move_to(path)
        return store

    @classmethod
    def open(cls, path: Path) -> "FrameStore":
        container = Container.open(path)
        try:
            store = None
            for tag, start in container.blocks():
                if store is None:
                    store = cls(container, container.read(start, Header))
                elif tag == b"PART":
                    store._index(start)
                elif tag == b"DONE":
                    store.result = container.read(start, Result)
            if store is None or not len(store) or not 0 < store.head.dt <= 1:
                raise container.damaged()
        except BaseException:
            container.stream.close()
            raise
        return store

    def __len__(self) -> int:
        return len(self.summary.times)

    @property
    def duration(self) -> float:
        return self.summary.times[-1]

    @property
    def failure(self) -> InputError | None:
        """Why its file stops early, if it does."""
        return self._container.failure

    def frame(self, index: int) -> Frame:
        number = bisect_right(self._firsts, index) - 1
        return self._block(number).frames[index - self._firsts[number]]

    def source_at(self, tick: int, script: int) -> ScriptSource | None:
        """A script as it had been saved before that tick."""
        saves = (change for at, change in reversed(self.summary.saves) if at < tick and change.robot == script)
        first = self.head.package.sources[script : script + 1]
        return next((save.source for save in saves), first[0] if first else None)

    def blocks(self) -> Iterator[FrameBlock]:
        return map(self._block, range(len(self._firsts)))

    def add_frame(self, frame: Frame) -> None:
        self.newest = frame
        self._open.frames.append(frame)
        self.summary.add_frame(frame)
        count = len(self._open.frames)
        if count >= _FRAMES_IN_A_BLOCK or count * len(frame.robots) >= _ROBOT_FRAMES_IN_A_BLOCK or len(self) == 1:
            self._flush()

    def add_tick(self, digest: bytes) -> None:
        self._open.digests += digest[:DIGEST_BYTES]

    def add_input(self, tick: int, change: Input) -> None:
        self._open.inputs.append((tick, shareable(change)))
        self.summary.add_input(tick, change)

    def add_file(self, script: int, name: str, content: bytes | None) -> None:
        self._open.files.append((script, name, content))

    def add_event(self, event: Event) -> None:
        self._open.events.append(event)
        self.summary.add_event(event)

    def cut(self, index: int) -> None:
        """Deletes everything after a frame."""
        number = bisect_right(self._firsts, index) - 1
        block, kept = self._block(number), index - self._firsts[number] + 1
        last = block.frames[kept - 1]
        ticks_before = self.frame(self._firsts[number] - 1).tick if number else 0
        self._open = FrameBlock(
            block.frames[:kept],
            [event for event in block.events if event.time < last.time],
            [(tick, change) for tick, change in block.inputs if tick < last.tick],
            block.digests[: DIGEST_BYTES * (last.tick - ticks_before)],
            files=block.files,
        )
        if number < len(self._starts):
            self._container.cut(self._starts[number])
        del self._starts[number:], self._firsts[number + 1 :]
        self._cached = self.newest = None
        self.summary.cut(index + 1, last.tick)

    def copy_to(self, stream: BinaryIO, result: Result | None = None) -> None:
        self._flush()
        self._container.copy_to(stream, *([(b"DONE", result)] if result else []))

    def check_whole(self) -> None:
        """Raises InputError if the frames, the ticks' digests and the result do not all reach as far."""
        last, digests = self.frame(len(self) - 1), sum(len(block.digests) for block in self.blocks())
        if digests != last.tick * DIGEST_BYTES or (self.result and self.result.time > last.time + self.head.dt / 2):
            raise self._container.damaged()

    def close(self, result: Result | None = None) -> None:
        if result is not None:
            self._flush()
            self._container.append(b"DONE", result)
        self._container.close()

    def _flush(self) -> None:
        if self._open != FrameBlock():
            self._starts.append(self._container.append(b"PART", self._open.deduplicated()))
            self._firsts.append(len(self))
            self._open = FrameBlock()

    def _block(self, number: int) -> FrameBlock:
        if number == len(self._starts):
            return self._open
        if self._cached is None or self._cached[0] != number:
            try:
                self._cached = (number, self._container.read(self._starts[number], FrameBlock).expanded())
            except IndexError:
                raise self._container.damaged() from None
        return self._cached[1]

    def _index(self, start: int) -> None:
        self._starts.append(start)
        block, scenery = self._block(len(self._starts) - 1), self.head.scenery
        shape = ([len(look.wheels) for look in scenery.robots] * 2, len(scenery.objects))
        for frame in block.frames:
            wheels = [len(robot.wheel_angles) for robot in frame.robots] + [len(r.wheel_slips) for r in frame.robots]
            if (wheels, len(frame.objects)) != shape or not wheels or not 0 <= frame.time < 1e9:
                raise self._container.damaged()
            self.summary.add_frame(frame)
        for tick, change in block.inputs:
            self.summary.add_input(tick, change)
        for event in block.events:
            self.summary.add_event(msgspec.structs.replace(event, robot=event.robot % len(scenery.robots)))
        self._firsts.append(len(self))
