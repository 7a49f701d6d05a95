"""Prints a result, and turns it into an exit status."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout

import msgspec

from trundle._core.errors import printable
from trundle._core.result import Result
from trundle._formats.world import World
from trundle._runs.ranking import points_text

_MOST_ROBOTS = 12
_STATUS = {"success": 0, "done": 0, "failure": 1, "timeout": 1, "error": 3}


@contextmanager
def script_output(as_json: bool) -> Iterator[None]:
    """With `as_json`, redirects all printing to standard error, even that of a library written in C."""
    if not as_json:
        yield
        return
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):  # on Windows, a console's own stream cannot write to anything else
            yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def print_hints(world: World) -> None:
    for hint in world.hints:
        print(printable(hint), file=sys.stderr)


def report(result: Result, as_json: bool, more: Mapping[str, object] = {}) -> int:
    """`more` is added to the JSON."""
    if as_json:
        print(json.dumps(msgspec.to_builtins(result) | dict(more)))
    else:
        reason = (
            f"the {'referee' if result.referee_failed else 'script'} failed"
            if result.outcome == "error"
            else result.reason
        )
        print(f"{result.outcome} at {result.time:.2f} s: {printable(reason)}")
        for robot in result.robots[:_MOST_ROBOTS]:
            own = f", {robot.outcome}" if result.robots[1:] and robot.outcome else ""
            own += "" if robot.points is None else f", {points_text(robot.points)}"
            place = f"({robot.x:.2f}, {robot.y:.2f})"
            figures = f"drove {robot.distance:.2f} m, collisions {robot.collisions}{own}"
            print(f"  {printable(robot.name)}: at {place}, {figures}")
        if unlisted := len(result.robots[_MOST_ROBOTS:]):
            print(f"  and {unlisted} more; --json lists them all")
        for name, value in result.metrics.items():
            print(f"  {printable(name)}: {printable(str(_rounded(value)))}")
        print(f"  seed {result.seed}, digest {result.digest}")
    return _STATUS[result.outcome]


def _rounded(value: object) -> object:
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return round(value, 3) if isinstance(value, float) else value
