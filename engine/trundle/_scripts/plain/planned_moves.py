"""Finds the expressions whose value goes to a navigator's `start`. A move that one of them makes must not block."""

import ast
from collections.abc import Iterator

from trundle._scripts.syntax import blocks_of

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def planned_in(tree: ast.Module, nodes: list[ast.AST]) -> set[ast.AST]:
    """Its arguments, and what is assigned to a variable that is given to it before it is assigned again."""
    planned: set[ast.AST] = {move for node in nodes for move in _started_by(node)}
    if started := set(map(ast.unparse, planned)):
        shared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
        planned.update(_assigned_in(tree, [], started, shared, is_top=True))
    return planned


def _started_by(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.Call(func=ast.Attribute(attr="start"), args=[move], keywords=[]) if type(move) is not ast.Starred:
            return [move]
        case ast.Call(func=ast.Attribute(attr="start"), keywords=[ast.keyword(arg="move", value=move)]):
            return [move]
    return []


def _assignment(node: ast.AST) -> tuple[str, ast.expr] | None:
    match node:
        case ast.Assign(targets=[name, *_], value=value) | ast.AnnAssign(target=name, value=ast.expr() as value):
            return ast.unparse(name), value
        case ast.For(target=name, iter=ast.List() | ast.Tuple() as moves):
            return ast.unparse(name), moves
    return None


def _assigned_in(
    node: ast.AST, later: list[ast.AST], started: set[str], shared: set[str], is_top: bool
) -> Iterator[ast.AST]:
    """`later` are the statements that may run after this one, in order."""
    if isinstance(node, _FUNCTIONS):
        later, is_top = [], False
    for block in blocks_of(node):
        again = block if isinstance(node, ast.While | ast.For) else []
        for place, statement in enumerate(block):
            following = [*block[place + 1 :], *again, *later]
            if (found := _assignment(statement)) and found[0] in started:
                name, value = found
                inner = statement.body if isinstance(statement, ast.For) else []
                is_shared = name in shared or not name.isidentifier()  # any function may start it
                if _is_started(
                    name, [*inner, *following], otherwise=is_shared or (is_top and _is_borrowed(name, node))
                ):
                    yield value
            yield from _assigned_in(statement, following, started, shared, is_top)


def _is_started(name: str, statements: list[ast.AST], otherwise: bool) -> bool:
    for statement in statements:
        if not isinstance(statement, (*_FUNCTIONS, ast.ClassDef)):
            if any(ast.unparse(move) == name for node in ast.walk(statement) for move in _started_by(node)):
                return True
            if (found := _assignment(statement)) and found[0] == name:
                return otherwise and not name.isidentifier()
    return otherwise


def _is_borrowed(name: str, scope: ast.AST) -> bool:
    """Whether a function starts this variable of the script's, and has none of its own of that name."""
    for function in (node for node in ast.walk(scope) if isinstance(node, _FUNCTIONS)):
        nodes = list(ast.walk(function))
        own = {found[0] for node in nodes if (found := _assignment(node))} | {
            n.arg for n in nodes if type(n) is ast.arg
        }
        if name not in own and any(ast.unparse(move) == name for node in nodes for move in _started_by(node)):
            return True
    return False
