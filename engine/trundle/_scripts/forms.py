"""What a Python file is, judged from its syntax tree: a plain script, one with hooks, a referee or a helper."""

import ast
import re
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal

from trundle._core.inputs import ScriptSource
from trundle._scripts.hooks import misspelt_hook
from trundle._scripts.syntax import blocks_of, nodes_of, tree_of

# A doubtful file is one that was probably meant to be a controller: it is broken, or its function is misspelt.
Role = Literal["controller", "referee", "doubtful", "helper"]

_HOOKS = ("run", "step")
# These two are for a file that does not parse.
_CONTROLLER_LINE = re.compile(
    r"^(async +)?def +(run|step) *\((?! *game\b)|^[^#\n]*= *(trundle\.)?Robot\(", re.MULTILINE
)
_REFEREE_LINE = re.compile(r"^(async +)?def +\w+ *\( *game\b", re.MULTILINE)
_MAY_BE_A_FUNCTION = (ast.Name, ast.Attribute, ast.Call, ast.Lambda, ast.IfExp, ast.Subscript, ast.Tuple)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_DEFINITIONS = (*_FUNCTIONS, ast.ClassDef)


def role_of(source: ScriptSource) -> Role:
    role = _role_by_hooks(source.text)
    return "controller" if role != "referee" and is_plain(source) else role


def is_plain(source: ScriptSource) -> bool:
    """Whether it makes its own `Robot()`. Beside a `run` or a `step`, only a call that importing it makes counts."""
    if (tree := tree_of(source.text)) is None:
        return False
    trees = [tree, *filter(None, (tree_of(helper.text) for helper in source.helpers.values()))]
    if not any(map(_robot_calls, trees)):
        return False
    return not _has_hook(tree) or any(map(_makes_robot_on_import, trees))


@lru_cache(maxsize=256)
def _role_by_hooks(text: str) -> Role:
    if (tree := tree_of(text)) is None:
        return (
            "controller" if _CONTROLLER_LINE.search(text) else "referee" if _REFEREE_LINE.search(text) else "doubtful"
        )
    role: Role = "helper"
    for node in _top_level(tree):
        if isinstance(node, _FUNCTIONS):
            arguments = [argument.arg for argument in (*node.args.posonlyargs, *node.args.args)]
            if arguments[:1] == ["game"] and node.name in ("run", "step", "time_up", "all_finished"):
                return "referee"
            if node.name in _HOOKS:
                role = "controller"
            elif role == "helper" and (
                misspelt_hook(node.name, _HOOKS) or (node.name, arguments) == ("main", ["robot"])
            ):
                role = "doubtful"
        elif not _bound_by(node).isdisjoint(_HOOKS):
            role = "controller"
    return role


@lru_cache(maxsize=64)
def _robot_calls(tree: ast.Module) -> dict[ast.Call, bool]:
    """Each call that makes Trundle's Robot, and whether it does so directly, and not through a subclass."""
    direct, derived = set[str](), set[str]()
    for node in nodes_of(tree):
        match node:
            case ast.ImportFrom(module="trundle", names=names):
                direct |= {alias.asname or "Robot" for alias in names if alias.name in ("Robot", "*")}
            case ast.ImportFrom(names=names):
                direct -= {alias.asname or alias.name for alias in names}
            case ast.Import(names=names):
                packages = (alias for alias in names if alias.name.partition(".")[0] == "trundle")
                direct |= {f"{alias.asname or 'trundle'}.Robot" for alias in packages}
            case ast.ClassDef(name=name, bases=bases):
                if not (direct | derived).isdisjoint(map(_dotted, bases)):
                    derived.add(name)
                direct.discard(name)
    calls = ((node, _dotted(node.func)) for node in nodes_of(tree) if type(node) is ast.Call)
    return {call: name in direct for call, name in calls if name in direct or name in derived}


def _dotted(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=ast.Name(id=owner), attr=name):
            return f"{owner}.{name}"
    return ""


def _has_hook(tree: ast.Module) -> bool:
    """Whether it has a `run` or a `step` that Trundle could call. A plain script may well have a `def run():`."""
    for node in _top_level(tree, skips_guard=True):
        if isinstance(node, _FUNCTIONS) and node.name in _HOOKS:
            count = len(node.args.posonlyargs) + len(node.args.args)
            takes_one = count - len(node.args.defaults) <= 1 and (count > 0 or node.args.vararg is not None)
            if node.decorator_list or (takes_one and isinstance(node, ast.AsyncFunctionDef) == (node.name == "run")):
                return True
        elif not _bound_by(node).isdisjoint(_HOOKS):
            return True
    return False


def _makes_robot_on_import(tree: ast.Module) -> bool:
    """By its top level outside a `__main__` guard, or by a function or a class that is called from there."""
    definitions = {node.name: node for node in _top_level(tree) if isinstance(node, _DEFINITIONS)}
    calls, unvisited = _robot_calls(tree), list[ast.AST](tree.body)
    while unvisited:
        node = unvisited.pop()
        if isinstance(node, ast.Call):
            if calls.get(node):
                return True
            if called := definitions.pop(_dotted(node.func), None):
                unvisited += called.body if isinstance(called, _FUNCTIONS) else _constructor_of(called)
        if isinstance(node, ast.If) and _is_main_guard(node):
            unvisited += node.orelse
        elif not isinstance(node, (*_FUNCTIONS, ast.Lambda)):
            unvisited += ast.iter_child_nodes(node)
    return False


def _constructor_of(cls: ast.ClassDef) -> Iterable[ast.stmt]:
    return next((node.body for node in cls.body if isinstance(node, _FUNCTIONS) and node.name == "__init__"), ())


def _is_main_guard(node: ast.If) -> bool:
    return any(isinstance(part, ast.Constant) and part.value == "__main__" for part in ast.walk(node.test))


def _top_level(node: ast.AST, skips_guard: bool = False) -> Iterator[ast.AST]:
    """The statements that run when it loads."""
    is_skipped = skips_guard and isinstance(node, ast.If) and _is_main_guard(node)
    for block in blocks_of(node)[is_skipped:]:
        for child in block:
            yield child
            if not isinstance(child, _DEFINITIONS):
                yield from _top_level(child, skips_guard)


def _bound_by(node: ast.AST) -> set[str]:
    """The names that it gives to what may be a function of the user's. `step = 0.1` gives none."""
    if isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] not in sys.stdlib_module_names:
        return {alias.asname or alias.name for alias in node.names}
    if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, _MAY_BE_A_FUNCTION):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        groups = (target.elts if isinstance(target, ast.Tuple | ast.List) else [target] for target in targets)
        return {name.id for group in groups for name in group if isinstance(name, ast.Name)}
    return set()
