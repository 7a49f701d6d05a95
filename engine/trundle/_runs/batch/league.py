"""Who won each match of a tournament, and the table that follows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trundle._core.result import Result

Mark = Literal["win", "tie", "loss"]
Sides = tuple[list[int], list[int]]  # the robots of each

_MERIT = {"success": 2, "done": 1, "timeout": 1, "failure": 0}


class Match(NamedTuple):
    controllers: tuple[str, str]
    result: Result
    marks: tuple[Mark, Mark] | None  # None if it was not judged


@dataclass
class Record:
    controller: str
    wins: int = 0
    ties: int = 0
    losses: int = 0

    @property
    def points(self) -> int:
        return 2 * self.wins + self.ties


def marks_of(result: Result, sides: Sides) -> tuple[Mark, Mark] | None:
    """A script that fails loses. None if what failed belongs to neither side: the referee, or a third robot."""
    if result.referee_failed or not result.robots:
        return None
    if result.outcome == "error":
        first, second = (any(result.robots[robot].outcome == "error" for robot in side) for side in sides)
        return forfeit(first, second) if first or second else None
    own, other = (_merit(result, side) for side in sides)
    return ("tie", "tie") if own == other else forfeit(own < other, other < own)


def forfeit(first: bool, second: bool) -> tuple[Mark, Mark]:
    return ("loss" if first else "win", "loss" if second else "win")


def _merit(result: Result, side: Sequence[int]) -> tuple[int, int]:
    """In a goal rush, both sides may succeed, and the goals decide."""
    goals = result.metrics.get("goals_by_robot")
    has_goals = isinstance(goals, list) and len(goals) == len(result.robots) and all(type(n) is int for n in goals)
    best = max(_MERIT[result.robots[robot].outcome or "done"] for robot in side)
    return best, sum(result.metrics["goals_by_robot"][robot] for robot in side) if has_goals else 0


def league_table(controllers: Sequence[str], matches: Iterable[Match]) -> list[Record]:
    """Returns each controller's record, sorted by points and then by wins."""
    records = {name: Record(name) for name in controllers}
    for match in matches:
        for name, mark in zip(match.controllers, match.marks or (), strict=False):
            records[name].wins += mark == "win"
            records[name].ties += mark == "tie"
            records[name].losses += mark == "loss"
    return sorted(records.values(), key=lambda record: (-record.points, -record.wins))


def rows_of(table: list[Record], matches: Sequence[Match]) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows. Equals share a rank."""
    standing = [(record.points, record.wins) for record in table]
    rows = [
        [str(standing.index(own) + 1), r.controller, *map(str, (r.points, r.wins, r.ties, r.losses))]
        for r, own in zip(table, standing, strict=True)
    ]
    headings = ["rank", "controller", "points", "wins", "ties", "losses"]
    if unjudged := [name for match in matches if match.marks is None for name in match.controllers]:
        return [*headings, "not judged"], [[*row, str(unjudged.count(row[1]))] for row in rows]
    return headings, rows
