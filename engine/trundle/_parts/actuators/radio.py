"""A radio, which carries plain data to the other robots of a team."""

import bisect
import math
import pickle
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

from trundle._core.frame import Drawing
from trundle._formats.reading.tables import Fraction, Length, NonNegative
from trundle._formats.robots.model import ActuatorTable
from trundle._parts.actuators.base import METAL, SLACK, Actuator

MOST_WAITING = 1000  # messages; beyond this the oldest are lost
_SHOWN = 0.1  # seconds for which a message is drawn
_AGENT_NUMBERS = 7


class RadioTable(ActuatorTable, frozen=True, kw_only=True):
    kind: ClassVar[str] = "radio"
    example: ClassVar[str] = "range = 10.0"
    range: Length | None = None
    jitter: NonNegative = 0.0
    dropout: Fraction = 0.0


class Radio(Actuator[RadioTable]):
    """A message never arrives in the tick in which it was sent, so the order of the robots does not matter."""

    table_type = RadioTable
    flaws = ("jitter", "dropout")
    typical = {"delay": 0.02, "jitter": 0.01, "dropout": 0.02}

    def prepare(self) -> None:
        self._inbox: list[tuple[float, Any]] = []  # each with the time of its arrival, the earliest first
        self._sent = self._received = 0
        self._sent_at, self._latest = -math.inf, ""

    @cached_property
    def _mates(self) -> list["Radio"]:
        robots = self.stage.world.robots
        radios = (part for part in self.stage.parts if isinstance(part, Radio) and part is not self)
        return [radio for radio in radios if robots[radio.chassis.index].team == robots[self.chassis.index].team]

    def send(self, message: Any) -> None:
        """`message` must be a copy that no script holds."""
        table, now = self.table, self.stage.time
        self._sent, self._sent_at = self._sent + 1, now
        for mate in self._mates:
            if table.range is not None and self.chassis.pose.distance_to(mate.chassis.pose) > table.range:
                continue
            if table.dropout and self.random.random() < table.dropout:
                continue
            late = table.delay + (self.random.uniform(-table.jitter, table.jitter) if table.jitter else 0.0)
            bisect.insort(mate._inbox, (now + max(late, self.stage.dt) - SLACK, message), key=_arrival)
            del mate._inbox[:-MOST_WAITING]

    def receive(self) -> list[Any]:
        if not self._inbox:
            return []
        count = bisect.bisect(self._inbox, self.stage.time, key=_arrival)
        # It is plain data, of which this is the quickest deep copy.
        messages = [pickle.loads(pickle.dumps(message)) for _, message in self._inbox[:count]]
        del self._inbox[:count]
        if messages:
            self._received, self._latest = self._received + count, f"{messages[-1]!r:.200}"
        return messages

    def obey(self, keys: float | None) -> None:
        """Nothing that holds a robot still silences it."""

    def by_agent(self, action: float) -> None:
        """The agent sends its number, unless that is 0."""
        if action:
            self.send(action)

    def numbers(self) -> Sequence[float]:
        """How many messages have come, and the first numbers in the latest."""
        messages = self.receive()
        return (len(messages), *[*_numbers_in(messages[-1:]), *[0.0] * _AGENT_NUMBERS][:_AGENT_NUMBERS])

    def nominal(self) -> dict[str, Any]:
        return {"range": self.table.range or math.inf}

    def describe(self) -> str:
        latest = re.sub(r"(\.\d\d)\d+", r"\1", self._latest)[:60]
        return f"{self._sent} out, {self._received} in  {latest}".strip()

    def drawings(self) -> tuple[Drawing, ...]:
        """An aerial, with a ring that spreads from it after each message."""
        size, age = self.chassis.model.radius / 12, (self.stage.time - self._sent_at) / _SHOWN
        aerial = Drawing("disc", (self.mount.position,), METAL, size)
        return (aerial, Drawing("circle", aerial.points, "#fabc46", size * (2 + 2 * age))) if age < 1 else (aerial,)


def _arrival(entry: tuple[float, Any]) -> float:
    return entry[0]


def _numbers_in(message: Any) -> list[float]:
    if isinstance(message, int | float):
        return [float(message) if abs(message) < 1e300 else 0.0]
    items = message.values() if isinstance(message, dict) else message if isinstance(message, list | tuple) else ()
    return [number for item in items for number in _numbers_in(item)]
