"""Reads a script together with the files beside it that it imports."""

import ast
import importlib.util
import os
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from pathlib import Path

from trundle._core.inputs import ScriptSource
from trundle._files.text import read_text
from trundle._scripts.params import param_calls
from trundle._scripts.syntax import nodes_of, tree_of

_IMPORTING_CALLS = ("import_module", "__import__", "get_data")


def read_script(path: Path, libraries: Collection[str] = ()) -> tuple[ScriptSource, list[Path]]:
    """See `Controller.read`. A name among `libraries` means the library, whatever file is beside the script."""
    helpers: dict[str, ScriptSource] = {}
    script = ScriptSource(str(path), read_text(path), helpers)
    watched = [path]
    # A script called random.py still means the library's when it imports random.
    tried = {"trundle", path.stem, *libraries}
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
            if file := next((candidate for candidate in candidates if _is_file(candidate, path.parent)), None):
                helpers[name] = ScriptSource(str(file), read_text(file))
                unread.append((package_of(name, helpers[name]), helpers[name]))
    return script, watched


def declares(source: ScriptSource, param: str) -> bool:
    """Whether a script has a parameter of this name, found without running it."""
    return any(param in _param_names(part.text) for part in (source, *source.helpers.values()))


@lru_cache(maxsize=64)
def _param_names(text: str) -> set[str]:
    if tree := tree_of(text):
        return {name for name, _ in param_calls(tree)}
    # The run reports its error. Until then, a line that looks right will do.
    return set(re.findall(r"^\s*(\w+)[^#=\n]*=.*param\(", text, re.MULTILINE))


def _is_file(path: Path, folder: Path) -> bool:
    """Whether the file exists in exactly this letter case, which Python's imports demand on every system."""
    if not path.is_file():
        return False
    parts = path.relative_to(folder).parts
    return all(part in os.listdir(folder.joinpath(*parts[:depth])) for depth, part in enumerate(parts))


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
    if (tree := tree_of(text)) is None:
        return
    try:
        for node in nodes_of(tree):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = absolute_name(node.module or "", package, node.level)
                names = [f"{base}.{alias.name}".strip(".*") for alias in node.names]
            elif isinstance(node, ast.Assign) and package and ast.unparse(node.targets[0]) == "__all__":
                names = [f"{package}.{item.value!s}" for item in ast.walk(node.value) if isinstance(item, ast.Constant)]
            elif isinstance(node, ast.Call) and _is_importing(node.func):
                names = [str(item.value) for item in node.args[:1] if isinstance(item, ast.Constant)]
            else:
                continue
            for parts in (name.split(".") for name in names if name.replace(".", "_").isidentifier()):
                yield from (".".join(parts[: count + 1]) for count in range(len(parts)))
    except (ImportError, ValueError, RecursionError):
        return  # loading the script reports it, with its line


def _is_importing(function: ast.expr) -> bool:
    match function:
        case ast.Attribute(attr="files", value=ast.Name(id="resources") | ast.Attribute(attr="resources")):
            return True
        case ast.Attribute(attr=name) | ast.Name(id=name):
            return name in _IMPORTING_CALLS
    return False
