"""What passes between a script and the simulation. It is kept off `Robot`, so that autocomplete hides it."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Protocol

from trundle._core.frame import Event
from trundle._core.geometry import Pose
from trundle._formats.robots.model import Model
from trundle._scripts.checks import words
from trundle._scripts.runtime.guards import script_frame
from trundle._scripts.waiting import Wait

if TYPE_CHECKING:  # they import the physics, which `import trundle` must not wait for
    from trundle._parts.actuators.base import Actuator
    from trundle._parts.channel import Channel

_MOST_IN_A_TICK = 1000


class Background(Protocol):
    """A navigator, which drives after the script's own turn."""

    def _tick(self) -> None: ...

    def stop(self) -> None: ...


@dataclass(kw_only=True)
class BaseConnection:
    """What every script has. A referee needs no more than this."""

    index: int  # of its robot; a referee's is the one after the last robot's
    events: list[Event]
    dt: float
    time_limit: float | None
    time: float = 0.0
    plots: dict[str, float] = field(default_factory=dict)
    finished: str | None = None  # the script's reason, once it has called finish()
    background: Background | None = None
    unawaited: list[Wait] = field(default_factory=list)
    thread: int = field(default_factory=threading.get_ident)  # the one that steps the run
    unfinished_line: str = ""
    notes: list[str] = field(default_factory=list)
    _noted: set[str] = field(default_factory=set)
    _told: tuple[float, int] = (0.0, 0)  # a time, and how many events it has had

    def stop(self) -> None:
        """Stops whatever it drives."""

    def start_afresh(self) -> None:
        """Forgets the commands of a program that another has replaced."""
        self.finished = None
        self.stop()

    def hide_state(self) -> None:
        """The script that set it has gone. The next one can still read it."""

    def write(self, text: str) -> None:
        *lines, self.unfinished_line = (self.unfinished_line + text).split("\n")
        for line in lines:
            self.tell("print", line)

    def end_line(self) -> None:
        """So that what was printed with no newline is not held back for ever."""
        if self.unfinished_line:
            self.tell("print", self.unfinished_line.strip("\r"))
            self.unfinished_line = ""

    def note(self, advice: str, topic: str = "", place: tuple[str, int] | None = None) -> None:
        """Prints advice once for each topic, with the file and the line that led to it."""
        if (topic or advice) in self._noted:
            return
        self._noted.add(topic or advice)
        if place is None and (frame := script_frame()):
            place = (frame.f_code.co_filename, frame.f_lineno)
        where = f"{PurePath(place[0]).name}:{place[1]}: " if place else ""
        self.notes.append(words(f"{where}note: {advice}"))
        self.tell("print", self.notes[-1])

    def tell(self, kind: Any, text: str = "") -> None:
        """A loop that prints for ever is cut short, so that its error is not buried."""
        self._told = (self.time, self._told[1] + 1 if self._told[0] == self.time else 1)
        if self._told[1] <= _MOST_IN_A_TICK or kind not in ("print", "state", "signal", "score"):
            self.events.append(Event(self.time, kind, self.index, words(text)))
        elif self._told[1] == _MOST_IN_A_TICK + 1:
            self.events.append(Event(self.time, "print", self.index, "(the rest of this tick's output is left out)"))


@dataclass(kw_only=True)
class Connection(BaseConnection):
    """The connection of a robot's controller."""

    model: Model
    sensors: "dict[str, list[Channel]]"  # by kind, in the model's order
    banks: dict[str, Callable[[], list[Any]]]  # each reads all of a kind
    actuators: "list[Actuator[Any]]"
    powers: Sequence[float]
    steering: float = 0.0  # a car's, in radians
    is_held: bool = False  # by the referee
    state: str = ""
    shown_state: str = ""  # the same, while the script that set it is running
    signal: str = ""
    signalled_at: float = -1.0
    estimate: Pose | None = None

    def stop(self) -> None:
        self.powers = (0.0,) * len(self.powers)
        for actuator in self.actuators:
            actuator.stop()

    def start_afresh(self) -> None:
        super().start_afresh()
        self.state, self.shown_state, self.steering = "", "", 0.0

    def hide_state(self) -> None:
        self.shown_state = ""
