"""`trundle tune`."""

import json
import math
import statistics
import sys
from pathlib import Path

from trundle._cli.terminal import print_table, progress_bar
from trundle._core.errors import InputError, printable
from trundle._editing.draft import Draft
from trundle._editing.write_back import write_back
from trundle._runs.batch.standings import Standing
from trundle._runs.batch.tuning import POINTS, Search, Values
from trundle._runs.workers.pools import Pool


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
) -> None:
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
    if write:
        names = ", ".join(map(str, _write(search, best)))
        print(f"Wrote {names}" if names else "The defaults are the best found, so nothing was written.", file=stream)
    elif best != search.defaults:
        print("To keep them, run this again with --write.", file=stream)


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


def _write(search: Search, best: Values) -> list[Path]:
    written = write_back(search.params, best)
    draft = Draft(search.path)
    draft.change(search.world_text({name: value for name, value in best.items() if value != search.defaults[name]}))
    if draft.is_changed:
        written.append(draft.save())
    return written
