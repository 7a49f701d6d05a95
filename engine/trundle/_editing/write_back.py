"""Writes the current values of a script's parameters into the script, as its defaults."""

import ast
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from trundle._core.errors import InputError
from trundle._core.inputs import ParamValue
from trundle._files.bundled import is_bundled
from trundle._files.output import free_name
from trundle._files.text import read_text, write_like
from trundle._scripts.params import Param, param_assignments


def write_back(params: Iterable[Param], values: Mapping[str, ParamValue]) -> list[Path]:
    """Returns the files that were written. A bundled script is copied to the current folder first."""
    changes: dict[Path, dict[str, ParamValue]] = {}
    for param in params:
        if values.get(param.name, param.default) != param.default:
            changes.setdefault(Path(param.file), {})[param.name] = values[param.name]
    texts = {path: with_defaults(read_text(path), wanted, path) for path, wanted in changes.items()}
    written = []
    for path, text in texts.items():
        written.append(free_name(f"my_{path.stem}", path.suffix) if is_bundled(path) else path)
        write_like(path, written[-1], text)
    return written


def with_defaults(text: str, values: Mapping[str, ParamValue], path: Path) -> str:
    try:
        tree = ast.parse(text)
    except SyntaxError as error:
        raise InputError("has a syntax error, so nothing was written. Mend it first.", path, error.lineno) from None
    defaults: dict[str, ast.expr] = {}
    for name, node in param_assignments(tree):
        for call in (inner for inner in ast.walk(node) if isinstance(inner, ast.Call) and name in values):
            if ast.unparse(call.func).rpartition(".")[2] == "param":
                defaults[name] = next(iter([*call.args, *(k.value for k in call.keywords if k.arg == "default")]))
    if missing := values.keys() - defaults.keys():
        raise InputError(f"has no line {min(missing)} = param(...), so nothing was written. Set it by hand.", path)

    lines = text.encode().split(b"\n")  # the parser counts columns in bytes
    for name, old in sorted(defaults.items(), key=lambda item: (item[1].lineno, item[1].col_offset), reverse=True):
        first, last = old.lineno - 1, (old.end_lineno or old.lineno) - 1
        new = json.dumps(values[name], ensure_ascii=False).encode()
        lines[first : last + 1] = [lines[first][: old.col_offset] + new + lines[last][old.end_col_offset :]]
    return b"\n".join(lines).decode()
