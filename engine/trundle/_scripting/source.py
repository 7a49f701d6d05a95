"""Reads a script together with the files beside it that it imports."""

import ast
import importlib.util
from collections.abc import Iterator
from pathlib import Path

from trundle._files.sketch_files import is_sketch, read_sketch
from trundle._files.text import read_text
from trundle._inputs import ScriptSource


def read_script(path: Path) -> tuple[ScriptSource, list[Path]]:
    """The source, and every path whose change, or whose appearing, would change it."""
    if is_sketch(path):
        return read_sketch(path)
    helpers: dict[str, ScriptSource] = {}
    script = ScriptSource(str(path), read_text(path), helpers)
    watched = [path]
    tried = {"trundle", path.stem}  # a script called random.py still means the library's when it imports random
    unread = [("", script)]
    while unread:
        package, source = unread.pop()
        for name in _imported_names(source.text, package):
            if name in tried or name.startswith("trundle."):
                continue
            tried.add(name)
            stem = path.parent.joinpath(*name.split("."))
            candidates = (stem / "__init__.py", stem.with_suffix(".py"))
            watched += candidates
            if file := next((candidate for candidate in candidates if candidate.is_file()), None):
                helpers[name] = ScriptSource(str(file), read_text(file))
                unread.append((package_of(name, helpers[name]), helpers[name]))
    return script, watched


def package_of(name: str, source: ScriptSource) -> str:
    return name if source.file.endswith("__init__.py") else name.rpartition(".")[0]


def absolute_name(name: str, package: str, level: int) -> str:
    """`from . import x` in the script itself means the file beside it."""
    return (
        importlib.util.resolve_name("." * level + name, f"top.{package}".rstrip(".")).partition(".")[2]
        if level
        else name
    )


def _imported_names(text: str, package: str) -> Iterator[str]:
    try:
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = absolute_name(node.module or "", package, node.level)
                names = [f"{base}.{alias.name}".strip(".*") for alias in node.names]
            else:
                continue
            for parts in (name.split(".") for name in names if name):
                yield from (".".join(parts[: count + 1]) for count in range(len(parts)))
    except (SyntaxError, ImportError, ValueError, RecursionError):
        return  # loading the script reports it, with its line
