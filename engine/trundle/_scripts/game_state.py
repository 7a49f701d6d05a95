"""What the rules have decided so far, and the calls that decide it."""

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from trundle._core.frame import Verdict
from trundle._core.geometry import Point
from trundle._scripts.checks import words

if TYPE_CHECKING:
    from trundle._physics.stage import Stage

_DEEPEST = 8  # lists within lists, in a metric


@dataclass
class GameState:
    """The verdicts and figures of a game. They are kept off `Game`, so that autocomplete hides them."""

    stage: "Stage"
    judged: Sequence[int]  # the robots under test
    verdict: Verdict | None = None
    own: dict[int, Verdict] = field(default_factory=dict)  # for each robot whose verdict is not simply the game's
    decided_at: dict[int, float] = field(default_factory=dict)  # when each of those was given
    metrics: dict[str, Any] = field(default_factory=dict)
    ranking: tuple[str, int] | None = None  # a metric, and 1 if less is better or -1 if more is
    score: str = ""
    reward: float = 0.0  # so far
    acted_at: float | None = None  # when the robots' scripts last ran
    points: dict[int, float] = field(default_factory=dict)  # for each robot that the rules have given any
    comments: dict[tuple[int | None, str], None] = field(default_factory=dict)  # in order, each with its robot
    landmarks: tuple[Point, ...] = ()


class Judgeable:
    """The verdicts that a whole game, or one robot, can be given. The first one stands."""

    __slots__ = ()

    def succeed(self, reason: str = "") -> None:
        """The outcome `success`."""
        self._decide(Verdict("success", words(reason) or "the referee says so"))

    def fail(self, reason: str = "") -> None:
        """The outcome `failure`."""
        self._decide(Verdict("failure", words(reason) or "the referee says so"))

    def time_out(self, reason: str = "") -> None:
        """The outcome `timeout`, which is no success."""
        self._decide(Verdict("timeout", words(reason) or "time ran out"))

    def end(self, reason: str = "") -> None:
        """The outcome `done`: there was nothing to win or lose. A batch counts it as a success."""
        self._decide(Verdict("done", words(reason) or "the referee says so"))

    def _decide(self, verdict: Verdict) -> None:
        raise NotImplementedError


def as_data(value: Any, depth: int = 0) -> Any:
    """A copy of a metric that JSON can hold."""
    try:
        value = value.tolist() if hasattr(value, "tolist") else value  # as numpy's and other libraries' numbers have
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
            return int(value)
        if isinstance(value, numbers.Real):
            return float(value) if math.isfinite(value) else None
        if isinstance(value, Mapping) and depth < _DEEPEST:
            return {words(key): as_data(item, depth + 1) for key, item in value.items()}
        if isinstance(value, list | tuple | set | frozenset) and depth < _DEEPEST:
            items = [as_data(item, depth + 1) for item in value]
            return items if isinstance(value, Sequence) else sorted(items, key=str)
        return words(value)
    except Exception:  # the referee's own class may be at fault
        return None
