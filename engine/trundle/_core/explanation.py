"""What a script did in one tick."""

from msgspec import Struct

from trundle._core.inputs import Input


class Question(Struct, frozen=True):
    robot: int
    time: float  # it is about this robot's last tick that starts no later
    journal: list[tuple[int, Input]] = []


class Line(Struct, frozen=True):
    file: str  # as seen from the script's folder
    line: int


class Visit(Struct, frozen=True):
    """A line that ran."""

    place: Line
    count: int
    value: str = ""  # what it last assigned


class Explanation(Struct, frozen=True):
    time: float = 0.0
    lines: tuple[Line, ...] = ()  # in order, and last the one where it waits. Very many are cut in the middle.
    variables: dict[str, str] = {}
    commands: tuple[str, ...] = ()
    visits: tuple[Visit, ...] = ()  # each line once, in the order in which they first ran
    waits: Line | None = None
    tick: int = 0  # of the run, once the explained one was over
    digest: bytes = b""  # likewise
