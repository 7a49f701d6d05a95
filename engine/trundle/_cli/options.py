"""The arguments that several commands share."""

import math
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.output import OutputFile

if TYPE_CHECKING:
    from trundle._formats.world import World as LoadedWorld
    from trundle._render.gif.recorder import GifOptions
    from trundle._runs.package import PackedRun
    from trundle._runs.setup import RunSetup

World = Annotated[str, Argument(metavar="WORLD", help="A bundled name (see: trundle list) or a TOML file.")]
Controller = Annotated[
    str | None,
    Option(
        "--controller", "-c", metavar="SCRIPT", help="The script of the first robot and its team: a name or a file."
    ),
]
Rival = Annotated[
    str | None, Option("--rival", metavar="SCRIPT", help="The script of the second robot, or of the second team.")
]
Controllers = Annotated[
    list[str] | None,
    Option("--controller", "-c", metavar="SCRIPT", help="A script, or a class's folder or zip. May repeat."),
]
Main = Annotated[
    str | None, Option("--main", metavar="NAME", help="The file to run in each submission. main.py if absent.")
]
Seeds = Annotated[str, Option("--seeds", metavar="LIST", help="Such as 0-99, or 1,5,10-19.")]
Results = Annotated[Path | None, Option("--results", metavar="FILE", help="Keep the runs here, and reuse those in it.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="Picks the layout, the noise and the motor errors.")]
Time = Annotated[float | None, Option("--time", metavar="SECONDS", help="Replaces the time limit.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="Sets a script's param. May repeat.")]
Ideal = Annotated[bool, Option("--ideal", help="No noise, delay, drop-outs, dead band, tolerance or motor error.")]
Realistic = Annotated[bool, Option("--realistic", help="Typical imperfections, wherever a model states none.")]
ScriptTimeout = Annotated[
    float,
    Option("--script-timeout", metavar="SECONDS", help="Stops a script that takes longer over one tick. 0: never."),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]
Csv = Annotated[Path | None, Option("--csv", metavar="FILE", help="Write each robot's pose and plots, tick by tick.")]
Gif = Annotated[
    Path | None,
    Option("--gif", metavar="FILE", help="Write an animation. The ending picks the format: .gif, .webp or .mp4."),
]
Png = Annotated[Path | None, Option("--png", metavar="FILE", help="Write a picture of the last frame.")]
Record = Annotated[Path | None, Option("--record", metavar="FILE", help="Write a recording, for trundle replay.")]
GifSize = Annotated[str, Option("--gif-size", metavar="WxH", help="An animation's or a picture's size in pixels.")]
GifSpeed = Annotated[
    float, Option("--gif-speed", metavar="FACTOR", help="How much faster than life an animation plays.")
]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", min=1, max=1024, metavar="N", help="Runs at once. All cores if absent.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]

GIF_SIZE = "800x600"
SCRIPT_TIMEOUT = 2.0


def run_setup(
    world: str,
    controller: str | None,
    seed: int,
    time: float | None,
    settings: list[str] | None,
    ideal: bool,
    realistic: bool,
    timeout: float,
    rival: str | None = None,
) -> "RunSetup":
    from trundle._runs.setup import RunSetup

    if time is not None and not 0 < time < math.inf:
        raise InputError(f"--time {time:g}: give a number of seconds above 0, such as --time 30.")
    if not 0 <= timeout < math.inf:
        raise InputError(f"--script-timeout {timeout:g}: give a number of seconds, or 0 for no limit.")
    if abs(seed) >= 10**18:  # a recording holds 64 bits
        raise InputError(f"--seed {seed}: give a number of at most 18 digits.")
    params = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not name or not value:
            raise InputError(f"--set {setting}: write NAME=VALUE with no spaces, such as --set SPEED=0.2.")
        params[name] = value
    return RunSetup(world, controller, seed, time, params, ideal, timeout, rival=rival, realistic=realistic)


def as_arguments(setup: "RunSetup") -> list[str]:
    """The options that every run of a batch needs, to be run again by itself."""
    words = ["--time", f"{setup.time_limit:.12g}"] if setup.time_limit else []
    words += ["--ideal"] * setup.ideal + ["--realistic"] * setup.realistic
    words += [f"--set={name}={value}" for name, value in setup.params.items()]
    return words + ["--script-timeout", f"{setup.script_timeout:g}"] * (setup.script_timeout != SCRIPT_TIMEOUT)


def command_line(arguments: list[str]) -> str:
    words = ["trundle", *arguments]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def gif_options(size: str, speed: float) -> "GifOptions":
    match = re.fullmatch(r"(\d{1,5})[xX×](\d{1,5})", size)
    if not match or not all(64 <= int(side) <= 4096 for side in match.groups()):
        raise InputError(f"--gif-size {size}: give a width and a height of 64 to 4096 pixels, such as 640x480.")
    if not 0.05 <= speed <= 1000:
        raise InputError(f"--gif-speed {speed:g}: give a factor from 0.05 to 1000, such as 4.")
    from trundle._render.gif.recorder import GifOptions

    return GifOptions((int(match[1]), int(match[2])), speed)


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


def check_gif_format(path: Path | None) -> None:
    """Comes before any output is opened, so that a wrong ending or a missing extra replaces no file."""
    if path:
        from trundle._render.gif.formats import encoder_for

        encoder_for(path)


def check_outputs(*paths: Path | None, reading: Path | None = None, rewriting: Path | None = None) -> None:
    """Checks that the outputs can be written and are all different, without changing any of them."""
    for path in filter(None, paths):
        if path.suffix.lower() in (".py", ".ino", ".toml") and path.is_file() and path != rewriting:
            raise InputError("is a script or a world, and was left alone. Give the output another name.", path)
        OutputFile(path).discard()
    given = [path.resolve() for path in (*paths, reading) if path]
    for path in given:
        if given.count(path) > 1:
            raise InputError("is named twice, so one would overwrite the other. Give each file its own name.", path)


def check_no_input_is_lost(package: "PackedRun", world: "LoadedWorld", *outputs: Path | None) -> None:
    if any(path and path.exists() for path in outputs):
        check_not_inputs(inputs_of(package, world), *outputs)


def inputs_of(package: "PackedRun", world: "LoadedWorld") -> set[Path]:
    """The world's files, its scripts, and the data files that they name."""
    from trundle._scripts.runtime.fingerprints import files_named_in

    sources = list({source.file: source for source in package.sources if source}.values())
    scripts = [Path(part.file) for source in sources for part in (source, *source.helpers.values())]
    return {*world.files, *scripts, *(file for source in sources for file in files_named_in(source))}


def check_not_inputs(inputs: Iterable[Path], *outputs: Path | None) -> None:
    resolved = {file.resolve() for file in inputs}
    for path in filter(None, outputs):
        if path.resolve() in resolved:
            raise InputError("is read by this run, and was left alone. Give the output another name.", path)
