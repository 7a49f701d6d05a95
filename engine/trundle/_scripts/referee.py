"""A script that judges a game."""

import re
from pathlib import Path

import msgspec

from trundle._core.errors import MisuseError
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._files.bundled import is_bundled
from trundle._scripts.game import GAME_FORMS
from trundle._scripts.hooks import HOW_TO_START
from trundle._scripts.host import Script
from trundle._scripts.robot import Robot

# The host's advice is worded for controllers.
_REWORDED = (
    (re.escape(HOW_TO_START), GAME_FORMS),
    (r"\brobot(?=\.(wait|tick|until|time)\b)|(?<=run\()robot|(?<=step\()robot", "game"),
    (r"robot\.finish\(\)", "game.succeed() or game.fail()"),
    (r"(letting|let) the robot (move|drive on)", r"\1 time pass"),
    (r"robot\.drive\(0\.2\)", 'game.succeed("why")'),
)


class Referee(Script):
    _may_use_game = True
    has_yet_to_run = True
    complaint = ""  # what a bundled referee finds wrong with the world that names it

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
        super()._report(msgspec.structs.replace(fault, message=reworded(fault.message), is_referees=True))


def reworded(advice: str) -> str:
    for pattern, words in _REWORDED:
        advice = re.sub(pattern, words, advice)
    return advice
