"""A package imports only from those before it, and each idea has few homes."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import trundle

PACKAGE = Path(trundle.__file__).parent
LAYERS = [
    "_core", "_files", "_formats", "_physics", "_things", "_parts", "_scripts", "control", "_arduino", "_tasks",
    "_loading", "_editing", "_calibration", "_runs", "_render", "_api", "gym", "_window", "_cli",
    "__init__", "__main__",
]  # fmt: skip
ONLY_IN = {"pymunk": {"_physics"}, "pygame": {"_render", "_window"}}
NEVER_IN = {"_physics": {"control", "_render", "_window"}, "_runs": {"_render"}}
FILES = {
    path.relative_to(PACKAGE).as_posix(): path.read_text(encoding="utf-8")
    for path in PACKAGE.rglob("*.py")
    if "_bundled" not in path.parts
}


def imports(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer_of(file):
    return file.partition("/")[0].removesuffix(".py")


def files_naming(pattern):
    return {file for file, text in FILES.items() if re.search(pattern, text, re.IGNORECASE)}


@pytest.mark.parametrize("own", sorted(set(map(layer_of, FILES))))
def test_imports_point_up(own):
    for file in (file for file in FILES if layer_of(file) == own):
        for name in imports(FILES[file]):
            top, _, rest = name.partition(".")
            assert own in ONLY_IN.get(top, {own}), f"{file} imports {name}"
            if top == "trundle":
                other = rest.partition(".")[0]
                assert LAYERS.index(other) <= LAYERS.index(own), f"{file} imports {name}"
                assert own not in NEVER_IN.get(other, ()), f"{file} imports {name}"


def test_in_the_scripts_layer_only_the_game_reaches_the_physics():
    naming = {file for file in files_naming(r"trundle\._physics") if layer_of(file) == "_scripts"}
    assert naming == {"_scripts/game.py", "_scripts/game_state.py", "_scripts/pieces.py"}


def test_an_idea_has_few_homes():
    assert len(files_naming("(?<!cont)roller")) <= 8
    assert len(set(map(layer_of, files_naming("sketch|arduino")))) <= 5
    general = ("_physics/", "_runs/agent", "_core/frame", "_render/")
    assert [file for file in files_naming(r"(?<!cont)roller|\bballs?\b") if file.startswith(general)] == []


def test_no_modules_import_each_other_in_a_circle():
    modules = {f"trundle.{file.removesuffix('.py').replace('/', '.')}": text for file, text in FILES.items()}
    graph = {
        module: {name.rpartition(".")[0] for name in imports(text)} & modules.keys() for module, text in modules.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)


def test_attribute_probes_are_few_and_each_has_a_reason():
    probes = []
    for file, text in FILES.items():
        lines = text.splitlines()
        for node in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)):
            if isinstance(node.func, ast.Name) and (node.func.id, len(node.args)) in (("hasattr", 2), ("getattr", 3)):
                probes.append((file, node.lineno, "# " in lines[node.lineno - 2] + lines[node.lineno - 1]))
    assert [probe for probe in probes if not probe[2]] == []
    assert len(probes) <= 20
