"""Who did better. Batches, tournaments, tuning, the strip of seeds and personal bests all ask here.

Points count most, then the outcome, and then the metric that the rules rank by, or else the time.
"""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from trundle._core.errors import suggest
from trundle._core.frame import Outcome
from trundle._core.result import Result
from trundle._core.side import Side, best_outcome

Merit = tuple[float, ...]  # lower is better
RankBy = tuple[str, int]  # a metric, and 1 if less is better or -1 if more is

CRASHED: Merit = (math.inf,)  # in a match
_IN_A_MATCH = {"success": 0, "done": 1, "timeout": 1, "failure": 2, "error": 3}


class Attempt(NamedTuple):
    """How one side did in one run."""

    outcome: Outcome
    time: float  # the whole time limit, if its scripts quit early
    points: float | None = None
    metrics: dict[str, Any] = {}

    @property
    def succeeded(self) -> bool:
        return self.outcome in ("success", "done")

    @property
    def has_loaded(self) -> bool:
        return self.outcome != "error" or self.time > 0

    def figure(self, metric: str) -> float | None:
        """A metric, if it is a number, or a list that ends in one. A referee may put anything there."""
        value = self.metrics.get(metric)
        value = value[-1] if isinstance(value, list) and value else value
        return value if isinstance(value, int | float) else None


def attempt_of(result: Result, side: Side) -> Attempt:
    """One side's part in the result of a whole run."""
    robots = [result.robots[robot] for robot in side.robots if robot < len(result.robots)]
    outcomes = [robot.outcome for robot in robots if robot.outcome]
    outcome = best_outcome(outcomes, is_game_lost=result.outcome == "failure") if outcomes else result.outcome
    own = [robot.points for robot in robots if robot.points is not None]
    return Attempt(
        outcome, result.time, sum(own) if own else result.points if 0 in side.robots else None, result.metrics
    )


class Tally(NamedTuple):
    """One side's attempts, on one seed or on many."""

    attempts: Sequence[Attempt]
    rank_by: RankBy | None = None

    @property
    def successes(self) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.succeeded]

    @property
    def points(self) -> float | None:
        """The mean over all attempts. None if none was given any."""
        given = [attempt.points for attempt in self.attempts if attempt.points is not None]
        return statistics.mean([*given, *[0] * (len(self.attempts) - len(given))]) if given else None

    @property
    def figure(self) -> float | None:
        """What it is ranked by: the median of its successes, or if it has none, the mean of all its attempts."""
        if self.rank_by is None:
            return None
        metric, sign = self.rank_by
        if self.successes:
            return _median(attempt.figure(metric) for attempt in self.successes)
        # Where less is better, a crash must not pay.
        values = [None if sign > 0 and each.outcome == "error" else each.figure(metric) for each in self.attempts]
        if all(value is None for value in values) or (sign > 0 and None in values):
            return None
        return statistics.mean(value or 0 for value in values)

    @property
    def merit(self) -> Merit:
        if not any(attempt.has_loaded for attempt in self.attempts):
            return (math.inf, 0, math.inf)
        if self.rank_by:
            cost = None if self.figure is None else self.figure * self.rank_by[1]
        else:
            cost = _median(attempt.time for attempt in self.successes)
        # Rounded, so that 0.1 + 0.2 points are as good as 0.3.
        figures = (-(self.points or 0), -len(self.successes) / len(self.attempts), math.inf if cost is None else cost)
        return tuple(float(f"{figure:.12g}") for figure in figures)


def ranks_of(merits: Sequence[Merit]) -> list[int]:
    """Counted from 1. Equals share a rank."""
    first_at: dict[Merit, int] = {}
    for place, merit in enumerate(sorted(merits), 1):
        first_at.setdefault(merit, place)
    return [first_at[merit] for merit in merits]


def merit_in_match(result: Result, side: Side) -> Merit:
    """A script that fails loses. Then the winner that the rules name decides, then the outcome, then the points."""
    robots, attempt = [result.robots[robot] for robot in side.robots], attempt_of(result, side)
    if any(robot.outcome == "error" for robot in robots):
        return CRASHED
    winner = result.metrics.get("winner")
    has_won = winner is not None and winner in (side.team, *(robot.name for robot in robots))
    return (-has_won, _IN_A_MATCH[attempt.outcome], -round(sum(robot.points or 0 for robot in robots), 9))


def rank_by_fault(tally: Tally) -> str:
    """Why these attempts cannot be ranked by the metric that the rules name. Empty if they can."""
    attempts = [attempt for attempt in tally.attempts if attempt.outcome != "error"]
    if tally.rank_by is None or not attempts:
        return ""
    metric = tally.rank_by[0]
    if any(attempt.figure(metric) is not None for attempt in tally.attempts):
        return ""
    values = [attempt.metrics[metric] for attempt in attempts if metric in attempt.metrics]
    if not values:
        known = dict.fromkeys(name for attempt in attempts for name in attempt.metrics)
        advice = suggest(metric, known) if known else f"Set game.metrics['{metric}'] in the referee."
        return f"the referee ranks by '{metric}', but no run has that metric, so the time is used. {advice}"
    if wrong := [value for value in values if value not in (None, [])]:
        return f"the referee ranks by '{metric}', which is {wrong[0]!r:.40}, so the time is used. Make it a number."
    return ""


def points_text(points: float) -> str:
    return f"{figure_text(points)} point{'s' * (points != 1)}"


def figure_text(figure: float | None) -> str:
    """With no exponent, and with enough digits for a mark."""
    return "-" if figure is None else f"{round(figure, 4) + 0.0:.4f}".rstrip("0").rstrip(".")


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None
