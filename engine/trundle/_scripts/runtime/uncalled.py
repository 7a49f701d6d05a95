"""Finds where a script uses a function in place of its answer, as in `if robot.read_bumper:`."""

import ast
import re
from collections.abc import Iterator

_ROBOTS_METHOD = re.compile(r"read_\w+|stop|finish|kick|tick|signal|receive")
_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def uncalled_in(nodes: list[ast.AST]) -> set[ast.AST]:
    """The names that may lack their brackets. Only running them can tell."""
    functions = {node.name for node in nodes if type(node) is ast.FunctionDef}
    values: list[ast.expr] = []
    suspects: set[ast.AST] = set()
    aliases: dict[str, list[ast.expr]] = {}
    for node in nodes:
        if type(node) is ast.Attribute and _ROBOTS_METHOD.fullmatch(node.attr):
            suspects.add(node)
        elif type(node) is ast.Name:
            if type(node.ctx) is ast.Store:
                functions.discard(node.id)
        elif type(node) is ast.arg:
            functions.discard(node.arg)
        elif type(node) is ast.Assign:
            if type(node.value) is ast.Attribute and type(node.targets[0]) is ast.Name:
                aliases.setdefault(node.targets[0].id, []).append(node.value)
        elif type(node) is not ast.Constant:
            values += _values_in(node)
    found: set[ast.AST] = {v for v in values if v in suspects or (type(v) is ast.Name and v.id in functions)}
    # `hit = robot.read_bumper` is a slip only if `hit` is then used as a value, and in no other way.
    for name, given in aliases.items():
        if not suspects.isdisjoint(given):
            uses = {node for node in nodes if type(node) is ast.Name and node.id == name and type(node.ctx) is ast.Load}
            if uses and uses.issubset(values):
                found.update(suspects.intersection(given))
    return found


def _values_in(node: ast.AST) -> Iterator[ast.expr]:
    """The parts of a node that make no sense as functions."""
    match node:
        case ast.If(test=test) | ast.While(test=test) | ast.IfExp(test=test) | ast.Assert(test=test):
            yield from _tested_in(test)
        case ast.UnaryOp(operand=value):
            yield from _tested_in(value)
        case ast.Expr(value=value) | ast.FormattedValue(value=value) | ast.Subscript(value=value):
            yield value
        case ast.BinOp(left=left, right=right):
            yield from (left, right)
        case ast.Compare(left=left, ops=[operator, *_], comparators=[right, *_]):
            if isinstance(operator, _ORDERINGS) or (isinstance(right, ast.Constant) and right.value is not None):
                yield from (left, right)
        case ast.Call(func=ast.Name(id="print" | "min" | "max" | "sum" | "len"), args=arguments):
            yield from arguments


def _tested_in(test: ast.expr) -> Iterator[ast.expr]:
    if isinstance(test, ast.BoolOp):
        for value in test.values:
            yield from _tested_in(value)
    else:
        yield test
