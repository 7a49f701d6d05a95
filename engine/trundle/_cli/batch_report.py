"""A batch as one HTML page that needs no other file."""

import base64
import io
import shlex
import subprocess
import sys
from html import escape

import msgspec

from trundle._core.errors import InputError, printable
from trundle._render.scene import Scene
from trundle._render.still import still_image
from trundle._runs.batch.standings import Standing, succeeded, table_of
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import OWN, Job, JobResult

_PICTURE = (360, 270)
_PICTURED_FAILURES, _PICTURED_SUCCESSES = 8, 4  # for each controller
_NOTHING_RUNS = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #242a38; background: #f8f7f3; }
body { max-width: 1180px; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; background: white; }
th, td { padding: .35em .9em; border-bottom: 1px solid #e3e2dd; text-align: left; font-variant-numeric: tabular-nums; }
summary { cursor: pointer; font-weight: 600; margin-top: 1em; }
.runs { display: grid; grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)); gap: 1em; margin: 1em 0; }
figure { margin: 0; background: white; border: 1px solid #e3e2dd; border-radius: 8px; overflow: hidden; }
img { width: 100%; display: block; }
figcaption { padding: .5em .8em; font-size: 13px; overflow-wrap: anywhere; }
code { display: block; margin-top: .3em; padding: .2em .4em; background: #eeede8; user-select: all; font-size: 12px; }
code span { display: inline-block; }
.good { color: #1d7d4f; } .bad { color: #c22f35; }
"""


def report_html(standings: dict[str, list[Standing]], options: list[str]) -> str:
    """`options` are those that every run's command needs."""
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_RUNS}">',
        f"<title>Trundle batch</title><style>{_STYLE}</style><h1>Trundle batch</h1>",
        "<p>Time is the median of the successes. Put <b>play</b> for <b>run</b> in a command to watch it.</p>",
    ]
    for world, entries in standings.items():
        headings, rows = table_of(entries)
        parts += [f"<h2>{_text(world)}</h2><table>", _row("th", headings)]
        parts += [*(_row("td", row) for row in rows), "</table>"]
        parts += [_details(entry, options) for entry in entries]
    return "\n".join([*parts, "</html>\n"])


def _details(entry: Standing, options: list[str]) -> str:
    failures = [pair for pair in entry.runs if not succeeded(pair[1].result)]
    successes = [pair for pair in entry.runs if succeeded(pair[1].result)][:_PICTURED_SUCCESSES]
    pictured = (_figure(*pair, options, True) for pair in failures[:_PICTURED_FAILURES] + successes)
    listed = (_figure(*pair, options, False) for pair in failures[_PICTURED_FAILURES:])
    title = f"{_text(entry.controller)}: {len(failures)} of {len(entry.runs)} failed"
    grids = "".join(f'<div class="runs">{"".join(figures)}</div>' for figures in (pictured, listed))
    return f"<details open><summary>{title}</summary>{grids}</details>"


def _figure(job: Job, run: JobResult, options: list[str], has_picture: bool) -> str:
    result = run.result
    controller = [] if job.controller == OWN else ["-c", job.controller]
    words = ["trundle", "run", job.world, *controller, "--seed", str(result.seed), *options]
    command = subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
    unbroken = " ".join(f"<span>{_text(word)}</span>" for word in command.split(" "))
    verdict = f'<b class="{"good" if succeeded(result) else "bad"}">{result.outcome}</b>'
    caption = f"seed {result.seed}: {verdict} at {result.time:.1f} s<br>{_text(result.reason)}<code>{unbroken}</code>"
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


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


def _text(words: str) -> str:
    return escape(printable(words[:2000]))
