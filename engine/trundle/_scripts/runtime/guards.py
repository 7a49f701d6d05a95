"""Checks woven into a script as it is compiled. They leave its line numbers alone."""

import ast
import sys
from collections.abc import Awaitable
from contextvars import ContextVar
from types import CoroutineType, FrameType
from typing import Any

from trundle._core.errors import MisuseError
from trundle._scripts.runtime.uncalled import uncalled_in
from trundle._scripts.runtime.watchdog import Overrun
from trundle._scripts.syntax import blocks_of, nodes_of, wrap_expressions


def unawaited(name: str) -> MisuseError:
    return MisuseError(f"{name}() does nothing without await. Write await before it, inside an async def such as run.")


def _refuse_awaitable(result: object) -> None:
    if isinstance(result, Awaitable):
        if isinstance(result, CoroutineType):
            result.close()
        # Any object of the user's may be awaitable.
        raise unawaited(getattr(result, "__name__", type(result).__name__))


class RunEnded(KeyboardInterrupt):
    """Ends a plain script that is still running, as Ctrl+C ends one on a real robot."""


def _pass_on_overrun(expects_interrupt: bool) -> None:
    error = sys.exception()
    if isinstance(error, Overrun | KeyboardInterrupt | GeneratorExit) and not (
        expects_interrupt and type(error) is RunEnded
    ):
        raise


# Dunder names, because Python leaves those unmangled inside classes.
GUARDS = {"__refuse_awaitable__": _refuse_awaitable, "__pass_on_overrun__": _pass_on_overrun}
_CLOCKS = ("now", "utcnow", "get_ticks", "default_timer")  # they get the same advice as those in the `time` module


def with_guards(tree: ast.Module) -> ast.Module:
    nodes = nodes_of.__wrapped__(tree)
    imported = {(node.asname or node.name).partition(".")[0] for node in nodes if type(node) is ast.alias}
    if uncalled := uncalled_in(nodes):
        wrap_expressions(nodes, uncalled, _with_bracket_check)
    for node in nodes:
        if type(node) is ast.Attribute:
            if type(node.ctx) is not ast.Load and _root_name(node) in imported:
                # A change to something imported, such as `math.pi = 3`, must stay this script's own.
                node.value = _call(node, "__own_attribute__", node.value, ast.Constant(node.attr, **_place(node)))
        elif type(node) is ast.Call:
            if type(node.func) is ast.Attribute and node.func.attr in _CLOCKS:
                node.func = _call(node, "__read_clock__", node.func)
        elif isinstance(node, ast.Module | ast.stmt | ast.ExceptHandler | ast.match_case):
            for block in blocks_of(node):
                block[:] = map(_with_await_check, block)
            if type(node) is ast.ExceptHandler:
                # A bare `except:` in an endless loop must not swallow what is meant to stop it.
                expects = ast.Constant(
                    "KeyboardInterrupt" in ast.unparse(node.type) if node.type else False, **_place(node)
                )
                node.body.insert(0, ast.Expr(_call(node, "__pass_on_overrun__", expects), **_place(node)))
    return tree


def _with_bracket_check(node: ast.expr) -> ast.expr:
    return _call(node, "__needs_call__", node, ast.Constant(ast.unparse(node), **_place(node)))


def _root_name(node: ast.expr) -> str | None:
    while isinstance(node, ast.Attribute):
        node = node.value
    return node.id if isinstance(node, ast.Name) else None


def _with_await_check(node: ast.AST) -> ast.AST:
    """A call whose result is thrown away must not be one that needed awaiting. Most give None, at no cost."""
    if type(node) is not ast.Expr or type(node.value) is not ast.Call:
        return node
    at = _place(node)
    check = ast.Expr(_call(node, "__refuse_awaitable__", ast.Name("__result__", ast.Load(), **at)), **at)
    forget = ast.Delete([ast.Name("__result__", ast.Del(), **at)], **at)
    cases = [
        ast.match_case(ast.MatchSingleton(None, **at), None, [ast.Pass(**at)]),
        ast.match_case(ast.MatchAs(None, "__result__", **at), None, [check, forget]),
    ]
    return ast.Match(node.value, cases, **at)


def _call(where: ast.AST, name: str, *arguments: ast.expr) -> ast.Call:
    at = _place(where)
    return ast.Call(ast.Name(name, ast.Load(), **at), list(arguments), [], **at)


def _place(node: ast.AST) -> dict[str, Any]:
    return {name: getattr(node, name) for name in ("lineno", "col_offset", "end_lineno", "end_col_offset")}


# While a robot's script runs, the builtins that only its own code has.
running_controller: ContextVar[dict[str, Any] | None] = ContextVar("running_controller", default=None)
controller_builtins = running_controller.get


def refuse_controller() -> None:
    """Stops a robot's script that has got hold of the game. It may still call a function that the referee gave it."""
    if (frame := script_frame()) and frame.f_builtins is controller_builtins():
        raise MisuseError("a robot's script may not use the referee's game. Use the robot's sensors and its briefing.")


def script_frame() -> FrameType | None:
    """The innermost frame of a script's own code, if a script is running."""
    frame: FrameType | None = sys._getframe()
    while frame and "__refuse_awaitable__" not in frame.f_builtins:
        frame = frame.f_back
    return frame
