"""`--explain`: what the first robot's script did in one tick."""

import sys
from contextlib import closing
from pathlib import PurePath
from typing import Any

import msgspec

from trundle._core.errors import InputError, printable
from trundle._core.explanation import Explanation, Question
from trundle._core.inputs import ScriptSource
from trundle._runs.controllers import language_of
from trundle._runs.package import PackedRun
from trundle._runs.simulation import WITHOUT_A_TASK, Simulation
from trundle._runs.workers.explainer import ask
from trundle._runs.workers.worker import Worker
from trundle._scripts.explaining.account import name_within
from trundle._scripts.host import Script

_WIDEST_CODE = 72


class Explainer:
    """It asks before the run itself, which may change the files that the script reads."""

    def __init__(self, seconds: float) -> None:
        if not 0 <= seconds < float("inf"):
            raise InputError(f"--explain {seconds:g}: give a time of the run in seconds, such as --explain 2.5.")
        self._seconds = seconds
        self._source = ScriptSource("", "")
        self._answer: Explanation | str = ""
        self._differs = self._was_cut = False

    def ask(self, package: PackedRun) -> None:
        if (source := package.sources[0]) is None:
            raise InputError("--explain needs a script, and the first robot has none. Name one with -c.")
        if language_of(source.file) is not Script:
            raise InputError("--explain follows only Python scripts. In a sketch, use Serial.println.", source.file)
        last = (package.time_limit or WITHOUT_A_TASK) - 1e-5
        with closing(Worker()) as worker:
            self._source, self._answer = source, ask(worker, package, Question(0, min(self._seconds, last)))

    def compare(self, simulation: Simulation) -> None:
        """Called after each tick of the run itself."""
        if isinstance(answer := self._answer, Explanation):
            self._differs |= simulation.tick == answer.tick and simulation.digest != answer.digest
            self._was_cut = answer.time + simulation.agents[0].connection.dt < self._seconds + 1e-6

    def as_data(self) -> dict[str, Any] | None:
        self._warn()
        if isinstance(answer := self._answer, str):
            return None
        return {name: msgspec.to_builtins(getattr(answer, name)) for name in ("time", "lines", "variables", "commands")}

    def print(self) -> None:
        self._warn()
        if isinstance(self._answer, Explanation):
            print(printable("\n".join(_as_text(self._answer, self._source))), end="\n\n")

    def _warn(self) -> None:
        if isinstance(answer := self._answer, str):
            print(printable(f"--explain could not run the script again: {answer}"), file=sys.stderr)
        elif self._differs:
            causes = "It may use the computer's clock, a thread, or the order of a set."
            print(f"warning: the script did something else when --explain ran it again. {causes}", file=sys.stderr)
        elif self._was_cut:
            print(f"--explain {self._seconds:g} is after the end, so this is the last tick.", file=sys.stderr)


def _as_text(explanation: Explanation, source: ScriptSource) -> list[str]:
    texts = {name_within(source, part.file): part.text.split("\n") for part in (source, *source.helpers.values())}
    remarks = {
        visit.place: [f"= {visit.value}"] * bool(visit.value) + [f"({visit.count:,} times)"] * (visit.count > 1)
        for visit in explanation.visits
    }
    if explanation.waits:
        remarks.setdefault(explanation.waits, []).append("<- it waits here")
    rows = [
        (f"{place.file}:{place.line}", "".join(texts[place.file][place.line - 1 : place.line]).rstrip(), " ".join(said))
        for place, said in remarks.items()
    ]
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    lines = [f"What {PurePath(source.file).name} did in the tick at {explanation.time:g} s:"]
    lines += [f"  {at:{widths[0]}}  {code:{min(widths[1], _WIDEST_CODE)}}  {said}".rstrip() for at, code, said in rows]
    lines += ["  No line ran. The script had ended, or had not loaded."] * (not rows)
    lines += ["Variables, at the end of that tick:"] * bool(explanation.variables)
    lines += [f"  {name} = {value}" for name, value in explanation.variables.items()]
    lines += ["Commands:", *(f"  {command}" for command in explanation.commands or ["none, so the earlier ones hold"])]
    return lines
