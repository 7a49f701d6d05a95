"""Checks that a script's `run` and `step` are what the engine will look for."""

import ast
import inspect
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from trundle._core.errors import closest
from trundle._scripts.syntax import nodes_of

HOW_TO_START = (
    "A script for Trundle makes its robot first:\n"
    "    import time\n"
    "    from trundle import Robot\n"
    "    robot = Robot()\n"
    "    robot.drive(0.2)\n"
    "    time.sleep(2.0)"
)
OR_A_HOOK = "A script needs 'robot = Robot()', 'def step(robot):' or 'async def run(robot):'."


class HookError(Exception):
    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


@lru_cache(maxsize=64)
def names_used(tree: ast.Module) -> set[str]:
    return {node.id for node in nodes_of(tree) if isinstance(node, ast.Name)}


def check_hooks(
    names: dict[str, Any], tree: ast.Module, hooks: Sequence[str], noun: str, needs_one: bool = True
) -> None:
    """`noun` is what each of the `hooks` is given."""
    signatures = {hook: f"{'async ' * (hook == 'run')}def {hook}({noun}):" for hook in hooks}
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    used = names_used(tree)
    missing = [hook for hook in hooks if hook not in names]
    unused = {name: node for name, node in functions.items() if name not in used and name not in hooks}
    for name, node in unused.items():
        if hook := misspelt_hook(name, missing):
            raise HookError(f"{name}() is never called. Did you mean '{hook}'? Write: {signatures[hook]}", node.lineno)
    if needs_one and len(missing) == len(hooks):
        advice = f"A script needs '{signatures['step']}', '{signatures['run']}', or both."
        if noun == "robot":
            advice = OR_A_HOOK
        for name, node in unused.items():
            raise HookError(f"{name}() is never called. {advice}", node.lineno)
        raise HookError(f"there is nothing to run. {advice}", 1)
    for hook, signature in signatures.items():
        if hook in names and (problem := hook_problem(hook, names[hook], noun)):
            raise HookError(f"{hook} {problem} Write: {signature}", functions[hook].lineno if hook in functions else 1)


def misspelt_hook(name: str, hooks: Sequence[str]) -> str | None:
    scrambled = (hook for hook in hooks if sorted(hook) == sorted(name.lower()))
    # A helper that is not in use yet may well be called stop or turn.
    return None if name in ("stop", "turn", "setup", "steer") else next(scrambled, None) or closest(name, hooks, 0.75)


def hook_problem(hook: str, function: Any, noun: str) -> str | None:
    if not callable(function):
        return "is a name that Trundle calls, so give this variable another."
    if hook == "run" and not inspect.iscoroutinefunction(function):
        return "must be async, so that it can await."
    if hook != "run" and (inspect.iscoroutinefunction(function) or inspect.isgeneratorfunction(function)):
        return f"{'is called on every tick and ' * (hook == 'step')}cannot wait. Put what takes time in run."
    try:
        inspect.signature(function).bind(None)
    except (TypeError, ValueError):
        return f"takes exactly one argument, the {noun}."
    return None
