"""`trundle tune`."""

import json
import math
import statistics
import sys
from typing import TextIO

from trundle._cli.options import as_arguments, command_line
from trundle._cli.terminal import print_table, progress_bar
from trundle._core.errors import InputError, printable
from trundle._runs.batch.standings import Standing
from trundle._runs.batch.tuning import POINTS, Search
from trundle._runs.workers.pools import Pool
from trundle._runs.write_back import Written


def parse_ranges(texts: list[str]) -> dict[str, tuple[float, float]]:
    ranges = {}
    for text in texts:
        name, _, span = text.partition("=")
        try:
            low, high = map(float, span.split(":"))
        except ValueError:
            low = high = math.nan
        if "." not in name or not -math.inf < low < high < math.inf:
            raise InputError(f"--vary {text}: write PART.KEY=LOW:HIGH, such as --vary reflectance.height=0.01:0.03.")
        ranges[name] = (low, high)
    return ranges


def run_tuning(
    search: Search, pool: Pool, seeds: list[int], unseen: list[int], trials: int, write: bool, as_json: bool
) -> bool:
    """Returns False if it was asked to write, and no run succeeded."""
    if set(seeds) & set(unseen):
        raise InputError("--test-seeds must be other seeds than --seeds, or the test would prove nothing.")
    with progress_bar(trials + 1) as advance:
        best = search.best(pool, seeds, trials, advance)
        before, after = search.measure(pool, [search.defaults, best], unseen)
    ranked = [search.rank_by[0]] if search.rank_by else []
    figures = [_figures(standing, ranked) for standing in (before, after)]
    if as_json:
        attempts = [*before.tally.attempts, *after.tally.attempts]
        numbers = list({name: None for each in attempts for name in each.metrics if each.figure(name) is not None})
        defaults, tuned = (
            _figures(standing, numbers) | main | {"values": values}
            for standing, main, values in zip((before, after), figures, (search.defaults, best), strict=True)
        )
        print(json.dumps({"seeds": seeds, "test_seeds": unseen, "trials": trials, "defaults": defaults, "best": tuned}))
    headings = ["name", "default", "best"]
    rows = [[name, _shown(search.defaults[name]), _shown(best[name])] for name in best]
    print_table("Values", headings, rows, stderr=as_json)
    rows = [[name, *(_shown(column.get(name)) for column in figures)] for name in {**figures[0], **figures[1]}]
    print_table(f"On seeds that were not tuned on ({len(unseen)})", headings, rows, stderr=as_json)
    stream = sys.stderr if as_json else sys.stdout
    if search.warning:
        print(printable(f"warning: {search.warning}"), file=sys.stderr)
    elif ranked and not before.successes and not after.successes:
        print(printable(f"No run succeeded, so '{ranked[0]}' is the mean of them all."), file=stream)
    if after.successes < before.successes and search.merit_of(after) > search.merit_of(before):
        print("The best values fail more often on these seeds. Tune on more --seeds for steadier ones.", file=stream)
    if errors := [*after.errors, *before.errors]:
        print(printable(f"warning: a run failed, on seed {errors[0].seed}: {errors[0].reason}"), file=sys.stderr)
    is_better = search.merit_of(after)[:-1] < search.merit_of(before)[:-1]  # getting nearer to the goal is no result
    if is_better and write:
        _print_written(search.write(best), unseen[0], stream)
    elif is_better:
        print("To keep them, run this again with --write.", file=stream)
    elif not before.successes and not after.successes and before.tally.points is None and not ranked:
        advice = "Mend that error." if errors else "Widen the ranges, or give it more --time or --trials."
        print(f"No run succeeded on these seeds{', so nothing was written' * write}. {advice}", file=stream)
        return not write
    else:
        finding = "The defaults are the best found" if best == search.defaults else "The defaults do as well here"
        print(f"{finding}{', so nothing was written' * write}.", file=stream)
    return True


def _print_written(written: Written, seed: int, stream: TextIO) -> None:
    for file in written.files:
        print(printable(f"Wrote {file}"), file=stream)
    setup = written.setup
    script = setup.chosen.get(0, setup.controller)
    words = ["run", setup.world, *(["-c", script] if script else []), "--seed", str(seed), *as_arguments(setup)]
    print(printable(f"To see one of those runs: {command_line(words)}"), file=stream)


def _figures(standing: Standing, metrics: list[str]) -> dict[str, float | None]:
    """A metric's is its mean over the successes, or with none, over all the runs."""
    tally = standing.tally
    figures = {"success_rate": standing.successes / len(standing.runs), "time": standing.time}
    if tally.points is not None:
        figures[POINTS] = tally.points
    for metric in metrics:
        values = [value for each in tally.successes or tally.attempts if (value := each.figure(metric)) is not None]
        figures[metric] = statistics.mean(values) if values else None
    return figures


def _shown(value: object) -> str:
    return "-" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
