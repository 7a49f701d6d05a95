"""Changes the default in the very call of `param` that ran."""

import ast
import json
from collections.abc import Iterable

from trundle._core.errors import InputError
from trundle._core.inputs import ParamValue
from trundle._scripts.params import Param


def with_defaults(text: str, values: Iterable[tuple[Param, ParamValue]]) -> str:
    """`text` is that of the file in which these were declared."""
    calls = {(n.end_lineno, n.end_col_offset): n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Call)}
    changes = [(_default_in(calls.get(param.call_end), param), value) for param, value in values]
    lines = text.encode().split(b"\n")  # the parser counts columns in bytes
    for old, value in sorted(changes, key=lambda change: (change[0].lineno, change[0].col_offset), reverse=True):
        first, last = old.lineno - 1, (old.end_lineno or old.lineno) - 1
        lines[first : last + 1] = [
            lines[first][: old.col_offset] + literal(value).encode() + lines[last][old.end_col_offset :]
        ]
    return b"\n".join(lines).decode()


def literal(value: ParamValue) -> str:
    """As both Python and TOML write it."""
    return json.dumps(value, ensure_ascii=False)


def _default_in(call: ast.Call | None, param: Param) -> ast.expr:
    given = [*call.args, *(word.value for word in call.keywords if word.arg == "default")] if call else []
    if not given or isinstance(given[0], ast.Starred):
        message = f"the default of {param.name} is not written in this call, so nothing was written."
        raise InputError(message, param.file, param.line)
    return given[0]
