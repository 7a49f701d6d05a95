"""What a recording's blocks hold. A field may be added, with a default; none may be renamed or removed."""

import os
from pathlib import PurePath

import msgspec
from msgspec import Struct

from trundle._core.frame import Drawing, Event, Frame, Scenery
from trundle._core.inputs import Input, Revise, ScriptSource
from trundle._runs.package import PackedRun

DIGEST_BYTES = 4
_SMALL = 8  # points; a drawing with more is stored once in a block, however many frames show it


class Header(Struct, frozen=True):
    package: PackedRun
    scenery: Scenery
    dt: float
    made_with: str  # versions and platform, to explain a run that does not verify
    subject: int | None = None  # the robot whose side was graded
    has_marks: bool = False  # from Trundle 0.3 on, it holds data files, and its result has points and comments


class FrameBlock(Struct):
    """Consecutive frames, with the events and inputs that led to them."""

    frames: list[Frame] = []
    events: list[Event] = []
    inputs: list[tuple[int, Input]] = []
    digests: bytearray = bytearray()  # the start of the run's digest after each tick
    shared: list[Drawing] = []
    uses: list[tuple[int, int, int, int]] = []  # frame, robot, place among its drawings, and which shared one
    files: list[tuple[int, str, bytes | None]] = []  # what each script has read; a later entry replaces an earlier

    def deduplicated(self) -> "FrameBlock":
        numbers: dict[int, int] = {}
        compact = msgspec.structs.replace(self, frames=[], shared=[], uses=[])
        for at, frame in enumerate(self.frames):
            robots = list(frame.robots)
            for robot, shown in enumerate(robots):
                for place, drawing in enumerate(shown.drawings):
                    if len(drawing.points) > _SMALL:
                        if numbers.setdefault(id(drawing), len(numbers)) == len(compact.shared):
                            compact.shared.append(drawing)
                        compact.uses.append((at, robot, place, numbers[id(drawing)]))
                if compact.uses and compact.uses[-1][:2] == (at, robot):
                    small = tuple(drawing for drawing in shown.drawings if len(drawing.points) <= _SMALL)
                    robots[robot] = msgspec.structs.replace(shown, drawings=small)
            compact.frames.append(msgspec.structs.replace(frame, robots=tuple(robots)))
        return compact

    def expanded(self) -> "FrameBlock":
        for at, robot, place, number in self.uses:
            shown = self.frames[at].robots[robot]
            drawings = (*shown.drawings[:place], self.shared[number], *shown.drawings[place:])
            msgspec.structs.force_setattr(shown, "drawings", drawings)
        return msgspec.structs.replace(self, shared=[], uses=[])


def without_folder(source: ScriptSource, folder: PurePath | None = None) -> ScriptSource:
    """Removes the folder from a script's paths, so that a shared recording does not reveal it."""
    path = PurePath(source.file)
    folder = path.parent if folder is None else folder
    helpers = {name: without_folder(helper, folder) for name, helper in source.helpers.items()}
    return ScriptSource(PurePath(os.path.relpath(path, folder)).as_posix(), source.text, helpers)


def shareable(change: Input) -> Input:
    return Revise(change.robot, without_folder(change.source)) if isinstance(change, Revise) else change
