"""A layer imports only from those above it, and each outside engine has one home."""

import ast
from pathlib import Path

import pytest

import trundle

PACKAGE = Path(trundle.__file__).parent
LAYERS = [
    "_version", "_geometry", "_errors", "_limits", "_inputs", "_grid_search", "_files", "_spec", "_frame", "_knowledge",
    "_physics", "_sensors", "_tasks", "_loading", "_sketch", "_scripting", "control", "_simulation",
    "_timeline", "_editing", "_batch", "_render", "_run", "gym", "_window", "_cli", "__init__", "__main__",
]  # fmt: skip
ONLY_IN = {"pymunk": {"_physics"}, "pygame": {"_render", "_window"}}
NEVER_IN = {
    "_physics": {"_scripting", "control", "_render", "_window"},
    "_sensors": {"_scripting", "control"},
    "_simulation": {"_render"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", sorted({path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}))
def test_imports_point_up(layer):
    own = layer.removesuffix(".py")
    for path in [PACKAGE / layer] if layer != own else (PACKAGE / layer).rglob("*.py"):
        for name in imports(path):
            top, _, rest = name.partition(".")
            assert own in ONLY_IN.get(top, {own}), f"{path} imports {name}"
            if top == "trundle":
                other = rest.partition(".")[0]
                assert LAYERS.index(other) <= LAYERS.index(own), f"{path} imports {name}"
                assert own not in NEVER_IN.get(other, ()), f"{path} imports {name}"
