"""A script that judges a game."""

import ast
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from trundle._core.errors import MisuseError
from trundle._core.frame import Fault
from trundle._core.inputs import ParamValue, ScriptSource
from trundle._files.bundled import is_bundled
from trundle._formats.world import World
from trundle._scripts.controller import Options
from trundle._scripts.faults import fault_at
from trundle._scripts.game import GAME_FORMS, Game
from trundle._scripts.hooks import HOW_TO_START, check_hooks, hook_problem, names_used
from trundle._scripts.host import Script
from trundle._scripts.layout import Addition, Layout, line_of_build
from trundle._scripts.robot import Robot

_WAITING_ADVICE = r" without letting .* must return\."  # which does not apply to build
_OUTDATED = "it now lays out a different world. Start the run again."
# The host's advice is worded for controllers.
_REWORDED = (
    (re.escape(HOW_TO_START), GAME_FORMS),
    (r"\brobot(?=\.(wait|tick|until|time)\b)|(?<=run\()robot|(?<=step\()robot", "game"),
    (r"robot\.finish\(\)", "game.succeed() or game.fail()"),
    (r"(letting|let) the robot (move|drive on)", r"\1 time pass"),
    (r"robot\.drive\(0\.2\)", 'game.succeed("why")'),
)


class Built(NamedTuple):
    """How a run's world was laid out."""

    world: World  # as its file has it
    additions: list[Addition] | None  # None if that failed
    fault: Fault | None = None  # what the world's checks found wrong with them
    notes: Sequence[str] = ()


class Referee(Script):
    _may_use_game = True
    has_yet_to_run = True
    complaint = ""  # what a bundled referee finds wrong with the world that names it

    def __init__(self, source: ScriptSource, game: Game, options: Options, built: Built) -> None:
        self._built = built
        self._first_random: tuple[Any, ...] | None = None
        self.additions: list[Addition] | None = None  # what the text in charge lays out
        super().__init__(source, game, options)
        for note in built.notes:
            file, line, advice = re.split(r":(\d+): note: ", note, maxsplit=1)
            self._connection.note(advice, place=(file, int(line)))
        if built.fault:
            self._halt(built.fault)
        elif self.is_outdated:
            advice = "Take every random number from world.random, and loop over lists, not sets."
            place = (source.file, line_of_build(source) or 1, "")
            self._halt(fault_at([place], f"build() lays out a different world each time. {advice}", source))

    @property
    def is_outdated(self) -> bool:
        """Whether it now lays out another world than that of the run."""
        now, then = self.additions, self._built.additions
        return now is not None and (then is None or [each[:2] for each in now] != [each[:2] for each in then])

    @property
    def needs_new_run(self) -> bool:
        return self.fault is not None and self.fault.message == _OUTDATED

    def revise(self, source: ScriptSource) -> None:
        super().revise(source)
        self._stop_if_outdated()

    def tune(self, name: str, value: ParamValue) -> None:
        super().tune(name, value)
        self._stop_if_outdated()

    def _load(self, source: ScriptSource) -> BaseException | None:
        """To lay out the same world again, it needs the same numbers from `random`. The rules go on with theirs."""
        present = self._generator.getstate()
        if self._first_random is None or line_of_build(source) is None:
            self._first_random = self._first_random or present
            return super()._load(source)
        self._generator.setstate(self._first_random)
        error = super()._load(source)
        self._generator.setstate(present)
        return error

    def _stop_if_outdated(self) -> None:
        if self.is_outdated and self.fault is None:
            self.is_halted, self.fault = True, Fault(self.source.file, None, _OUTDATED, is_referees=True)

    def _start_hooks(self, source: ScriptSource, names: dict[str, Any], tree: ast.Module) -> None:
        """`build` runs at every load, so that what it keeps in the script's variables is there for the rules."""
        layout, line = Layout._make(self._built.world), line_of_build(source)
        check_hooks(names, tree, Game._hooks, Game._noun, needs_one=line is None)
        if line is None:
            self._note_unused_build(source, tree)
        elif problem := hook_problem("build", names["build"], "world"):
            # Only a note, since a released referee may have a helper of that name which it no longer calls.
            self._connection.note(f"build {problem} Write: def build(world):", place=(source.file, line))
        else:
            names["build"](layout)
        layout._is_open, self.additions = False, layout._added

    def _note_unused_build(self, source: ScriptSource, tree: ast.Module) -> None:
        for node in tree.body:
            if not isinstance(node, ast.FunctionDef) or node.name in (*names_used(tree), *Game._hooks):
                continue
            if [each.arg for each in node.args.args] == ["world"]:
                advice = f"{node.name}() is never called. To lay out the world, write: def build(world):"
                self._connection.note(advice, place=(source.file, node.lineno))

    def tick(self) -> None:
        if self.has_yet_to_run:
            Script.tick(self)
            self.has_yet_to_run = self.is_halted
        elif "step" in self._names or "run" in self._names:
            Script.tick(self)

    def _is_plain(self, source: ScriptSource) -> bool:
        return False

    def _connect(self, robot: Robot) -> None:
        raise MisuseError("a referee makes no Robot(). It finds them in game.robots. Is this script a controller?")

    def has_hook(self, name: str) -> bool:
        return name in self._names

    def time_up(self) -> None:
        self._call("time_up")

    def all_finished(self) -> None:
        self._call("all_finished")

    def _halt_on(self, error: BaseException) -> None:
        if self.has_yet_to_run and type(error) is ValueError and is_bundled(Path(self.source.file)):
            self.complaint = str(error)
            self._halt(Fault(self.source.file, None, self.complaint))
        else:
            super()._halt_on(error)

    def _call(self, hook: str) -> None:
        if self.is_halted or self._is_closed or not self.has_hook(hook):
            return
        if error := self._attempt(lambda: self._names[hook](self._interface), True):
            self._halt_on(error)

    def _report(self, fault: Fault) -> None:
        if any(line.endswith(", in build") for line in fault.trace) and line_of_build(self.source):
            fault = msgspec.structs.replace(fault, message=re.sub(_WAITING_ADVICE, ".", fault.message))
        super()._report(msgspec.structs.replace(fault, message=reworded(fault.message), is_referees=True))


def reworded(advice: str) -> str:
    for pattern, words in _REWORDED:
        advice = re.sub(pattern, words, advice)
    return advice
