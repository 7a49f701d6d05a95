"""The commands. Each imports what it needs when it runs, so that the others start quickly."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option, Typer
from typer.core import TyperCommand

from trundle._cli import options
from trundle._cli.outputs import print_written
from trundle._core.errors import InputError
from trundle._core.version import VERSION
from trundle._files.output import free_name, write_file

DEFAULT_WORLD = "obstacles"

app = Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback(invoke_without_command=True)
def gallery(context: Context, version: Annotated[bool, Option("--version", help="Print the version.")] = False) -> None:
    """Trundle, a 2D robot simulator. With no command, it opens a gallery of the scenarios."""
    if version:
        print(f"trundle {VERSION}")
        raise Exit
    if context.invoked_subcommand is not None:
        return
    from trundle._window.app import open_window
    from trundle._window.display import has_display

    if has_display():
        open_window(None, options.gif_options(options.GIF_SIZE, 1.0))
    else:
        print(f"There is no display, so '{DEFAULT_WORLD}' runs without a window.", flush=True)
        run(DEFAULT_WORLD, gif=free_name(DEFAULT_WORLD, ".gif"))


@app.command()
def play(
    world: options.World,
    controller: options.Controller = None,
    rival: options.Rival = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    realistic: options.Realistic = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    record: options.Record = None,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
) -> None:
    """Open the window on one world."""
    from trundle._cli.report import print_hints, report, script_output
    from trundle._window.app import open_window
    from trundle._window.display import has_display

    setup = options.run_setup(world, controller, seed, time, settings, ideal, realistic, script_timeout, rival)
    options.check_outputs(record)
    package, loaded = setup.pack()
    options.check_no_input_is_lost(package, loaded, record)
    print_hints(loaded)
    if not has_display():
        advice = f"To run without one: trundle run {world} --gif run.gif"
        raise InputError(f"play needs a display, and there is none. {advice}")
    with script_output(json):
        simulation = open_window(setup, options.gif_options(gif_size, gif_speed), record)
    if simulation is not None:
        raise Exit(report(simulation.result(), json))


@app.command()
def run(
    world: options.World,
    controller: options.Controller = None,
    rival: options.Rival = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    realistic: options.Realistic = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    csv: options.Csv = None,
    gif: options.Gif = None,
    png: options.Png = None,
    record: options.Record = None,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
    explain: Annotated[
        float | None,
        Option("--explain", metavar="SECONDS", help="Show what the first robot's script did at that time."),
    ] = None,
) -> None:
    """Run one world with no window, at full speed."""
    from trundle._cli.headless import run_headless
    from trundle._cli.report import report, script_output

    setup = options.run_setup(world, controller, seed, time, settings, ideal, realistic, script_timeout, rival)
    options.check_gif_format(gif)
    options.check_outputs(csv, gif, png, record)
    explainer = None
    if explain is not None:
        from trundle._cli.explain import Explainer

        explainer = Explainer(explain)
    with script_output(json):
        result = run_headless(setup, csv, gif, png, record, gif_size, gif_speed, explainer)
    if explainer and not json:
        explainer.print()
    status = report(result, json, {"explain": explainer.as_data()} if explainer and json else {})
    print_written(csv, gif, png, record, stderr=json)
    raise Exit(status)


@app.command()
def replay(
    file: Annotated[Path, Argument(metavar="FILE", help="A recording.")],
    gif: options.Gif = None,
    png: options.Png = None,
    start: Annotated[float, Option("--from", metavar="SECONDS", help="Where the animation begins.")] = 0.0,
    end: Annotated[
        float | None, Option("--to", metavar="SECONDS", help="Where the animation and the picture end.")
    ] = None,
    verify: Annotated[bool, Option("--verify", help="Run it again, scripts and all, and compare.")] = False,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
) -> None:
    """Watch a recording, export it, or verify it."""
    from trundle._cli.replay import export, frames_between, verify_recording
    from trundle._runs.recording.frame_store import FrameStore
    from trundle._window.app import open_replay
    from trundle._window.display import has_display

    options.check_gif_format(gif)
    options.check_outputs(gif, png, reading=file)
    with closing(FrameStore.open(file)) as store:
        frames, pictures = frames_between(store, start, end), options.gif_options(gif_size, gif_speed)
        if store.result is None:
            note = f"{file} was recorded only as far as {store.duration:g} s of a run that had not ended."
            print(note, file=sys.stderr)
        export(store, frames, gif, png, pictures)
        print_written(gif, png)
        if verify:
            raise Exit(0 if verify_recording(store) else 1)
        if gif or png:
            return
        if not has_display():
            raise InputError(f"watching needs a display, and there is none. Try: trundle replay {file} --gif run.gif")
        open_replay(store, file, pictures)


@app.command()
def batch(
    worlds: Annotated[list[str], Argument(metavar="WORLD...", help="Bundled names or TOML files.")],
    controllers: options.Controllers = None,
    seeds: options.Seeds = "0-9",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    realistic: options.Realistic = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    csv: Annotated[Path | None, Option("--csv", metavar="FILE", help="Write a row for each run.")] = None,
    html: Annotated[Path | None, Option("--html", metavar="FILE", help="Write a report with pictures.")] = None,
    results: options.Results = None,
    main: options.Main = None,
    gradebook: Annotated[
        Path | None, Option("--gradebook", metavar="FILE", help="Write a CSV with each submission's mark.")
    ] = None,
    feedback: Annotated[
        Path | None, Option("--feedback", metavar="FOLDER", help="Write a page and a recording for each submission.")
    ] = None,
) -> None:
    """Run worlds x controllers x seeds, and rank or mark the controllers."""
    from trundle._cli.batch import Outputs, grade
    from trundle._cli.planning import Plan
    from trundle._runs.batch.submissions import Inbox
    from trundle._runs.controllers import is_controller
    from trundle._runs.workers.pools import open_pool

    setup = options.run_setup("", None, 0, time, settings, ideal, realistic, script_timeout)
    options.check_outputs(csv, html, results, gradebook)
    if html or feedback:
        import trundle._render  # noqa: F401  (reports a broken pygame before the runs start)
    # A shell turns "-c class/*.py" into one controller and many loose names.
    loose = [name for name in worlds if is_controller(name) or name.lower().endswith(".zip")]
    with closing(Inbox(main, [feedback] if feedback else [])) as inbox, closing(open_pool(jobs, scheduler)) as pool:
        plan = Plan(setup, inbox, [*(controllers or []), *loose], options.parse_seeds(seeds, "--seeds"))
        outputs = Outputs(json, csv, html, results, gradebook, feedback)
        is_whole = grade(plan, [name for name in worlds if name not in loose], pool, outputs)
    raise Exit(0 if is_whole else 3)


@app.command()
def tournament(
    world: options.World,
    more: Annotated[list[str] | None, Argument(hidden=True, metavar="")] = None,
    controllers: options.Controllers = None,
    seeds: options.Seeds = "0-9",
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    realistic: options.Realistic = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    html: Annotated[Path | None, Option("--html", metavar="FILE", help="Write the table, and every match.")] = None,
    results: options.Results = None,
    main: options.Main = None,
) -> None:
    """Play every pair of controllers, on both sides of each seed."""
    from trundle._cli.planning import Plan
    from trundle._cli.tournament import run_tournament
    from trundle._runs.batch.submissions import Inbox
    from trundle._runs.workers.pools import open_pool

    setup = options.run_setup(world, None, 0, time, settings, ideal, realistic, script_timeout)
    options.check_outputs(html, results)
    entries = [*(controllers or []), *(more or [])]  # a shell turns "-c class/*.py" into many loose names
    with closing(Inbox(main)) as inbox, closing(open_pool(jobs, scheduler)) as pool:
        plan = Plan(setup, inbox, entries, options.parse_seeds(seeds, "--seeds"))
        is_whole = run_tournament(plan, pool, results, json, html)
    raise Exit(0 if is_whole else 3)


@app.command()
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
    write: Annotated[bool, Option("--write", help="Keep the best values, if they beat the defaults.")] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    realistic: options.Realistic = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
) -> None:
    """Search a script's parameters for the best run."""
    from trundle._cli.report import script_output
    from trundle._cli.tune import parse_ranges, run_tuning
    from trundle._runs.batch.tuning import Search
    from trundle._runs.workers.pools import open_pool

    if minimize and maximize:
        raise InputError("give --minimize or --maximize, not both.")
    setup = options.run_setup(world, controller, 0, time, settings, ideal, realistic, script_timeout)
    tuned_on, unseen = options.parse_seeds(seeds, "--seeds"), options.parse_seeds(test_seeds, "--test-seeds")
    metric = (minimize, 1) if minimize else (maximize, -1) if maximize else None
    with script_output(json):
        search = Search(setup, only or [], parse_ranges(vary or []), metric)
    with closing(open_pool(jobs, scheduler)) as pool:
        is_done = run_tuning(search, pool, tuned_on, unseen, trials, write, json)
    raise Exit(0 if is_done else 1)


