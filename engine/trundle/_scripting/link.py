"""The wires between a script and the simulation, kept off `Robot` so that autocomplete shows only what is public."""

import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from trundle._frame import Event
from trundle._geometry import Pose
from trundle._scripting.checks import words
from trundle._scripting.waiting import Wait
from trundle._spec.model import Model

_MOST_IN_A_TICK = 1000


@dataclass
class Link:
    index: int
    model: Model
    events: list[Event]
    readers: dict[str, list[Callable[[], Any]]]  # by kind, in the model's order
    banks: dict[str, Callable[[], list[Any]]]  # each reads all of a kind
    powers: tuple[float, ...]
    roller: float = 0.0
    time: float = 0.0
    state: str = ""
    plots: dict[str, float] = field(default_factory=dict)
    finished: str | None = None  # the script's reason, once it has called finish()
    signal: str = ""
    signalled_at: float = -1.0
    estimate: Pose | None = None
    estimated_at: float | None = None
    background: Callable[[], None] | None = None  # the navigator's tick
    unawaited: list[Wait] = field(default_factory=list)
    thread: int = field(default_factory=threading.get_ident)  # the one that steps the run
    _noted: set[str] = field(default_factory=set)
    _unfinished_line: str = ""
    _told: tuple[float, int] = (0.0, 0)  # a time, and how many events it has had

    def stop(self) -> None:
        self.powers = (0.0,) * len(self.powers)
        self.roller = 0.0

    def write(self, text: str) -> None:
        *lines, self._unfinished_line = (self._unfinished_line + text).split("\n")
        for line in lines:
            self.tell("print", line)

    def end_line(self) -> None:
        """So that what was printed with no newline is not held back for ever."""
        if self._unfinished_line:
            self.tell("print", self._unfinished_line.strip("\r"))
            self._unfinished_line = ""

    def note(self, advice: str, topic: str = "") -> None:
        """Prints advice once for each topic, with the line of the script that led to it."""
        if (topic or advice) in self._noted:
            return
        self._noted.add(topic or advice)
        frame: Any = sys._getframe()
        while frame and "__refuse_awaitable__" not in frame.f_builtins:
            frame = frame.f_back
        place = f"{PurePath(frame.f_code.co_filename).name}:{frame.f_lineno}: " if frame else ""
        self.tell("print", f"{place}note: {advice}")

    def tell(self, kind: Any, text: str = "") -> None:
        """A loop that prints for ever is cut short, so that its error is not buried."""
        self._told = (self.time, self._told[1] + 1 if self._told[0] == self.time else 1)
        if self._told[1] <= _MOST_IN_A_TICK or kind not in ("print", "state", "signal"):
            self.events.append(Event(self.time, kind, self.index, words(text)))
        elif self._told[1] == _MOST_IN_A_TICK + 1:
            self.events.append(Event(self.time, "print", self.index, "(the rest of this tick's output is left out)"))
