"""The commands that do many runs."""

import re
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from trundle._cli import options
from trundle._core import limits
from trundle._core.errors import InputError

Jobs = Annotated[
    int | None, Option("--jobs", "-j", min=1, max=1024, metavar="N", help="Runs at once. All cores if absent.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]


def batch(
    worlds: Annotated[list[str], Argument(metavar="WORLD...", help="Bundled names or TOML files.")],
    controllers: Annotated[
        list[str] | None,
        Option("--controller", "-c", metavar="SCRIPT", help="A script, or a folder of them. May repeat."),
    ] = None,
    seeds: Annotated[str, Option("--seeds", metavar="LIST", help="Such as 0-99, or 1,5,10-19.")] = "0-9",
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    csv: Annotated[Path | None, Option("--csv", metavar="FILE", help="Write a row for each run.")] = None,
    html: Annotated[Path | None, Option("--html", metavar="FILE", help="Write a report with pictures.")] = None,
    results: Annotated[
        Path | None, Option("--results", metavar="FILE", help="Keep the runs here, and reuse those in it.")
    ] = None,
) -> None:
    """Run worlds x controllers x seeds, and rank the controllers."""
    from trundle._cli import batch as actions

    setup = options.run_setup("", None, 0, time, settings, ideal, script_timeout)
    planned = actions.plan_jobs(setup, worlds, controllers or [], parse_seeds(seeds, "--seeds"))
    options.check_outputs(csv, html, results)
    if html:
        import trundle._render  # noqa: F401  (so that a broken pygame is told before the work)
    shared = [
        *(["--time", f"{time:g}"] if time else []),
        *(["--ideal"] * ideal),
        *(f"--set={text}" for text in settings or ()),
    ]
    if script_timeout != options.SCRIPT_TIMEOUT:
        shared += ["--script-timeout", f"{script_timeout:g}"]
    actions.report_batch(actions.run_batch(planned, jobs, scheduler, results, csv), json, html, shared)


def tune(
    world: options.World,
    controller: options.Controller = None,
    trials: Annotated[int, Option("--trials", min=1, metavar="N", help="How many sets of values to try.")] = 60,
    seeds: Annotated[str, Option("--seeds", metavar="LIST", help="The seeds to tune on.")] = "0-39",
    test_seeds: Annotated[str, Option("--test-seeds", metavar="LIST", help="The seeds to report on.")] = "1000-1019",
    only: Annotated[
        list[str] | None, Option("--only", metavar="NAME", help="Search just this param. May repeat.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        Option("--vary", metavar="PART.KEY=LOW:HIGH", help="Search a number of the robot too. May repeat."),
    ] = None,
    minimize: Annotated[str | None, Option("--minimize", metavar="METRIC", help="In place of the time.")] = None,
    maximize: Annotated[str | None, Option("--maximize", metavar="METRIC", help="In place of the time.")] = None,
    write: Annotated[bool, Option("--write", help="Write the best values into the script and the world.")] = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
) -> None:
    """Search a script's parameters for the best run."""
    from trundle._cli.report import script_output
    from trundle._cli.tune import parse_ranges, run_tuning
    from trundle._runs.batch.tuning import Objective, Search
    from trundle._runs.workers.pools import open_pool

    if minimize and maximize:
        raise InputError("give --minimize or --maximize, not both.")
    setup = options.run_setup(world, controller, 0, time, settings, ideal, script_timeout)
    tuned_on, unseen = parse_seeds(seeds, "--seeds"), parse_seeds(test_seeds, "--test-seeds")
    with script_output(json):
        search = Search(
            setup, only or [], parse_ranges(vary or []), Objective(minimize or maximize, -1 if maximize else 1)
        )
    with closing(open_pool(jobs, scheduler)) as pool:
        run_tuning(search, pool, tuned_on, unseen, trials, write, json)


def parse_seeds(text: str, option: str) -> list[int]:
    seeds: dict[int, None] = {}
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:-\s*([0-9]{1,18})\s*)?", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span:
            raise InputError(f"{option} {text}: give numbers and ranges from low to high, such as 0-99 or 1,5,10-19.")
        if len(seeds) + len(span) > limits.SEEDS:
            raise InputError(f"{option} {text}: that is over the limit of {limits.SEEDS:,} seeds. Split the batch.")
        seeds |= dict.fromkeys(span)
    return list(seeds)
