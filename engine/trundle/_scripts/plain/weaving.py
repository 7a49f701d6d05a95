"""What is woven into a plain script as it is compiled. It leaves the line numbers alone."""

import ast
from collections.abc import Iterator

from trundle._scripts.plain.pace import DUE
from trundle._scripts.plain.planned_moves import planned_in
from trundle._scripts.syntax import blocks_of, nodes_of, wrap_expressions

# Dunder names, because Python leaves those unmangled inside classes.
PACE, RESTORE = "__pace__", "__restore_memory__"
_CATCH_UP = f"if {PACE}.left < {DUE}: {PACE}.catch_up()"
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def with_pacing(tree: ast.Module) -> ast.Module:
    nodes = nodes_of.__wrapped__(tree)
    if planned := planned_in(tree, nodes):
        wrap_expressions(nodes, planned, _planned)
    for node in nodes:
        if isinstance(node, ast.While | ast.For) and all(map(_does_nothing, node.body)):
            node.body.insert(0, _statement(f"{PACE}.idle()", node.body[0]))
        elif isinstance(node, ast.While):
            node.body.insert(0, _statement(_CATCH_UP, node))
        elif isinstance(node, ast.Module) or (isinstance(node, _SCOPES) and _has_global_memory(node)):
            for block in list(_blocks_in(node)):
                block[:] = [part for statement in block for part in _with_restoring(statement)]
    return tree


def _does_nothing(node: ast.stmt) -> bool:
    is_remark = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_remark or isinstance(node, ast.Pass | ast.Continue)


def _blocks_in(scope: ast.AST) -> Iterator[list[ast.AST]]:
    for block in blocks_of(scope):
        yield block
        for child in block:
            if not isinstance(child, _SCOPES):
                yield from _blocks_in(child)


def _has_global_memory(scope: ast.AST) -> bool:
    statements = (node for block in _blocks_in(scope) for node in block)
    return any(isinstance(node, ast.Global) and "memory" in node.names for node in statements)


def _with_restoring(node: ast.AST) -> list[ast.AST]:
    """A statement that gives `memory` its value is followed by one that brings back what it held."""
    match node:
        case ast.Assign(targets=targets):
            names = [name.id for target in targets for name in ast.walk(target) if _is_stored(name)]  # type: ignore[attr-defined]
        case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr()) | ast.ClassDef(name=name):
            names = [name]
        case ast.ImportFrom(names=aliases):
            names = [alias.asname or alias.name for alias in aliases]
        case _:
            return [node]
    return [node, _statement(f"memory = {RESTORE}(memory, __name__)", node)] if "memory" in names else [node]


def _is_stored(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)


def _planned(move: ast.expr) -> ast.expr:
    call = _placed(ast.parse(f"{PACE}.planned({PACE}.plan())", mode="eval").body, move)
    assert isinstance(call, ast.Call)
    call.args.append(move)
    return call


def _statement(text: str, where: ast.AST) -> ast.stmt:
    statement = _placed(ast.parse(text).body[0], where)
    assert isinstance(statement, ast.stmt)
    return statement


def _placed(new: ast.AST, where: ast.AST) -> ast.AST:
    line, column = vars(where)["lineno"], vars(where)["col_offset"]
    for node in ast.walk(new):
        if "lineno" in vars(node):
            vars(node).update(lineno=line, end_lineno=line, col_offset=column, end_col_offset=column)
    return new
