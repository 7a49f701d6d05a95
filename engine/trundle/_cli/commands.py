"""The commands. Each imports what it needs when it runs, so that the others start quickly."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from trundle._cli import many, options
from trundle._core.errors import InputError
from trundle._core.version import VERSION
from trundle._files.output import free_name, write_file, written_as

DEFAULT_WORLD = "obstacles"

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback(invoke_without_command=True)
def gallery(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    """Trundle, a 2D robot simulator. With no command, it opens a gallery of the scenarios."""
    if version:
        print(f"trundle {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is not None:
        return
    from trundle._window.display import has_display

    if has_display():
        from trundle._window.app import open_window

        open_window(None, options.gif_options(options.GIF_SIZE, 1.0))
    else:
        print(f"There is no display, so '{DEFAULT_WORLD}' runs without a window.", flush=True)
        run(DEFAULT_WORLD, gif=free_name(DEFAULT_WORLD, ".gif"))


@app.command()
def play(
    world: options.World,
    controller: options.Controller = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    record: options.Record = None,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
) -> None:
    """Open the window on one world."""
    from trundle._cli.report import print_hints, report, script_output
    from trundle._window.display import has_display

    setup = options.run_setup(world, controller, seed, time, settings, ideal, script_timeout)
    options.check_outputs(record)
    package, loaded = setup.pack()
    options.check_no_input_is_lost(package, loaded, record)
    print_hints(loaded)
    if not has_display():
        raise InputError(
            f"play needs a display, and there is none. To run without one: trundle run {world} --gif run.gif"
        )
    from trundle._window.app import open_window

    with script_output(json):
        simulation = open_window(setup, options.gif_options(gif_size, gif_speed), record)
    if simulation is not None:
        raise typer.Exit(report(simulation.result(), json))


@app.command()
def run(
    world: options.World,
    controller: options.Controller = None,
    seed: options.Seed = 0,
    time: options.Time = None,
    settings: options.Settings = None,
    ideal: options.Ideal = False,
    script_timeout: options.ScriptTimeout = options.SCRIPT_TIMEOUT,
    json: options.Json = False,
    csv: options.Csv = None,
    gif: options.Gif = None,
    png: options.Png = None,
    record: options.Record = None,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
) -> None:
    """Run one world with no window, at full speed."""
    from trundle._cli.headless import Outputs, run_headless
    from trundle._cli.report import report, script_output

    setup = options.run_setup(world, controller, seed, time, settings, ideal, script_timeout)
    options.check_outputs(csv, gif, png, record)
    with script_output(json):
        pictures = options.gif_options(gif_size, gif_speed) if gif or png else None
        result = run_headless(setup, Outputs(csv, gif, png, record, pictures))
    status = report(result, json)
    for path in filter(None, (csv, gif, png, record)):
        print(f"Wrote {written_as(path)}", file=sys.stderr if json else sys.stdout)
    raise typer.Exit(status)


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording.")],
    gif: options.Gif = None,
    png: options.Png = None,
    start: Annotated[float, typer.Option("--from", metavar="SECONDS", help="Where the GIF begins.")] = 0.0,
    end: Annotated[
        float | None, typer.Option("--to", metavar="SECONDS", help="Where the GIF and the picture end.")
    ] = None,
    verify: Annotated[bool, typer.Option("--verify", help="Run it again, scripts and all, and compare.")] = False,
    gif_size: options.GifSize = options.GIF_SIZE,
    gif_speed: options.GifSpeed = 1.0,
) -> None:
    """Watch a recording, export it, or verify it."""
    from trundle._cli import replay as actions
    from trundle._runs.recording.frame_store import FrameStore
    from trundle._window.display import has_display

    options.check_outputs(gif, png, reading=file)
    with closing(FrameStore.open(file)) as store:
        frames, pictures = actions.stretch_of(store, start, end), options.gif_options(gif_size, gif_speed)
        if store.result is None:
            print(
                f"{file} was recorded only as far as {store.duration:g} s of a run that had not ended.", file=sys.stderr
            )
        actions.export(store, frames, gif, png, pictures)
        for path in filter(None, (gif, png)):
            print(f"Wrote {written_as(path)}")
        if verify:
            raise typer.Exit(0 if actions.verify(store) else 1)
        if not gif and not png:
            if not has_display():
                raise InputError(
                    f"watching needs a display, and there is none. Try: trundle replay {file} --gif run.gif"
                )
            from trundle._window.app import open_replay

            open_replay(store, file, pictures)


app.command()(many.batch)
app.command()(many.tune)


@app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="NAME.py and NAME.toml are made.")],
    world: Annotated[str, typer.Option("--world", "-w", metavar="WORLD", help="The world to copy.")] = DEFAULT_WORLD,
) -> None:
    """Start a project: a commented script and a copy of a world."""
    from trundle._cli.new import make_project

    make_project(name, world)


@app.command("list")
def list_bundled() -> None:
    """Show the worlds, robot models and controllers that come with Trundle."""
    from trundle._cli.catalogue import print_catalogue

    print_catalogue()


@app.command()
def check(files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Worlds and robot models.")]) -> None:
    """Validate worlds and robot models. No script is run."""
    from trundle._cli.check import check_files

    raise typer.Exit(0 if check_files(files) else 2)


@app.command()
def schema(
    robot: Annotated[bool, typer.Option("--robot", help="Of robot models, not of worlds.")] = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write it to a file, in UTF-8.")] = None,
) -> None:
    """Print a JSON Schema, with which an editor completes and checks a world."""
    from trundle._loading.schema import schema_text

    if out is None:
        print(schema_text(is_world=not robot), end="")
    else:
        print(f"Wrote {write_file(out, schema_text(is_world=not robot))}")
