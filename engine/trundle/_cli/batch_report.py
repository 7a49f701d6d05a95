"""A batch as one HTML page that needs no other file."""

from collections.abc import Mapping

from trundle._cli.html import ZIP_ADVICE, command_html, is_zipped, list_html, page_html, table_html, text_html
from trundle._cli.run_pictures import RunPictures
from trundle._runs.batch.marks import notes_on
from trundle._runs.batch.standings import Standing, Table
from trundle._runs.batch.submissions import Submission
from trundle._runs.ranking import points_text
from trundle._runs.workers.job import OWN, Job, JobResult

_PICTURE = (360, 270)
_PICTURED_FAILURES, _PICTURED_SUCCESSES = 8, 4  # for each controller


def report_html(tables: list[Table], submissions: Mapping[str, Submission], options: list[str]) -> str:
    """`options` are those that every run's command needs."""
    parts = ["<p>Time is the median of the successes. Put <b>play</b> for <b>run</b> in a command to watch it.</p>"]
    parts += [ZIP_ADVICE] * any(map(is_zipped, submissions))
    pictures = RunPictures(_PICTURE)
    for table in tables:
        parts += [f"<h2>{text_html(table.world)}</h2>", table_html(*table.rows())]
        parts += [f'<p class="bad">Warning: {text_html(table.warning)}</p>'] * bool(table.warning)
        parts += [_details(entry, submissions[entry.controller], pictures, options) for entry in table.standings]
    return page_html("Trundle batch", parts)


def _details(entry: Standing, submission: Submission, pictures: RunPictures, options: list[str]) -> str:
    failures = [pair for pair in entry.runs if not pair[1].attempt.succeeded]
    successes = [pair for pair in entry.runs if pair[1].attempt.succeeded][:_PICTURED_SUCCESSES]
    pictured = (_figure(*pair, pictures.html_of(*pair), options) for pair in failures[:_PICTURED_FAILURES] + successes)
    listed = (_figure(*pair, "", options) for pair in failures[_PICTURED_FAILURES:] + entry.unjudged)
    title = f"{text_html(entry.controller)}: {len(failures)} of {len(entry.runs)} failed"
    grids = "".join(f'<div class="runs">{"".join(figures)}</div>' for figures in (pictured, listed))
    return f"<details open><summary>{title}</summary>{list_html(notes_on(entry, submission))}{grids}</details>"


def _figure(job: Job, run: JobResult, picture: str, options: list[str]) -> str:
    result = run.result
    controller = [] if job.controller == OWN else ["-c", job.controller]
    command = command_html(["run", job.world, *controller, "--seed", str(result.seed), *options])
    outcome = "not judged" if result.referee_failed else result.outcome
    verdict = f'<b class="{"good" if run.attempt.succeeded else "bad"}">{outcome}</b> at {result.time:.1f} s'
    verdict += "" if result.points is None else f", {points_text(result.points)}"
    caption = f"seed {result.seed}: {verdict}<br>{text_html(result.reason)}{list_html(result.comments)}{command}"
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"
