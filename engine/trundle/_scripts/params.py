"""A script's adjustable values."""

import ast
import math
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from types import CodeType
from typing import Any, overload

from trundle._core.errors import InputError, MisuseError, suggest
from trundle._core.inputs import ParamValue
from trundle._scripts.syntax import nodes_of, vocabulary_of


@dataclass(frozen=True)
class Param:
    name: str
    file: str
    default: ParamValue
    low: float
    high: float
    choices: tuple[str, ...]  # empty for a number
    line: int = 0
    call: tuple[CodeType, int] | None = field(default=None, compare=False)  # the code that declared it, and where in it

    @property
    def call_end(self) -> tuple[int | None, int | None]:
        """The line and the column at which its call of `param` ends."""
        if self.call is None:
            return None, None
        code, offset = self.call
        _, line, _, column = list(code.co_positions())[offset // 2]
        return line, column


@lru_cache(maxsize=64)
def param_assignments(tree: ast.Module) -> list[tuple[str, ast.stmt]]:
    """A parameter is named after the variable that it is assigned to."""
    found: list[tuple[str, ast.stmt]] = []
    for node in nodes_of(tree):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                found.append((name, node))
    return found


def param_calls(tree: ast.Module) -> list[tuple[str, ast.Call]]:
    """Each call of `param`, with the name that it is assigned to."""
    imports = (node for node in nodes_of(tree) if isinstance(node, ast.alias) and node.name == "param")
    spellings = {"param", *(node.asname for node in imports)}
    return [
        (name, node)
        for name, assignment in param_assignments(tree)
        for node in ast.walk(assignment)
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in spellings
    ]


@dataclass
class Declarations:
    """Collects the parameters of a script while it loads."""

    overrides: Mapping[str, ParamValue]
    names_by_line: dict[tuple[str, int], str] = field(default_factory=dict)
    values: dict[str, ParamValue] = field(default_factory=dict)
    params: dict[str, Param] = field(default_factory=dict)
    tuned: Mapping[str, tuple[ParamValue, ParamValue]] = field(default_factory=dict)  # the default then, and the value
    is_complete: bool = False  # a plain script has loaded, and a `param` that it reaches now must be known already

    def scan(self, file: str, tree: ast.Module) -> None:
        for name, node in param_assignments(tree):
            for line in range(node.lineno, (node.end_lineno or node.lineno) + 1):
                self.names_by_line[file, line] = name

    def declare_ahead(self, file: str, tree: ast.Module, names: dict[str, Any]) -> None:
        """Declares those that a plain script has not reached yet, if their numbers can be worked out now."""
        self.scan(file, tree)
        calls = [(name, call) for name, call in param_calls(tree) if name not in self.params and _is_harmless(call)]
        for name, call in calls if "trundle" in vocabulary_of(tree).names else ():
            if [other for other, _ in calls].count(name) == 1:
                ours = ast.Call(ast.copy_location(ast.Name("__param__", ast.Load()), call), call.args, call.keywords)
                code = compile(ast.Expression(ast.copy_location(ours, call)), file, "eval")
                with suppress(NameError, AttributeError, LookupError, TypeError):  # reaching it will report this
                    eval(code, {"math": math, **names, "__param__": param})


def _is_harmless(call: ast.Call) -> bool:
    """Whether it is Trundle's `param`, with arguments that run none of the script's own code."""
    inner = (ast.unparse(node.func) for node in ast.walk(call) if isinstance(node, ast.Call) and node is not call)
    is_ours = isinstance(call.func, ast.Name) or ast.unparse(call.func) == "trundle.param"
    return is_ours and all(name.startswith("math.") or name in ("list", "min", "max") for name in inner)


loading: ContextVar[Declarations | None] = ContextVar("loading", default=None)


@overload
def param(default: float, low: float, high: float) -> float: ...
@overload
def param(default: str, *, choices: Sequence[str]) -> str: ...
def param(
    default: ParamValue, low: float | None = None, high: float | None = None, *, choices: Sequence[str] | None = None
) -> ParamValue:
    """A value that a world's `params` or `--set NAME=VALUE` can change. Assign it to a name at the top of the script.

    A number has a range: `SPEED = param(0.2, 0.0, 0.3)`.
    A word has choices: `SIDE = param("left", choices=["left", "right"])`.
    """
    if isinstance(default, str):
        if choices is None or isinstance(choices, str) or default not in choices:
            raise MisuseError(f'param("{default}") needs choices that include it: choices=["{default}", "other"].')
    elif low is None or high is None or not all(_is_number(value) for value in (default, low, high)):
        raise MisuseError("param() takes three numbers: the default, the lowest and the highest, as in param(2, 0, 5).")
    elif not low <= default <= high:
        raise MisuseError(f"param()'s default of {default} is not between {low} and {high}. Widen the range.")
    value = default if isinstance(default, str) else float(default)

    declarations = loading.get()
    if declarations is None:
        return value
    caller = sys._getframe(1)
    name = declarations.names_by_line.get((caller.f_code.co_filename, caller.f_lineno))
    if declarations.is_complete and name is not None:
        known = declarations.params.get(name)
        if known is None:
            raise MisuseError(
                f"{name} must be known before the robot is used. Move this line to the top of the script."
            )
        if (known.file, known.line) == (caller.f_code.co_filename, caller.f_lineno):
            return declarations.values[name]
    if name is None or name in declarations.values:
        raise MisuseError("each param() needs a line and a name of its own, as in SPEED = param(0.2, 0.0, 0.3).")
    place = (caller.f_lineno, (caller.f_code, caller.f_lasti))
    declared = Param(name, caller.f_code.co_filename, value, low or 0.0, high or 0.0, tuple(choices or ()), *place)
    declarations.params[name] = declared
    default_then, tuned = declarations.tuned.get(name, (None, value))
    # A slider's value lasts until the script's own default is edited, or its range shuts the value out.
    if default_then == value and (tuned in choices if choices else declared.low <= float(tuned) <= declared.high):
        value = tuned
    elif name in declarations.overrides:
        try:
            given = declarations.overrides[name]
            value = _number(given, declared.low, declared.high) if choices is None else _choice(given, choices)
        except ValueError as error:
            raise InputError(f"{name} {error}", caller.f_code.co_filename, caller.f_lineno) from None
    declarations.values[name] = value
    return value


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _number(given: ParamValue, low: float, high: float) -> float:
    try:
        number = float(given)
    except ValueError:
        raise ValueError(f"cannot be set to '{given}'. Give a number with a decimal point, such as {high:g}.") from None
    if not low <= number <= high:
        raise ValueError(f"cannot be set to {given}. Choose from {low:g} to {high:g}, or widen its param() range.")
    return number


def _choice(given: ParamValue, choices: Sequence[str]) -> str:
    if given not in choices:
        raise ValueError(f"cannot be set to '{given}'. {suggest(str(given), choices)}")
    return str(given)
