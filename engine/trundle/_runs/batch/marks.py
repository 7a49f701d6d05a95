"""What a mark needs besides its rank: the zero of a run that earned nothing, and the notes that explain it."""

import ast
import re

from msgspec.structs import replace

from trundle._core.inputs import ScriptSource
from trundle._files.bundled import rules_of
from trundle._files.text import read_text
from trundle._runs.batch.standings import Runs, Standing
from trundle._runs.batch.submissions import Submission
from trundle._runs.package import PackedRun
from trundle._scripts.syntax import nodes_in

_PEEKS = ("get_objects", "get_referrers", "get_referents", "_getframe", "f_back")


def with_zeroes(runs: Runs) -> Runs:
    """In a world whose rules give points, a run that was given none has 0."""
    packages = {job.world: job.package for job, _ in runs}
    scoring = {job.world for job, run in runs if run.result.points is not None}
    scoring |= {world for world, package in packages.items() if world not in scoring and _gives_points(package)}
    return [
        (job, replace(run, result=replace(run.result, points=0)))
        if job.world in scoring and run.result.points is None and not run.result.referee_failed
        else (job, run)
        for job, run in runs
    ]


def notes_on(standing: Standing, submission: Submission) -> list[str]:
    """For the one who marks it."""
    pairs = standing.runs + standing.unjudged
    job = pairs[0][0]
    notes = [submission.remark] if submission.remark and submission.file else []
    if submission.origin:
        notes.append(f"note: another submission has this name. This one is {submission.origin}")
    if not job.refusal and (source := job.package.sources[0]) and (peek := _peek_in(source)):
        notes.append(f"note: it uses {peek}, which can reach past the robot's sensors. Read it before you mark it.")
    return notes + list(dict.fromkeys(note for _, run in pairs for note in run.notes))


def _peek_in(source: ScriptSource) -> str | None:
    for node in nodes_in(source):
        match node:
            case ast.Attribute(value=ast.Name(id="robot" | "trundle"), attr=name) if re.match("_[a-z]", name):
                return ast.unparse(node)
            case ast.ImportFrom(module=str(name)) | ast.alias(name=name) if re.match(r"trundle\._[a-z]", name):
                return name
            case ast.Attribute(attr=name) | ast.alias(name=name) if name in _PEEKS:
                return name
    return None


def _gives_points(package: PackedRun) -> bool:
    """Whether the rules would, though no run has earned any."""
    world = package.unpack()
    referee = package.sources[-1] if package.sources[len(world.robots) :] else None
    nodes = nodes_in(referee or ScriptSource("", read_text(rules_of(world.task.kind if world.task else None))))
    return any(isinstance(n, ast.Attribute) and n.attr == "points" and isinstance(n.ctx, ast.Store) for n in nodes)
