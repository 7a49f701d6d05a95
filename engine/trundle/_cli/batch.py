"""`trundle batch`."""

import hashlib
import itertools
import json
import os
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import msgspec

from trundle._cli.options import as_arguments, check_not_inputs
from trundle._cli.outputs import miss, print_written, write_or_warn
from trundle._cli.planning import Plan
from trundle._cli.sheets import gradebook_csv, runs_csv
from trundle._cli.terminal import print_table, progress_bar
from trundle._core.errors import InputError, printable
from trundle._core.version import VERSION
from trundle._files.output import make_folder
from trundle._runs.batch.marks import notes_on, with_zeroes
from trundle._runs.batch.results_file import ResultsFile
from trundle._runs.batch.standings import Runs, Table, rank
from trundle._runs.workers.job import Job
from trundle._runs.workers.pools import ClusterPool, Pool

_MOST_TOLD = 5
_CSV_EVERY = 2.0  # seconds


@dataclass(frozen=True)
class Outputs:
    as_json: bool = False
    csv: Path | None = None
    html: Path | None = None
    results: Path | None = None
    gradebook: Path | None = None
    feedback: Path | None = None


def grade(plan: Plan, worlds: list[str], pool: Pool, outputs: Outputs) -> bool:
    """Returns whether every run was judged."""
    if not worlds:
        raise InputError("name a world to run the scripts in, as in: trundle batch obstacles -c mine.py")
    plan.private = list(filter(None, (outputs.csv, outputs.html, outputs.results, outputs.gradebook)))
    jobs = plan.on_each_seed(
        [plan.job_for(world, name) for world in dict.fromkeys(worlds) for name in plan.submissions]
    )
    check_not_inputs(plan.inputs, outputs.csv, outputs.html, outputs.results, outputs.gradebook)
    if outputs.gradebook and outputs.gradebook.suffix.lower() in (".xlsx", ".xls", ".ods", ".numbers"):
        raise InputError("a gradebook is CSV, which any spreadsheet opens. End its name in .csv.", outputs.gradebook)
    if (outputs.gradebook or outputs.feedback) and not any(job.refusal or job.package.sources[0] for job in jobs):
        raise InputError("there is nothing to mark. Name the class's folder or zip with -c.")
    if outputs.feedback:
        make_folder(outputs.feedback)
    runs = with_zeroes(run_batch(jobs, pool, outputs.results, outputs.csv))
    tables = rank(runs)
    if outputs.csv:
        write_or_warn(outputs.csv, runs_csv(runs))
    if outputs.gradebook:
        write_or_warn(outputs.gradebook, gradebook_csv(tables, plan.submissions))
    if outputs.html:
        from trundle._cli.batch_report import report_html

        write_or_warn(outputs.html, report_html(tables, plan.submissions, as_arguments(plan.setup)))
    if outputs.as_json:
        print(json.dumps([{**msgspec.to_builtins(run.result), "controller": job.controller} for job, run in runs]))
    _print_tables(tables, plan, outputs.as_json)
    is_whole = _report_trouble(runs)
    if outputs.feedback:
        from trundle._cli.feedback import write_feedback

        write_feedback(outputs.feedback, tables, plan.submissions, pool)
    print_written(outputs.gradebook, outputs.feedback, stderr=outputs.as_json)
    return is_whole


def run_batch(jobs: list[Job], pool: Pool, results: Path | None, table: Path | None = None) -> Runs:
    """With no `results`, they are kept in a hidden file only until the batch is complete."""
    keys = [job.key for job in jobs]
    folder = Path() if os.access(".", os.W_OK) else Path(tempfile.gettempdir())
    name = hashlib.blake2b("".join(keys).encode(), digest_size=6).hexdigest()
    path = results or folder / f".trundle-batch-{name}.jsonl"
    with closing(ResultsFile(path)) as results_file:
        stored = (results_file.reusable(key, job) for job, key in zip(jobs, keys, strict=True))
        done = {index: run for index, run in enumerate(stored) if run}

        def so_far() -> Runs:
            runs = [(jobs[index], done[index]) for index in sorted(done)]
            if table:
                write_or_warn(table, runs_csv(runs))
            return runs

        waiting = [index for index in range(len(jobs)) if index not in done]
        if done:
            print(f"Resuming: {len(done)} of {len(jobs)} runs are already done.", file=sys.stderr)
        if others := {results_file.versions[keys[index]] for index in done} - {VERSION}:
            advice = "To run them again with this one, give --results a new name."
            print(printable(f"Some were made by Trundle {min(others)}. {advice}"), file=sys.stderr)
        if isinstance(pool, ClusterPool) and not pool.has_workers:
            print(f"Waiting for a worker. Start one with: dask worker {pool.address}", file=sys.stderr)
        due = time.monotonic() + _CSV_EVERY
        try:
            with progress_bar(len(jobs), len(jobs) - len(waiting)) as advance:
                for place, run in pool.run([jobs[index] for index in waiting]):
                    if run.mishap:
                        raise InputError(f"{run.mishap} Then run this again.")
                    results_file.add(keys[waiting[place]], jobs[waiting[place]].controller, run)
                    done[waiting[place]] = run
                    advance()
                    if table and time.monotonic() > due:
                        due = time.monotonic() + _CSV_EVERY + len(so_far()) / 1000
        except KeyboardInterrupt:
            print(
                f"Interrupted after {len(so_far())} of {len(jobs)} runs. The same command carries on.", file=sys.stderr
            )
            raise
    if results is None:
        path.unlink(missing_ok=True)
    if results_file.failure and results:
        miss(results, results_file.failure)
    elif results_file.failure:
        print(printable(f"note: {results_file.failure} The results are whole without it."), file=sys.stderr)
    return [(job, done[index]) for index, job in enumerate(jobs)]


def _print_tables(tables: list[Table], plan: Plan, as_json: bool) -> None:
    for table in tables:
        print_table(table.world, *table.rows(), stderr=as_json)
        for standing in table.standings:
            for result in standing.errors[:1]:
                place = "" if standing.runs[0][0].refusal else f"{standing.controller}, seed {result.seed}: "
                print(printable(place + result.reason), file=sys.stderr)
            for note in notes_on(standing, plan.submissions[standing.controller]):
                print(printable(f"{standing.controller}: {note}"), file=sys.stderr)
        if table.warning:
            print(printable(f"warning: in {table.world}, {table.warning}"), file=sys.stderr)


def _report_trouble(runs: Runs) -> bool:
    """Returns whether every run was judged."""
    for fault in itertools.islice(dict.fromkeys(fault for _, run in runs for fault in run.others_faults), _MOST_TOLD):
        print(printable(f"note: another robot's script failed, and only that robot stopped: {fault}"), file=sys.stderr)
    unjudged = [(job.controller, run.result) for job, run in runs if run.result.referee_failed]
    for name, result in itertools.islice(reversed(dict(reversed(unjudged)).items()), _MOST_TOLD):
        print(printable(f"{name}, seed {result.seed}: {result.reason}"), file=sys.stderr)
    if unjudged:
        advice = "A controller has no rank and no mark until all its runs are. Mend the referee, and run this again."
        print(f"{len(unjudged)} of {len(runs)} runs were not judged. {advice}", file=sys.stderr)
    return not unjudged
