"""`trundle calibrate`."""

import math
import re
import statistics
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from trundle._calibration import motors, odometry
from trundle._calibration.diagnosis import check_logs, doubts
from trundle._calibration.drivetrain import Drivetrain, drivetrain_of
from trundle._calibration.rewrite import rewritten
from trundle._cli.options import check_outputs
from trundle._cli.terminal import print_table
from trundle._core.errors import InputError, printable
from trundle._editing.rewrite import Rewrite, rewrite
from trundle._files.archive import ArchiveWriter, files_through
from trundle._files.bundled import is_bundled, locate
from trundle._files.output import write_file
from trundle._files.text import read_text
from trundle._formats.reading.document import Document
from trundle._formats.robots.robot_log import SIDES, Floats, RobotLog, read_log
from trundle._loading.model import read_model

if TYPE_CHECKING:
    from trundle._render.charts import Chart

_MOST_CHARTS = 36


def calibrate(
    model_name: str, paths: list[Path], test_paths: list[Path], columns: str | None, out: Path, png: Path | None
) -> None:
    if Path(model_name).suffix.lower() in (".csv", ".tsv", ".txt", ".log"):
        raise InputError("is a log. Name the robot's model first: trundle calibrate MODEL LOG...", model_name)
    document = Document(locate("models", model_name))
    as_read = read_text(document.path)
    if "robot" in document.data:
        raise document.error((), "this is a world, and a robot model belongs here. Name the file of its 'model'.")
    _check_paths(document.path, paths, test_paths, out, png)
    model, _ = read_model(document)
    nominal = fitted = drivetrain_of(model, document)
    names = None if columns is None else [name.strip() for name in columns.split(",")]
    logs, tests = ([read_log(path, names) for path in group] for group in (paths, test_paths))
    for group in (logs, tests):
        check_logs(group, nominal)

    untold: list[str] = []
    if posed := [log for log in logs if log.poses is not None]:
        fitted, untold = odometry.fit_wheels(posed, fitted)
    if powered := [log for log in logs if log.powers is not None]:
        fitted, more = motors.fit_motors(powered, fitted)
        untold += more
    if fitted.max_speed > 30:
        raise InputError(
            "its wheels turn at over 30 m/s. Check the model's ticks_per_turn and radius.", powered[0].path
        )
    text, changes = rewritten(as_read, model, nominal, fitted, wheels=bool(posed), motors=bool(powered))

    rows = [(name, f"{before:g}", f"{after:g}" if after != before else "unchanged") for name, before, after in changes]
    print_table(f"Fitted to {len(logs)} log{'s' * (len(logs) > 1)}", ("name", "before", "after"), rows)
    for advice in untold:
        print(f"These logs cannot tell {advice}. It is left alone.")
    print(end="\n" * bool(untold))
    for title, group in (("the fitted logs", logs), ("the test logs", tests)):
        _print_errors(title, group, nominal, fitted)
    for doubt in doubts(nominal, fitted):
        print(f"note: {doubt}", file=sys.stderr)
    target = document.path if out.resolve() == document.path.resolve() else out
    (written,) = rewrite([Rewrite(document.path, as_read, text, target)], lambda: _check_loads(document.path, text))
    print(printable(f"Wrote {out}" + f". Its earlier text is in {written.backup}." * bool(written.backup)))
    if png:
        from trundle._render.charts import charts_png

        charts = [chart for log in (*tests, *logs) for chart in _charts(log, log in tests, nominal, fitted)]
        picture = charts_png(charts[:_MOST_CHARTS], ("real", "model before", "model after"))
        print(printable(f"Wrote {write_file(png, picture)}"))


def _check_loads(path: Path, text: str) -> None:
    try:
        with files_through(ArchiveWriter({path: text.encode()})):
            read_model(Document(path))
    except InputError as error:
        raise InputError(f"the fitted model would not load, so nothing was written. Check the logs.\n{error}") from None


def _check_paths(model: Path, paths: list[Path], tests: list[Path], out: Path, png: Path | None) -> None:
    logs = [path.resolve() for path in (*paths, *tests)]
    for path in (*paths, *tests):
        if logs.count(path.resolve()) > 1:
            raise InputError("is named twice. Name each log once: to fit it, or else to test with it.", path)
    for output in filter(None, (out, png)):
        if output.resolve() in logs or (output.resolve() == model.resolve() and (output is png or is_bundled(model))):
            raise InputError("is read by this command, and was left alone. Give the output another name.", output)
    if out.suffix.lower() != ".toml":
        raise InputError("a robot model's name ends in .toml. Give --out a name such as fitted.toml.", out)
    if out.is_file() and re.search(r"^\s*\[\[\s*robot\b", read_text(out), re.MULTILINE):
        raise InputError("is a world, and was left alone. Give --out a name such as fitted.toml.", out)
    check_outputs(out, png, rewriting=out)


def _print_errors(title: str, logs: Sequence[RobotLog], nominal: Drivetrain, fitted: Drivetrain) -> None:
    def table(heading: str, names: Sequence[str], some: list[RobotLog], errors: Callable[..., Floats]) -> None:
        values = [[*np.ravel([errors(log, nominal), errors(log, fitted)], "F")] for log in some]
        rows = [(log.path.name, *map(_shown, row)) for log, row in zip(some, values, strict=True)]
        if len(rows) > 1:
            sizes = ([abs(value) for value in column if not math.isnan(value)] for column in zip(*values, strict=True))
            rows.append(("mean size", *(_shown(statistics.mean(size or [math.nan])) for size in sizes)))
        if rows:
            print_table(heading, ("", *(f"{name} {when}" for name in names for when in ("before", "after"))), rows)

    posed, powered = [log for log in logs if log.poses is not None], [log for log in logs if log.powers is not None]
    table(
        f"How far off odometry ends, on {title}",
        ("cm", "degrees"),
        posed,
        lambda log, robot: np.multiply(odometry.end_error(log, robot), (100, 180 / math.pi)),
    )
    table(
        f"How much more the simulated wheels turn than the real ones, on {title}",
        ("left %", "right %"),
        powered,
        lambda log, robot: np.multiply(motors.turning_error(log, robot), 100),
    )


def _shown(value: float) -> str:
    return "" if math.isnan(value) else f"{round(value, 1) + 0.0:.1f}"


def _charts(log: RobotLog, is_test: bool, nominal: Drivetrain, fitted: Drivetrain) -> Iterator["Chart"]:
    from trundle._render.charts import Chart

    title = log.path.name + " (test)" * is_test
    if log.poses is not None:
        before, after = (_shown(100 * odometry.end_error(log, robot).metres) for robot in (nominal, fitted))
        paths = [log.poses[~np.isnan(log.poses[:, 0])], odometry.path_of(log, nominal), odometry.path_of(log, fitted)]
        caption = "Metres" + f"; it ends {before} cm off before, and {after} cm after" * bool(before)
        yield Chart(title, caption, [path[:, :2] for path in paths], is_map=True)
    if log.powers is not None:
        travels = [
            fitted.travel(log.ticks),
            motors.simulated_travel(log, nominal),
            motors.simulated_travel(log, fitted),
        ]
        curves = [motors.speeds(log, travel) for travel in travels]
        for side, name in enumerate(SIDES):
            series = [np.column_stack((times, speeds[:, side])) for times, speeds in curves]
            yield Chart(title, f"The {name} wheel's m/s against seconds", series, is_map=False)
