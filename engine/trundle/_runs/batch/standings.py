"""Each controller's runs in a batch, and the table that ranks them."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field

from trundle._core.result import Result
from trundle._runs.ranking import RankBy, Tally, figure_text, rank_by_fault, ranks_of
from trundle._runs.workers.job import Job, JobResult

Runs = list[tuple[Job, JobResult]]

_Z = 1.959964  # for 95%


@dataclass
class Standing:
    """One controller in one world."""

    world: str
    controller: str
    runs: Runs
    unjudged: Runs = field(default_factory=list)  # those in which the referee failed
    rank_by: RankBy | None = None
    rank: int | None = None  # None until all its runs are judged, or one that breaks the referee would gain by it

    @property
    def results(self) -> list[Result]:
        return [run.result for _, run in self.runs]

    @property
    def tally(self) -> Tally:
        return Tally([run.attempt for _, run in self.runs], self.rank_by)

    @property
    def successes(self) -> int:
        return len(self.tally.successes)

    @property
    def errors(self) -> list[Result]:
        return [result for result in self.results if result.outcome == "error"]

    @property
    def interval(self) -> tuple[float, float]:
        """The Wilson score interval of the success rate. It is valid even at 0% and 100%."""
        count, successes = len(self.runs), self.successes
        middle = (successes + _Z**2 / 2) / (count + _Z**2)
        half = _Z / (count + _Z**2) * math.sqrt(successes * (count - successes) / count + _Z**2 / 4)
        return max(middle - half, 0.0), min(middle + half, 1.0)

    @property
    def time(self) -> float | None:
        """The median time of the successful runs."""
        times = [run.result.time for _, run in self.runs if run.attempt.succeeded]
        return statistics.median(times) if times else None

    @property
    def worst(self) -> tuple[Job, JobResult]:
        """Of equally bad runs, one with an error, since that has the most to say."""

        def badness(pair: tuple[Job, JobResult]) -> tuple[float, ...]:
            attempt = pair[1].attempt
            return (*Tally([attempt], self.rank_by).merit, attempt.outcome == "error")

        return max(self.runs or self.unjudged, key=badness)

    def cells(self) -> dict[str, str]:
        unjudged = {"not judged": str(len(self.unjudged))} if self.unjudged else {}
        if not self.runs:
            return {"success": "-", **unjudged}
        (low, high), tally, figures = self.interval, self.tally, {}
        if self.rank_by:
            heading = "median of successes" if tally.successes else "mean, with no success"
            figures[f"{self.rank_by[0]} ({heading})"] = "-" if tally.figure is None else f"{tally.figure:.4g}"
        return {
            **({} if tally.points is None else {"points": figure_text(round(tally.points, 2))}),
            "success": f"{self.successes}/{len(self.runs)} {self.successes / len(self.runs):4.0%}",
            "95% interval": f"{low:.0%} to {high:.0%}",
            "time": "-" if self.time is None else f"{self.time:.2f} s",
            **figures,
            "collisions": str(sum(robot.collisions for _, run in self.runs for robot in run.own_robots)),
            "errors": str(len(self.errors)),
            **unjudged,
        }


@dataclass
class Table:
    """A world's controllers, with the best first."""

    world: str
    standings: list[Standing]
    warning: str = ""

    def rows(self) -> tuple[list[str], list[list[str]]]:
        """Returns the headings too."""
        rows = [{"rank": str(s.rank or "-"), "controller": s.controller, **s.cells()} for s in self.standings]
        headings: list[str] = []
        for row in rows:
            for before, heading in zip([None, *row], row, strict=False):
                if heading not in headings:
                    headings.insert(headings.index(before) + 1 if before else 0, heading)
        headings.sort(key=lambda heading: heading == "not judged")
        return headings, [[row.get(heading, "-") for heading in headings] for row in rows]


def rank(runs: Iterable[tuple[Job, JobResult]]) -> list[Table]:
    grouped: dict[str, dict[str, Standing]] = {}
    for job, run in runs:
        standings = grouped.setdefault(job.world, {})
        standing = standings.setdefault(job.controller, Standing(job.world, job.controller, []))
        (standing.unjudged if run.result.referee_failed else standing.runs).append((job, run))
    return [_table_of(world, list(standings.values())) for world, standings in grouped.items()]


def _table_of(world: str, standings: list[Standing]) -> Table:
    runs = [run for standing in standings for _, run in standing.runs]
    rank_by = next((run.ranking for run in runs if run.ranking), None)
    warning = rank_by_fault(Tally([run.attempt for run in runs], rank_by))
    for standing in standings:
        standing.rank_by = None if warning else rank_by
    judged = [standing for standing in standings if not standing.unjudged]
    for standing, place in zip(judged, ranks_of([standing.tally.merit for standing in judged]), strict=True):
        standing.rank = place
    return Table(world, sorted(standings, key=lambda standing: standing.rank or math.inf), warning)
