"""Checks that a script's `run` and `step` are what the engine will look for."""

import ast
import inspect
import re
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, Literal

from trundle._core.errors import closest
from trundle._scripts.syntax import blocks_of, nodes_of, tree_of, vocabulary_of

TWO_FORMS = (
    "Trundle makes the robot, runs the loop, and hands the robot to your script. Write one of these two forms:\n"
    "    def step(robot):  # called on every tick\n"
    "        robot.drive(0.2)\n"
    "    async def run(robot):  # called once\n"
    "        while True:\n"
    "            robot.drive(0.2)\n"
    "            await robot.wait(1.0)"
)


# A doubtful file is one that was probably meant to be a controller: it is broken, or its function is misspelt.
Role = Literal["controller", "referee", "doubtful", "helper"]

_HOOKS = ("run", "step")
_HOOK_LINE = re.compile(r"^(async +)?def +(run|step) *\((?! *game\b)", re.MULTILINE)  # for a file that does not parse
_REFEREE_LINE = re.compile(r"^(async +)?def +\w+ *\( *game\b", re.MULTILINE)  # likewise
_MAY_BE_A_FUNCTION = (ast.Name, ast.Attribute, ast.Call, ast.Lambda, ast.IfExp, ast.Subscript, ast.Tuple)


class HookError(Exception):
    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


@lru_cache(maxsize=64)
def names_used(tree: ast.Module) -> set[str]:
    return {node.id for node in nodes_of(tree) if isinstance(node, ast.Name)}


def check_hooks(names: dict[str, Any], tree: ast.Module, hooks: Sequence[str], noun: str) -> None:
    """`noun` is what each of the `hooks` is given."""
    signatures = {hook: f"{'async ' * (hook == 'run')}def {hook}({noun}):" for hook in hooks}
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    used = names_used(tree)
    missing = [hook for hook in hooks if hook not in names]
    unused = {name: node for name, node in functions.items() if name not in used and name not in hooks}
    for name, node in unused.items():
        if hook := _misspelt(name, missing):
            raise HookError(f"{name}() is never called. Did you mean '{hook}'? Write: {signatures[hook]}", node.lineno)
    if len(missing) == len(hooks):
        advice = f"A script needs '{signatures['step']}', '{signatures['run']}', or both."
        for name, node in unused.items():
            raise HookError(f"{name}() is never called. {advice}", node.lineno)
        raise HookError(f"there is nothing to run. {advice}", 1)
    for hook, signature in signatures.items():
        if hook in names and (problem := _problem(hook, names[hook], noun)):
            raise HookError(f"{hook} {problem} Write: {signature}", functions[hook].lineno if hook in functions else 1)


@lru_cache(maxsize=256)
def role_of(text: str) -> Role:
    """What a file is, judged from its syntax tree alone."""
    if (tree := tree_of(text)) is None:
        return "controller" if _HOOK_LINE.search(text) else "referee" if _REFEREE_LINE.search(text) else "doubtful"
    role: Role = "helper"
    for node in _top_level(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            arguments = [argument.arg for argument in (*node.args.posonlyargs, *node.args.args)]
            if arguments[:1] == ["game"] and node.name in ("run", "step", "time_up", "all_finished"):
                return "referee"
            if node.name in _HOOKS:
                role = "controller"
            elif role == "helper" and (
                _misspelt(node.name, list(_HOOKS)) or (node.name, arguments) == ("main", ["robot"])
            ):
                role = "doubtful"
        elif not _bound_by(node).isdisjoint(_HOOKS):
            role = "controller"
    calls = (ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call))
    is_plain = {"Robot", "trundle"} <= vocabulary_of(tree).names and {"Robot", "trundle.Robot"} & {*calls}
    return "controller" if is_plain else role


def _top_level(node: ast.AST) -> Iterator[ast.AST]:
    """The statements that run when it loads."""
    for block in blocks_of(node):
        for child in block:
            yield child
            if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                yield from _top_level(child)


def _bound_by(node: ast.AST) -> set[str]:
    """The names that it gives to what may be a function of the user's. `step = 0.1` gives none."""
    if isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] not in sys.stdlib_module_names:
        return {alias.asname or alias.name for alias in node.names}
    if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, _MAY_BE_A_FUNCTION):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        groups = (target.elts if isinstance(target, ast.Tuple | ast.List) else [target] for target in targets)
        return {name.id for group in groups for name in group if isinstance(name, ast.Name)}
    return set()


def advise_if_started_by_python() -> None:
    """`python mine.py` defines the hooks and ends, in a silence that explains nothing."""
    names = vars(sys.modules["__main__"])
    has_hook = inspect.iscoroutinefunction(names.get("run")) or inspect.isfunction(names.get("step"))
    if not has_hook or names.keys() & {"trundle", "load"}:
        return
    if "Game" in names:
        print("Trundle runs this referee, not Python. Play the world that names it: trundle play", file=sys.stderr)
    elif names.keys() & {"Robot", "param"}:
        print(f"Trundle runs this script, not Python. Try: trundle play obstacles -c {sys.argv[0]}", file=sys.stderr)


def _misspelt(name: str, hooks: list[str]) -> str | None:
    scrambled = (hook for hook in hooks if sorted(hook) == sorted(name.lower()))
    # A helper that is not in use yet may well be called stop or turn.
    return None if name in ("stop", "turn", "setup", "steer") else next(scrambled, None) or closest(name, hooks, 0.75)


def _problem(hook: str, function: Any, noun: str) -> str | None:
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
