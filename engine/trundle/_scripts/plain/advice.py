"""Advice on what scripts, and mostly plain ones, get wrong without raising an error."""

import ast
import sys
from collections.abc import Iterator
from pathlib import PurePath

from trundle._core.inputs import ScriptSource
from trundle._scripts.hooks import names_used
from trundle._scripts.syntax import imports_in, nodes_of, tree_of

_MOTOR_CALLS = ("drive", "set_motor_power", "set_wheel_drive_rates")
_LET_TIME_PASS = "its end stops the motors. Let time pass after each command, as with time.sleep(2.0)."
_ON_THE_REAL_CLOCK = ("threading", "asyncio")


def about_ending(source: ScriptSource, is_at_once: bool, has_used_robot: bool) -> tuple[int, str] | None:
    """A line and the advice for it, if the program has ended before its commands could act."""
    if (tree := tree_of(source.text)) is None:
        return None
    last = tree.body[-1]
    if is_at_once:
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
        return last.lineno, f"the program ended at once, and {_LET_TIME_PASS}"
    match last:
        case ast.Expr(value=ast.Call(func=ast.Attribute(attr=name), args=arguments)) if name in _MOTOR_CALLS:
            if not all(isinstance(argument, ast.Constant) and not argument.value for argument in arguments):
                return last.lineno, f"this {name}() does nothing, because the program ends here, and {_LET_TIME_PASS}"
    return None


def about_libraries(source: ScriptSource) -> Iterator[tuple[tuple[str, int], str]]:
    """Places and advice for the libraries that do not follow simulated time."""
    for part in (source, *source.helpers.values()):
        for node in nodes_of(tree) if (tree := tree_of(part.text)) else ():
            match node:
                case ast.Import(names=[ast.alias(name=name), *_]) | ast.ImportFrom(module=name):
                    if name in _ON_THE_REAL_CLOCK:
                        advice = "To do two things at once, do a little of each in one loop."
                        yield (
                            (part.file, node.lineno),
                            f"{name} follows the computer's clock, so runs may differ. {advice}",
                        )


def about_name(source: ScriptSource, is_plain: bool) -> Iterator[tuple[tuple[str, int], str]]:
    """Under Trundle such a script works, but Python would take it for the library."""
    name = PurePath(source.file).stem
    is_library = name == "trundle" or name in sys.stdlib_module_names
    if is_library and (name in imports_in(source) or (is_plain and name in ("random", "math", "time"))):
        advice = f"Rename it, as to my_{name}.py."
        yield (source.file, 1), f"this file has the name of the library {name}, and hides it from Python. {advice}"
