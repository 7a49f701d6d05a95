"""A page for each submission, with a recording beside it. It shows nothing of any other, not even a rank."""

import itertools
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from msgspec.structs import replace

from trundle._cli.html import command_html, list_html, page_html, table_html, text_html
from trundle._cli.outputs import write_or_warn
from trundle._cli.run_pictures import RunPictures
from trundle._cli.terminal import progress_bar
from trundle._core.errors import printable
from trundle._files.zips import safe_name
from trundle._runs.batch.standings import Standing, Table
from trundle._runs.batch.submissions import Submission
from trundle._runs.ranking import figure_text, points_text
from trundle._runs.workers.job import JobResult
from trundle._runs.workers.pools import Pool

_PICTURE = (760, 460)
_MOST_RUNS, _MOST_COMMENTS, _MOST_LISTED = 100, 30, 8
_NO_REPEAT = "A run did not repeat: does the script use the computer's clock, or random numbers with no seed?"
_STYLE = """
body { max-width: 760px; } h1 { margin-bottom: 0; } h1, p, li, td { overflow-wrap: break-word; }
h2 { margin: 1.2em 0 .2em; font-size: 1.1em; color: #626a7c; } h3 { margin: 1.6em 0 .4em; }
table { width: 100%; } td:not(:last-child) { white-space: nowrap; }
.mark { font-size: 1.15em; margin: 0; } .mark b { font-size: 1.8em; margin-right: .4em; }
pre { margin: .4em 0; padding: .7em 1em; background: white; border: 1px solid #e3e2dd; border-radius: 8px; }
pre { font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; } pre.bad { border-color: #c22f35; }
"""


def write_feedback(folder: Path, tables: list[Table], submissions: Mapping[str, Submission], pool: Pool) -> None:
    """The worst run of each is run again, to be recorded."""
    stems = _file_names(
        {
            controller: each.name
            + f" {each.id}" * _is_shared(each, submissions)
            + f" ({each.origin})" * bool(each.origin)
            for controller, each in submissions.items()
        }
    )
    worlds = _file_names({table.world: Path(table.world).stem for table in tables})
    titles = {table.world: table.standings[0].worst[0].package.unpack().title or table.world for table in tables}
    standings = [standing for table in tables for standing in table.standings]
    worst = [standing.worst for standing in standings]
    pictures, sections, written = RunPictures(_PICTURE), {}, {f"{stem}.html" for stem in stems.values()}
    with progress_bar(len(standings)) as advance:
        for index, again in pool.run([replace(job, is_recorded=True, is_quiet=True) for job, _ in worst]):
            standing, run = standings[index], worst[index][1]
            submission = submissions[standing.controller]
            recording = stems[standing.controller] + f"-{worlds[standing.world]}" * (len(tables) > 1) + ".trundle"
            if again.recording and (again.result.digest, again.result.outcome) == (
                run.result.digest,
                run.result.outcome,
            ):
                write_or_warn(folder / recording, again.recording)
                written.add(recording)
            else:
                with suppress(OSError):
                    (folder / recording).unlink()  # of an earlier marking
                recording = ""
                if again.recording and not again.mishap:
                    print(
                        printable(f"warning: {standing.controller}: its mark may vary. {_NO_REPEAT}"), file=sys.stderr
                    )
            parts = [f"<h2>{text_html(titles[standing.world])}</h2>", *_summary(standing, submission)]
            parts += _worst_run(again if recording else run, pictures.html_of(*worst[index]), recording)
            sections[standing.controller, standing.world] = parts + _all_runs(standing, submission)
            advance()
    for controller, submission in submissions.items():
        parts = [part for table in tables for part in sections[controller, table.world]]
        write_or_warn(folder / f"{stems[controller]}.html", page_html(submission.name, parts, _STYLE))
    if old := sorted({file.name for end in ("html", "trundle") for file in folder.glob(f"*.{end}")} - written):
        names = ", ".join(old[:_MOST_LISTED]) + " and more" * (len(old) > _MOST_LISTED)
        print(printable(f"note: {folder} also holds files that are not of this marking: {names}"), file=sys.stderr)


