"""Who won each match of a tournament, and the table that follows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trundle._core.result import Result
from trundle._core.side import Side
from trundle._runs.ranking import CRASHED, Merit, merit_in_match, ranks_of

Mark = Literal["win", "tie", "loss"]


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

    @property
    def merit(self) -> Merit:
        return (-self.points, -self.wins)


def marks_of(result: Result, sides: tuple[Side, Side]) -> tuple[Mark, Mark] | None:
    """None if what failed belongs to neither side: the referee, or a third robot."""
    if result.referee_failed or not result.robots:
        return None
    own, other = (merit_in_match(result, side) for side in sides)
    if result.outcome == "error":
        return forfeit(own == CRASHED, other == CRASHED) if CRASHED in (own, other) else None
    return ("tie", "tie") if own == other else forfeit(own > other, other > own)


def forfeit(first: bool, second: bool) -> tuple[Mark, Mark]:
    return ("loss" if first else "win", "loss" if second else "win")


def league_table(controllers: Sequence[str], matches: Iterable[Match]) -> list[Record]:
    """Returns each controller's record, sorted by points and then by wins."""
    records = {name: Record(name) for name in controllers}
    for match in matches:
        for name, mark in zip(match.controllers, match.marks or (), strict=False):
            records[name].wins += mark == "win"
            records[name].ties += mark == "tie"
            records[name].losses += mark == "loss"
    return sorted(records.values(), key=lambda record: record.merit)


def rows_of(table: list[Record], matches: Sequence[Match]) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows. A controller has no rank until all its matches are judged."""
    unjudged = [name for match in matches if match.marks is None for name in match.controllers]
    rows = [
        ["-" if r.controller in unjudged else str(rank), r.controller, *map(str, (r.points, r.wins, r.ties, r.losses))]
        for r, rank in zip(table, ranks_of([record.merit for record in table]), strict=True)
    ]
    headings = ["rank", "controller", "points", "wins", "ties", "losses"]
    if unjudged:
        return [*headings, "not judged"], [[*row, str(unjudged.count(row[1]))] for row in rows]
    return headings, rows
