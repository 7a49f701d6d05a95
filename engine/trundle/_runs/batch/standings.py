"""Ranks controllers by the results of their runs."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field

from trundle._core.result import Result
from trundle._runs.workers.job import Job, JobResult

_Z = 1.959964  # for 95%


def succeeded(result: Result) -> bool:
    return result.outcome in ("success", "done")


def figure(result: Result, metric: str) -> float | None:
    """A metric, if it is a number. A referee may put anything there."""
    return value if isinstance(value := result.metrics.get(metric), int | float) else None


@dataclass(frozen=True)
class Standing:
    """One controller in one world."""

    world: str
    controller: str
    runs: list[tuple[Job, JobResult]]
    unjudged: list[tuple[Job, JobResult]] = field(default_factory=list)

    @property
    def results(self) -> list[Result]:
        return [run.result for _, run in self.runs]

    @property
    def successes(self) -> int:
        return sum(map(succeeded, self.results))

    @property
    def interval(self) -> tuple[float, float]:
        """The Wilson score interval of the success rate. It is valid even at 0% and 100%."""
        count = len(self.runs)
        middle = (self.successes + _Z**2 / 2) / (count + _Z**2)
        half = _Z / (count + _Z**2) * math.sqrt(self.successes * (count - self.successes) / count + _Z**2 / 4)
        return max(middle - half, 0.0), min(middle + half, 1.0)

    @property
    def time(self) -> float | None:
        """The median time of the successful runs."""
        times = [result.time for result in self.results if succeeded(result)]
        return statistics.median(times) if times else None

    @property
    def goals(self) -> float | None:
        """The mean number of goals, or None if the task does not count goals."""
        counts = [figure(result, "goals") for result in self.results]
        return statistics.mean(count or 0 for count in counts) if any(count is not None for count in counts) else None

    @property
    def ranking(self) -> tuple[str, int] | None:
        return next((run.ranking for _, run in self.runs if run.ranking), None)

    def median_of(self, metric: str) -> float | None:
        """Over the successful runs that have it."""
        values = [value for run in self.results if succeeded(run) and (value := figure(run, metric)) is not None]
        return statistics.median(values) if values else None

    @property
    def merit(self) -> tuple[float, ...]:
        """The sort key; lower is better. Goals count most, and a run that quit early is given the full time."""
        if not self.runs:
            return (math.inf,)
        rate = self.successes / len(self.runs)
        if ranking := self.ranking:
            median = self.median_of(ranking[0])
            return (0.0, -rate, math.inf if median is None else median * ranking[1])
        if self.goals is not None:
            return (-self.goals, -rate)
        times = [run.ranked_time or run.result.time for _, run in self.runs if succeeded(run.result)]
        return (0.0, -rate, statistics.median(times) if times else math.inf)

    def cells(self) -> dict[str, str]:
        unjudged = {"not judged": str(len(self.unjudged))} if self.unjudged else {}
        if not self.runs:
            return {"success": "-", **unjudged}
        low, high = self.interval
        medians = {self.ranking[0]: self.median_of(self.ranking[0])} if self.ranking else {}
        return {
            "success": f"{self.successes}/{len(self.runs)} {self.successes / len(self.runs):4.0%}",
            "95% interval": f"{low:.0%} to {high:.0%}",
            "time": "-" if self.time is None else f"{self.time:.2f} s",
            **({} if self.goals is None else {"goals": f"{self.goals:.1f}"}),
            **{metric: "-" if median is None else f"{median:.4g}" for metric, median in medians.items()},
            "collisions": str(sum(result.robots[0].collisions for result in self.results if result.robots)),
            "errors": str(sum(result.outcome == "error" for result in self.results)),
            **unjudged,
        }


def rank(runs: Iterable[tuple[Job, JobResult]]) -> dict[str, list[Standing]]:
    """For each world, its controllers with the best first. A run whose referee failed counts for nothing."""
    grouped: dict[str, dict[str, Standing]] = {}
    for job, run in runs:
        standings = grouped.setdefault(job.world, {})
        standing = standings.setdefault(job.controller, Standing(job.world, job.controller, []))
        (standing.unjudged if run.result.referee_failed else standing.runs).append((job, run))
    return {world: sorted(standings.values(), key=lambda entry: entry.merit) for world, standings in grouped.items()}


def table_of(standings: list[Standing]) -> tuple[list[str], list[list[str]]]:
    """Returns the headings and the rows of a ranking table."""
    rows = [{"rank": str(n), "controller": entry.controller, **entry.cells()} for n, entry in enumerate(standings, 1)]
    headings = list({heading: None for row in (max(rows, key=len), *rows) for heading in row})
    return headings, [[row.get(heading, "-") for heading in headings] for row in rows]
