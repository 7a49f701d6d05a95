"""What a script did in one tick."""

import zlib

from msgspec import Struct

from trundle._core.inputs import Input, ScriptSource


class Question(Struct, frozen=True):
    robot: int
    time: float  # it is about this robot's last tick that starts no later
    journal: list[tuple[int, Input]] = []


class Line(Struct, frozen=True):
    file: str  # as seen from the script's folder
    line: int


class Visit(Struct, frozen=True):
    """A statement that ran."""

    place: Line
    last_line: int
    count: int
    value: str = ""  # what it last assigned


class Explanation(Struct, frozen=True):
    time: float = 0.0
    lines: tuple[Line, ...] = ()  # in order, and last the one where it waits. Very many are cut in the middle.
    variables: dict[str, str] = {}
    commands: tuple[str, ...] = ()
    visits: tuple[Visit, ...] = ()  # each line once, in the order in which they first ran
    waits: Line | None = None
    powers: tuple[float, ...] = ()  # of the left and the right motors, from -1 to 1
    text_key: int = 0  # of the text that ran
    tick: int = 0  # of the run, once the explained one was over
    digest: bytes = b""  # likewise


def text_key_of(source: ScriptSource) -> int:
    return zlib.crc32("\0".join(part.text for part in (source, *source.helpers.values())).encode(errors="replace"))
