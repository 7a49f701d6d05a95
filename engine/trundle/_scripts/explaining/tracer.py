"""Follows the script's own lines while it has its turn."""

import ast
import inspect
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, lru_cache
from types import CodeType, FrameType
from typing import Any

import greenlet

from trundle._core.inputs import ScriptSource
from trundle._scripts.explaining.short_text import short_text
from trundle._scripts.robot import Robot
from trundle._scripts.robot_actions import RobotActions
from trundle._scripts.syntax import blocks_of, nodes_of, tree_of

Place = tuple[str, int]  # a file, and a line of it

MOST_LINES = 1000  # the first half of these are kept, and the last half
_MOST_COMMANDS = 50


class Tracer:
    def __init__(self, source: ScriptSource, current_line: Callable[[CodeType, int], int]) -> None:
        """`current_line` says where a line that was compiled before the last reload stands now."""
        self.counts: Counter[Place] = Counter()
        self.assigned: dict[Place, tuple[object, ...]] = {}  # the values that each line last gave to its names
        self.scopes: dict[CodeType, dict[str, object]] = {}  # each function's variables; the last to run comes last
        self.commands: deque[str] = deque(maxlen=_MOST_COMMANDS)
        self._first: list[Place] = []
        self._last: deque[Place] = deque(maxlen=MOST_LINES // 2)
        self._latest: Place | None = None
        self._targets = {part.file: _targets_in(part.text) for part in (source, *source.helpers.values())}
        self._spans = {part.file: _spans_in(part.text) for part in (source, *source.helpers.values())}
        self._current_line = current_line

    @property
    def lines(self) -> list[Place]:
        return [*self._first, *self._last]

    def place_of(self, frame: FrameType) -> Place | None:
        """The first line of its present statement. None if it is not the script's own."""
        code = frame.f_code
        if code.co_filename not in self._spans or not frame.f_lineno:
            return None
        line = self._current_line(code, frame.f_lineno)
        return code.co_filename, self._spans[code.co_filename].get(line, (line,))[0]

    def last_line_of(self, place: Place) -> int:
        return self._spans[place[0]].get(place[1], place)[1]

    def follow(self, turn: Callable[[], object], paused: Iterable[FrameType], is_mid_line: bool) -> None:
        """`paused` are the frames that go on in this turn. With `is_mid_line`, their present line has yet to act."""
        own = [frame for frame in paused if self.place_of(frame)]
        for frame in own:
            frame.f_trace = self._follower(frame)
        if own and is_mid_line and (place := self.place_of(own[-1])):
            self._add(place)
        usual, usual_switch = sys.gettrace(), greenlet.settrace(self._on_switch)
        sys.settrace(self._on_call)
        try:
            turn()
        finally:
            sys.settrace(usual)
            greenlet.settrace(usual_switch)

    def note_paused(self, paused: Iterable[FrameType]) -> Place | None:
        """Takes the variables of the functions that wait. Returns the line on which they do."""
        place = None
        for frame in paused:
            frame.f_trace = None
            if own := self.place_of(frame):
                place = own
                self._keep_variables(frame)
        return place

    def _on_switch(self, _event: str, _greenlets: object) -> None:
        # From Python 3.12, tracing reaches only the frames that are on the stack when it is turned on.
        sys.settrace(None)
        sys.settrace(self._on_call)

    def _on_call(self, frame: FrameType, _event: str, _argument: object) -> Any:
        if frame.f_code.co_filename in self._targets:
            return self._follower(frame)
        if (defaults := _defaults_by_command().get(frame.f_code)) is not None:
            command = _command_text(frame, defaults)
            if not self.commands or self.commands[-1] != command:
                self.commands.append(command)
        return None

    def _follower(self, frame: FrameType) -> Any:
        code, targets = frame.f_code, self._targets[frame.f_code.co_filename]
        is_inline = code.co_name.startswith("<") and code.co_name != "<module>"  # a lambda or a comprehension
        running = self.place_of(frame)

        def on_event(frame: FrameType, event: str, _argument: object) -> Any:
            nonlocal running
            if event == "exception":
                running = None  # it has assigned nothing
                return on_event
            place = self.place_of(frame) if event == "line" else None
            if running and running != place and not is_inline and (names := targets.get(running[1])):
                with suppress(KeyError):
                    variables = frame.f_locals
                    self.assigned[running] = tuple(_look_up(name, variables, frame.f_globals) for name in names)
            if place and (place != running or place != self._latest) and not (is_inline and place == self._latest):
                self._add(place, is_new=place != running)
            if event == "return" and not is_inline:
                self._keep_variables(frame)
            running = place
            return on_event

        return on_event

    def _add(self, place: Place, is_new: bool = True) -> None:
        if not is_new and place in self.counts:
            return  # it has come back from a call on this line
        self._latest = place
        self.counts[place] += 1
        (self._first if len(self._first) < MOST_LINES // 2 else self._last).append(place)

    def _keep_variables(self, frame: FrameType) -> None:
        if frame.f_code.co_flags & inspect.CO_OPTIMIZED and not frame.f_code.co_name.startswith("<"):
            self.scopes.pop(frame.f_code, None)
            self.scopes[frame.f_code] = dict(frame.f_locals)


def _look_up(name: str, variables: Any, module: dict[str, Any]) -> object:
    return variables[name] if name in variables else module[name]


@lru_cache(maxsize=32)
def _targets_in(text: str) -> dict[int, tuple[str, ...]]:
    """For each line, the variables that it assigns."""
    targets: dict[int, tuple[str, ...]] = {}
    for node in nodes_of(tree) if (tree := tree_of(text)) else ():
        match node:
            case ast.Assign(targets=[target, *_]) | ast.AugAssign(target=target) | ast.For(target=target):
                pass
            case ast.AnnAssign(target=target, value=ast.expr()) | ast.NamedExpr(target=target):
                pass
            case _:
                continue
        names = target.elts if isinstance(target, ast.Tuple | ast.List) else [target]
        if all(isinstance(name, ast.Name) for name in names):
            targets[_spans_in(text).get(target.lineno, (target.lineno,))[0]] = tuple(map(ast.unparse, names))
    return targets


@lru_cache(maxsize=32)
def _spans_in(text: str) -> dict[int, tuple[int, int]]:
    """For each line of a statement or a heading that takes several, the first and the last of them."""
    spans: dict[int, tuple[int, int]] = {}
    for node in nodes_of(tree) if (tree := tree_of(text)) else ():
        if isinstance(node, ast.If | ast.While | ast.For):
            last = (node.iter if isinstance(node, ast.For) else node.test).end_lineno
        elif isinstance(node, ast.stmt) and not blocks_of(node):
            last = node.end_lineno
        else:
            continue
        if last and last > node.lineno:
            spans |= dict.fromkeys(range(node.lineno, last + 1), (node.lineno, last))
    return spans


@cache
def _defaults_by_command() -> dict[CodeType, dict[str, object]]:
    actions = (name for name in vars(RobotActions) if not name.startswith(("_", "read_", "receive")))
    methods = (getattr(Robot, name) for name in (*actions, "signal", "finish"))
    return {
        method.__code__: {name: each.default for name, each in list(inspect.signature(method).parameters.items())[1:]}
        for method in methods
    }


def _command_text(frame: FrameType, defaults: dict[str, object]) -> str:
    """As it would be written, without the arguments that were left out."""
    given, arguments = frame.f_locals, list[str]()
    for position, (name, default) in enumerate(defaults.items()):
        if given[name] is not default:
            arguments.append(f"{f'{name}=' * (position > len(arguments))}{short_text(given[name])}")
    return f"{frame.f_code.co_name}({', '.join(arguments)})"