class _TestsMayFollow(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A shell turns "--test later-*.csv" into one test log and many loose names, which must not be fitted."""
        words: list[str] = []
        for word in args:
            is_loose = words[-2:-1] == ["--test"] and not word.startswith("-")
            has_logs = sum(not word.startswith("-") for word in words) - sum(w.startswith("-") for w in words) >= 2
            words += ["--test", word] if is_loose and has_logs else [word]
        return super().parse_args(ctx, words)


@app.command(cls=_TestsMayFollow)
def calibrate(
    model: Annotated[str, Argument(metavar="MODEL", help="A robot model: a bundled name or a TOML file.")],
    logs: Annotated[list[Path], Argument(metavar="LOG...", help="Tables of ticks, with poses or powers.")],
    out: Annotated[Path, Option("--out", metavar="FILE", help="Where the fitted model is written.")],
    test: Annotated[
        list[Path] | None, Option("--test", metavar="LOG...", help="Logs that are not fitted, but report the error.")
    ] = None,
    columns: Annotated[
        str | None, Option("--columns", metavar="A,B,C", help="The columns of logs that have no header.")
    ] = None,
    png: Annotated[
        Path | None, Option("--png", metavar="FILE", help="Draw each log, and the model before and after.")
    ] = None,
) -> None:
    """Fit a robot model to the logs of a real robot."""
    from trundle._cli import calibrate as action

    action.calibrate(model, logs, test or [], columns, out, png)


@app.command()
def new(
    name: Annotated[str, Argument(metavar="NAME", help="NAME.py and NAME.toml are made. NAME.ino makes a sketch.")],
    world: Annotated[str, Option("--world", "-w", metavar="WORLD", help="The world to copy.")] = "",
    referee: Annotated[bool, Option("--referee", help="Make a game: its rules go in NAME_rules.py.")] = False,
) -> None:
    """Start a project: a commented script and a copy of a world."""
    from trundle._cli.new import make_project

    usual = "kit-car" if name.endswith(".ino") else None if referee else DEFAULT_WORLD
    make_project(name, world or usual, referee)


@app.command("list")
def list_bundled() -> None:
    """Show the worlds, robot models, controllers and referees that come with Trundle."""
    from trundle._cli.catalogue import print_catalogue

    print_catalogue()


@app.command()
def check(files: Annotated[list[str], Argument(metavar="FILE...", help="Worlds and robot models.")]) -> None:
    """Validate worlds and robot models. No script is run."""
    from trundle._cli.check import check_files

    raise Exit(0 if check_files(files) else 2)


@app.command()
def schema(
    robot: Annotated[bool, Option("--robot", help="Of robot models, not of worlds.")] = False,
    out: Annotated[Path | None, Option("--out", metavar="FILE", help="Write it to a file, in UTF-8.")] = None,
) -> None:
    """Print a JSON Schema, with which an editor completes and checks a world."""
    from trundle._loading.schema import schema_text

    if out is None:
        print(schema_text(is_world=not robot), end="")
    else:
        print(f"Wrote {write_file(out, schema_text(is_world=not robot))}")
