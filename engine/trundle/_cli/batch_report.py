"""A batch as one HTML page that needs no other file."""

import base64
import io

import msgspec

from trundle._cli.html import command_html, page_html, table_html, text_html
from trundle._core.errors import InputError
from trundle._render.scene import Scene
from trundle._render.still import still_image
from trundle._runs.batch.standings import Standing, succeeded, table_of
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import OWN, Job, JobResult

_PICTURE = (360, 270)
_PICTURED_FAILURES, _PICTURED_SUCCESSES = 8, 4  # for each controller


def report_html(standings: dict[str, list[Standing]], options: list[str]) -> str:
    """`options` are those that every run's command needs."""
    parts = ["<p>Time is the median of the successes. Put <b>play</b> for <b>run</b> in a command to watch it.</p>"]
    for world, entries in standings.items():
        parts += [f"<h2>{text_html(world)}</h2>", table_html(*table_of(entries))]
        parts += [_details(entry, options) for entry in entries]
    return page_html("Trundle batch", parts)


def _details(entry: Standing, options: list[str]) -> str:
    failures = [pair for pair in entry.runs if not succeeded(pair[1].result)]
    successes = [pair for pair in entry.runs if succeeded(pair[1].result)][:_PICTURED_SUCCESSES]
    pictured = (_figure(*pair, options, True) for pair in failures[:_PICTURED_FAILURES] + successes)
    listed = (_figure(*pair, options, False) for pair in failures[_PICTURED_FAILURES:] + entry.unjudged)
    title = f"{text_html(entry.controller)}: {len(failures)} of {len(entry.runs)} failed"
    grids = "".join(f'<div class="runs">{"".join(figures)}</div>' for figures in (pictured, listed))
    return f"<details open><summary>{title}</summary>{grids}</details>"


def _figure(job: Job, run: JobResult, options: list[str], has_picture: bool) -> str:
    result = run.result
    controller = [] if job.controller == OWN else ["-c", job.controller]
    command = command_html(["run", job.world, *controller, "--seed", str(result.seed), *options])
    outcome = "not judged" if result.referee_failed else result.outcome
    verdict = f'<b class="{"good" if succeeded(result) else "bad"}">{outcome}</b>'
    caption = f"seed {result.seed}: {verdict} at {result.time:.1f} s<br>{text_html(result.reason)}{command}"
    return f"<figure>{_picture(job, run) if has_picture else ''}<figcaption>{caption}</figcaption></figure>"


def _picture(job: Job, run: JobResult) -> str:
    if run.last_frame is None:
        return ""
    try:
        scenery = Simulation(msgspec.structs.replace(job.package, sources=(None,) * len(run.paths))).scenery
    except InputError:
        return ""
    png = io.BytesIO()
    still_image(Scene(scenery), run.last_frame, run.paths, _PICTURE).quantize(96, 2).save(png, "PNG")
    return f'<img alt="The path of this run" src="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}">'
