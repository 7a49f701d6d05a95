"""The wires between a script and the simulation, kept off `Robot` so that autocomplete shows only what is public."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from trundle._frame import Event
from trundle._geometry import Pose
from trundle._scripting.waiting import Wait
from trundle._spec.model import Model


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

    def stop(self) -> None:
        self.powers = (0.0,) * len(self.powers)
        self.roller = 0.0

    def tell(self, kind: Any, text: str = "") -> None:
        self.events.append(Event(self.time, kind, self.index, text))
