"""Advice on what scripts, and mostly plain ones, get wrong without raising an error."""

import ast
import itertools
import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import PurePath

from trundle._core.inputs import ScriptSource
from trundle._scripts.hooks import names_used
from trundle._scripts.syntax import blocks_of, imports_in, nodes_of, tree_of

_MOTOR_CALLS = ("drive", "set_motor_power", "set_wheel_drive_rates", "stop")
_LET_TIME_PASS = "its end stops the motors. Let time pass after each command, as with time.sleep(2.0)."
_ON_THE_REAL_CLOCK = ("threading", "asyncio", "sched")


def about_ending(source: ScriptSource, is_at_once: bool, has_used_robot: bool) -> tuple[int, str] | None:
    """A line and the advice for it, if the program has ended before its commands could act."""
    if (tree := tree_of(source.text)) is None:
        return None
    last = tree.body[-1]
    if is_at_once and not any(name in _ON_THE_REAL_CLOCK for name in imports_in(source)):  # that has its own note
        functions = (node for node in reversed(tree.body) if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef))
        unused = [node for node in functions if node.name not in names_used(tree)]
        if hook := next((node for node in unused if node.name in ("run", "step") and node.args.args), None):
            advice = "Remove the line with Robot(), and Trundle will call it."
            return hook.lineno, f"{hook.name}() is never called, because this script makes its own robot. {advice}"
        if unused and not has_used_robot:
            name = unused[0].name
            return unused[0].lineno, f"{name}() is never called. Add a last line that calls it, with no indent."
        if not has_used_robot:
            return (
                last.lineno,
                "the program ended before it used the robot. Try robot.drive(0.2), then time.sleep(2.0).",
            )
        if loop := next((node for node in tree.body if isinstance(node, ast.While)), None):
            return loop.lineno, "the program ended at once. Is this loop's test false from the start? Units are metres."
        return last.lineno, f"the program ended at once, and {_LET_TIME_PASS}"
    if (name := _motor_call(last)) and _moves(last):
        return last.lineno, f"this {name}() does nothing, because the program ends here, and {_LET_TIME_PASS}"
    return None


def about_text(source: ScriptSource) -> Iterator[tuple[tuple[str, int], str]]:
    """Places and advice for libraries that do not follow simulated time, and for commands that get no time."""
    for part in (source, *source.helpers.values()):
        for line, advice in _about_tree(tree) if (tree := tree_of(part.text)) else ():
            yield (part.file, line), advice


@lru_cache(maxsize=64)
def _about_tree(tree: ast.Module) -> list[tuple[int, str]]:
    found = []
    for node in nodes_of(tree):
        match node:
            case ast.Import(names=[ast.alias(name=name), *_]) | ast.ImportFrom(module=name) if (
                name in _ON_THE_REAL_CLOCK
            ):
                advice = "To do two things at once, do a little of each in one loop."
                found.append((node.lineno, f"{name} follows the computer's clock, and not the robot's. {advice}"))
            case ast.Module() | ast.stmt():
                for first, second in (pair for block in blocks_of(node) for pair in itertools.pairwise(block)):
                    name, next_name = _motor_call(first), _motor_call(second)
                    if name and next_name and name.partition(".")[0] == next_name.partition(".")[0] and _moves(first):
                        advice = "Put a wait between them, such as time.sleep(1.0)."
                        found.append((vars(first)["lineno"], f"the next line replaces this {name}() at once. {advice}"))
    return found


def _motor_call(node: ast.AST) -> str:
    """Such as "robot.drive", if the statement is a command to the wheels."""
    match node:
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=robot), attr=name))) if name in _MOTOR_CALLS:
            return f"{robot}.{name}"
    return ""


def _moves(command: ast.AST) -> bool:
    call = vars(command)["value"]
    values = (*call.args, *(word.value for word in call.keywords))
    return not all(isinstance(value, ast.Constant) and not value.value for value in values)


def about_name(source: ScriptSource, is_plain: bool) -> Iterator[tuple[tuple[str, int], str]]:
    """Under Trundle such a script works, but Python would take it for the library."""
    name = PurePath(source.file).stem
    is_library = name == "trundle" or name in sys.stdlib_module_names
    if is_library and (name in imports_in(source) or (is_plain and name in ("random", "math", "time"))):
        advice = f"Rename it, as to my_{name}.py."
        yield (source.file, 1), f"this file has the name of the library {name}, and hides it from Python. {advice}"
