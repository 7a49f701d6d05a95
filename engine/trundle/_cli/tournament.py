"""`trundle tournament`."""

import dataclasses
import itertools
import json
import sys
from pathlib import Path

from trundle._cli.batch import run_batch
from trundle._cli.html import ZIP_ADVICE, command_html, is_zipped, page_html, table_html, text_html
from trundle._cli.options import as_arguments, check_not_inputs
from trundle._cli.outputs import write_or_warn
from trundle._cli.planning import Plan
from trundle._cli.terminal import print_table
from trundle._core.errors import InputError, printable
from trundle._core.side import Side
from trundle._loading.world import load_world
from trundle._runs.batch.league import Match, Record, forfeit, league_table, marks_of, rows_of
from trundle._runs.setup import RunSetup, sides_of
from trundle._runs.workers.job import Job, JobResult
from trundle._runs.workers.pools import Pool


def run_tournament(plan: Plan, pool: Pool, results: Path | None, as_json: bool, html: Path | None) -> bool:
    """Returns whether every match was judged."""
    setup = plan.setup
    refusals = {name: plan.job_for(setup.world, name).refusal for name in plan.submissions}
    sides = sides_of(load_world(setup.world, setup.seed))
    if len(refusals) < 2:
        raise InputError("a tournament needs two or more different controllers. Name each with -c, or their folder.")
    check_not_inputs(plan.inputs, results, html)
    pairs = [plan.job_for(setup.world, first, second) for first, second in itertools.permutations(refusals, 2)]
    runs = run_batch(plan.on_each_seed(pairs), pool, results)
    matches = [_match(job, run, sides, refusals) for job, run in runs]
    table = league_table(list(refusals), matches)
    if html:
        write_or_warn(html, _page(setup, table, matches))
    if as_json:
        print(json.dumps(list(map(dataclasses.asdict, table))))
    print_table(setup.world, *rows_of(table, matches), stderr=as_json)
    faults = {match.result.reason: match for match in matches[::-1] if match.result.outcome == "error"}
    for reason, match in itertools.islice(reversed(faults.items()), len(refusals) + 5):
        print(printable(f"{' against '.join(match.controllers)}, seed {match.result.seed}: {reason}"), file=sys.stderr)
    if unjudged := sum(match.marks is None for match in matches):
        advice = "They count for nobody, so the table is not final. Mend what is reported above, and run this again."
        print(f"{unjudged} of {len(matches)} matches were not judged. {advice}", file=sys.stderr)
    return not unjudged


def _match(job: Job, run: JobResult, sides: tuple[Side, Side], refusals: dict[str, str]) -> Match:
    names = (job.controller, job.rival)
    marks = forfeit(*(bool(refusals[name]) for name in names)) if job.refusal else marks_of(run.result, sides)
    return Match(names, run.result, marks)


def _page(setup: RunSetup, table: list[Record], matches: list[Match]) -> str:
    parts = ["<p>A win is 2 points and a tie is 1. Each command opens its match in the window.</p>"]
    parts += [ZIP_ADVICE] * any(is_zipped(record.controller) for record in table)
    parts += [f"<h2>{text_html(setup.world)}</h2>", table_html(*rows_of(table, matches))]
    pairings: dict[frozenset[str], list[Match]] = {}
    for match in sorted(matches, key=lambda match: match.result.seed):
        pairings.setdefault(frozenset(match.controllers), []).append(match)
    for names in itertools.combinations((record.controller for record in table), 2):
        played = pairings[frozenset(names)]
        wins = {record.controller: record.wins for record in league_table(names, played)}
        title = text_html(f"{names[0]} {wins[names[0]]} : {wins[names[1]]} {names[1]}")
        rows = "".join(_row(setup, match) for match in played)
        heading = "<tr><th>seed</th><th>winner</th><th>time</th><th>how</th></tr>"
        parts.append(f"<details><summary>{title}</summary><table>{heading}{rows}</table></details>")
    return page_html("Trundle tournament", parts)


def _row(setup: RunSetup, match: Match) -> str:
    (first, second), result, marks = match
    if marks is None or "win" not in marks:
        winner = {None: "not judged", ("tie", "tie"): "a tie"}.get(marks, "both lose")
    else:
        winner = match.controllers[marks.index("win")]
    words = ["play", setup.world, "-c", first, "--rival", second, "--seed", str(result.seed), *as_arguments(setup)]
    cells = (
        str(result.seed),
        text_html(winner),
        f"{result.time:.1f} s",
        text_html(result.reason) + command_html(words),
    )
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
