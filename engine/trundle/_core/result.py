"""How a run ended. Its fields are those of `--json`."""

from typing import Any

from msgspec import Struct

from trundle._core.frame import Outcome


class RobotResult(Struct, frozen=True):
    name: str
    x: float
    y: float
    heading: float
    distance: float
    collisions: int
    outcome: Outcome | None = None  # its own; None if the referee failed, and in what Trundle 0.1 stored
    points: float | None = None  # None if the rules gave none to any robot


class ObjectResult(Struct, frozen=True):
    kind: str
    color: str | None
    x: float
    y: float


class Result(Struct, frozen=True, kw_only=True):
    world: str
    seed: int
    outcome: Outcome
    reason: str
    time: float
    wall_time: float = 0.0
    digest: str
    metrics: dict[str, Any]
    robots: tuple[RobotResult, ...]
    objects: tuple[ObjectResult, ...]
    helped: tuple[str, ...] = ()  # how a person took part: drag, keyboard, serial or edit
    referee_failed: bool = False  # then it is no mark of any robot's
    points: float | None = None  # of the side that -c drives
    comments: tuple[str, ...] = ()  # the referee's, for that side
