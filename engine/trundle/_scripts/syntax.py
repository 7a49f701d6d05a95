"""What a script's code mentions, read from its syntax tree. So a comment or a docstring never changes anything."""

import ast
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from trundle._core.inputs import ScriptSource


class Vocabulary(NamedTuple):
    names: frozenset[str]  # of variables, attributes and modules
    strings: frozenset[str]


@lru_cache(maxsize=64)
def tree_of(text: str) -> ast.Module | None:
    """None if it does not parse, which loading it will report."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return None


@lru_cache(maxsize=64)
def nodes_of(tree: ast.Module) -> list[ast.AST]:
    """As `ast.walk`, but several times quicker, since a save waits for it. It leaves out the `ctx` of names."""
    nodes: list[ast.AST] = [tree]
    for node in nodes:
        if type(node) is ast.Name or type(node) is ast.Constant:
            continue
        for value in vars(node).values():
            if type(value) is list:
                nodes += [item for item in value if isinstance(item, ast.AST)]
            elif type(value) is not int and isinstance(value, ast.AST):
                nodes.append(value)
    return nodes


def nodes_in(source: ScriptSource) -> Iterator[ast.AST]:
    """Of a script and its helpers."""
    for part in (source, *source.helpers.values()):
        if tree := tree_of(part.text):
            yield from nodes_of(tree)


def imports_in(source: ScriptSource) -> Iterator[str]:
    """The modules that a script and its helpers import by statements. A relative import gives an empty name."""
    for node in nodes_in(source):
        if type(node) is ast.Import:
            yield from (alias.name for alias in node.names)
        elif type(node) is ast.ImportFrom:
            yield "" if node.level else node.module or ""


def blocks_of(node: ast.AST) -> list[list[ast.AST]]:
    """The lists of statements, handlers and cases that are directly inside a statement."""
    fields = vars(node)
    return [fields[name] for name in ("body", "orelse", "finalbody", "handlers", "cases") if name in fields]


@lru_cache(maxsize=64)
def vocabulary_of(tree: ast.Module) -> Vocabulary:
    names: set[str] = set()
    strings: set[str] = set()
    remarks: set[ast.AST] = set()
    for node in nodes_of(tree):
        if type(node) is ast.Name:
            names.add(node.id)
        elif type(node) is ast.Attribute:
            names.add(node.attr)
        elif type(node) is ast.Constant:
            if isinstance(node.value, str) and node not in remarks:
                strings.add(node.value)
        elif type(node) is ast.Expr:
            remarks.add(node.value)
        elif type(node) is ast.alias:
            names.update(node.name.split("."))
        elif type(node) is ast.ImportFrom:
            names.update((node.module or "").split("."))
    return Vocabulary(frozenset(names), frozenset(strings))


def vocabulary_in(source: ScriptSource) -> Vocabulary:
    """Of a script and its helpers."""
    parts = [vocabulary_of(tree) for part in (source, *source.helpers.values()) if (tree := tree_of(part.text))]
    return Vocabulary(frozenset().union(*(p.names for p in parts)), frozenset().union(*(p.strings for p in parts)))


@lru_cache(maxsize=64)
def assigned_in(tree: ast.Module) -> set[str]:
    """The names that it gives values to itself, as against those that it imports."""
    names = {node.id for node in nodes_of(tree) if type(node) is ast.Name and type(node.ctx) is ast.Store}
    return names | {node.name for node in tree.body if type(node) is ast.ClassDef}


def wrap_expressions(nodes: list[ast.AST], chosen: set[ast.AST], wrap: Callable[[ast.expr], ast.expr]) -> None:
    """Replaces each of the `chosen`, in whichever of `nodes` holds it."""

    def wrapped(part: object) -> object:
        return wrap(part) if isinstance(part, ast.expr) and part in chosen else part

    for node in nodes:
        fields = vars(node)
        for name, part in fields.items():
            fields[name] = list(map(wrapped, part)) if type(part) is list else wrapped(part)