def _summary(standing: Standing, submission: Submission) -> Iterator[str]:
    count, points = len(standing.runs), standing.tally.points
    if standing.unjudged:
        yield '<p class="mark"><b>Not marked yet</b></p><p>The rules could not judge every run. Ask your teacher.</p>'
    else:
        passed = f"{standing.successes} of {count} run{'s' * (count > 1)} succeeded"
        mark = f"<b>{passed}</b>" if points is None else f"<b>{points_text(round(points, 2))}</b> {passed}"
        yield f'<p class="mark">{mark}</p>' + "<p>The points are the mean of all your runs.</p>" * (
            points is not None and count > 1
        )
    errors = {run.result.reason: run for _, run in reversed(standing.runs) if run.result.outcome == "error"}
    if errors:
        yield "<h3>What went wrong</h3>"
    for reason, run in itertools.islice(reversed(errors.items()), 3):
        yield _lines_html([submission.from_inside(reason), *[""] * bool(run.trace), *run.trace], "bad")
    seeds: dict[str, int] = {}
    for result in standing.results:
        seeds |= {comment: seeds.get(comment, 0) + 1 for comment in result.comments}
    comments = [text + f" ({n} of {count} runs)" * (n < count) for text, n in seeds.items()]
    if comments:
        yield f"<h3>Comments</h3>{list_html(comments[:_MOST_COMMENTS])}"
    notes = [submission.remark] * bool(submission.file and submission.remark)
    if notes := notes + list(dict.fromkeys(note for _, run in standing.runs for note in run.notes)):
        yield f"<h3>Notes</h3>{list_html(notes)}"


def _worst_run(run: JobResult, picture: str, recording: str) -> Iterator[str]:
    result = run.result
    if picture:
        outcome = "not judged" if result.referee_failed else result.outcome
        caption = f'<b class="{"good" if run.attempt.succeeded else "bad"}">{outcome}</b> at {result.time:.1f} s'
        caption += "" if result.outcome == "error" else f": {text_html(result.reason)}"
        if recording:
            link = f'<a href="{quote(recording)}">{text_html(recording)}</a>'
            caption += f"<br>To watch it, run this in the folder that has {link}:{command_html(['replay', recording])}"
        else:
            caption += f"<br>There is no recording. {_NO_REPEAT}"
        yield f"<h3>Your worst run: seed {result.seed}</h3><figure>{picture}<figcaption>{caption}</figcaption></figure>"
    if run.printed:
        yield f"<h3>The last lines that it printed</h3>{_lines_html(list(run.printed))}"


def _all_runs(standing: Standing, submission: Submission) -> list[str]:
    if not any(run.attempt.has_loaded for _, run in standing.runs):
        return []
    rows = []
    for result in standing.results[:_MOST_RUNS]:
        row = {"seed": str(result.seed), "outcome": result.outcome, "points": figure_text(result.points)}
        rows.append(row | {"time": f"{result.time:.1f} s", "why": submission.from_inside(result.reason)})
    headings = [heading for heading in rows[0] if heading != "points" or standing.tally.points is not None]
    title = "Your runs" if len(rows) == len(standing.runs) else f"Your first {len(rows)} runs"
    return [f"<h3>{title}</h3>", table_html(headings, [[row[heading] for heading in headings] for row in rows])]


def _lines_html(lines: list[str], kind: str = "") -> str:
    text = "\n".join(map(text_html, lines))
    return f'<pre class="{kind}">{text}</pre>'


def _is_shared(submission: Submission, submissions: Mapping[str, Submission]) -> bool:
    """Whether two students have its name."""
    return any(each.name == submission.name and each.id != submission.id for each in submissions.values())


def _file_names(names: dict[str, str]) -> dict[str, str]:
    """All different, even where letter case does not count."""
    chosen: dict[str, str] = {}
    taken: set[str] = set()
    for key, name in sorted(names.items()):
        stem = safe_name(printable(name).strip()[:60].lstrip(".-")) or "_"
        options = (f"{stem}-{number}" if number > 1 else stem for number in itertools.count(1))
        chosen[key] = next(option for option in options if option.casefold() not in taken)
        taken.add(chosen[key].casefold())
    return chosen
