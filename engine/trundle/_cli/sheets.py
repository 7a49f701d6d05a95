"""A batch as CSV: a row for each run, or for each submission."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from trundle._cli.trace import as_text
from trundle._core.errors import printable
from trundle._runs.batch.marks import notes_on
from trundle._runs.batch.standings import Runs, Standing, Table
from trundle._runs.batch.submissions import Submission

Row = dict[str, Any]


def runs_csv(runs: Runs) -> str:
    rows: list[Row] = []
    extras: list[Row] = []
    for job, run in runs:
        result, robots = run.result, run.own_robots
        row: Row = {"world": job.world, "controller": job.controller}
        row |= {name: getattr(result, name) for name in ("seed", "outcome", "time")}
        row |= {name: sum(getattr(r, name) for r in robots) if robots else "" for name in ("distance", "collisions")}
        row |= {"digest": result.digest, "reason": result.reason}
        if result.referee_failed:
            row["outcome"] = "not judged"
        rows.append(row | {f"metric {n}" if n in row else as_text(n): value for n, value in result.metrics.items()})
        extra: Row = {"points": result.points, "comments": " | ".join(result.comments), "notes": " | ".join(run.notes)}
        extras.append({name: value for name, value in extra.items() if value not in (None, "")})
    # A metric keeps its column, whatever it is called.
    headings = {name: None for row in rows for name in row}
    for row, extra in zip(rows, extras, strict=True):
        row |= {f"side {name}" if name in headings else name: value for name, value in extra.items()}
    return _as_csv(rows, list(headings | {name: None for row in rows for name in row}))


def gradebook_csv(tables: list[Table], submissions: Mapping[str, Submission]) -> str:
    rows = [_row_of(each, submissions[each.controller]) for table in tables for each in table.standings]
    rows.sort(key=lambda row: (row["submission"].casefold(), row["submission"], row["id"], row["world"], row["note"]))
    has_ids = any(row["id"] for row in rows)
    text = _as_csv(rows, [heading for heading in rows[0] if heading != "id" or has_ids])
    return text if text.isascii() else f"\ufeff{text}"  # or Excel garbles the names


def _row_of(standing: Standing, submission: Submission) -> Row:
    points, notes = standing.tally.points, notes_on(standing, submission)
    notes[:0] = (result.reason for result in standing.errors[:1])
    if standing.unjudged:
        notes.insert(0, f"{len(standing.unjudged)} not judged: {standing.unjudged[0][1].result.reason}")
    return {
        "submission": printable(submission.name),
        "id": submission.id,
        "world": standing.world,
        "points": "" if points is None or standing.unjudged else _plain(points),
        "successes": standing.successes,
        "runs": len(standing.runs) + len(standing.unjudged),
        "errors": len(standing.errors),
        "note": printable(" ".join(" | ".join(map(submission.from_inside, notes)).split())),
    }


def _plain(number: float) -> float:
    return int(number) if number == int(number) else round(number, 9)


def _as_csv(rows: list[Row], headings: list[str]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, headings, extrasaction="ignore")
    writer.writeheader()
    writer.writerows({name: as_text(v) if isinstance(v, str) else v for name, v in row.items()} for row in rows)
    return text.getvalue()
