"""One robot's own copy of a script and of the files that it imports."""

import ast
import builtins
import itertools
import sys
from collections.abc import Sequence
from enum import EnumMeta
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

from trundle._inputs import ScriptSource
from trundle._scripting import params
from trundle._scripting.guards import with_guards
from trundle._scripting.source import absolute_name, package_of
from trundle._scripting.watchdog import clock_stopped

_SCRIPT = ""  # the script's own key among the helpers' names
_numbers = itertools.count(1)

Namespaces = dict[str, dict[str, Any]]


class Modules:
    """A reload runs the new text in the same namespaces, so that code that is under way sees the new names at once."""

    def __init__(self, script_builtins: dict[str, Any], stand_ins: dict[str, ModuleType], seed: int) -> None:
        self.prefix = f"_trundle_script_{next(_numbers)}"
        self.trees: dict[str, ast.Module] = {}  # by file
        self.declarations = params.Declarations({})
        self._builtins = {**script_builtins, "__import__": self._import, "__build_class__": self._build_class}
        self._stand_ins = stand_ins
        self._numpy_seed: int | None = seed
        self._modules: dict[str, ModuleType] = {}
        self._sources: dict[str, ScriptSource] = {}
        self._has_run: set[str] = set()
        self._enums: dict[tuple[str, str], EnumMeta] = {}

    @property
    def script(self) -> dict[str, Any]:
        return vars(self._modules[_SCRIPT]) if _SCRIPT in self._modules else {}

    def namespaces(self) -> Namespaces:
        """A copy of every module's names, by the module's full name."""
        return {module.__name__: dict(vars(module)) for module in self._modules.values()}

    def load(self, source: ScriptSource, declarations: params.Declarations) -> None:
        self._sources = {**source.helpers, _SCRIPT: source}
        self.trees, self._has_run, self.declarations = {}, set(), declarations
        token = params.loading.set(self.declarations)
        try:
            self._run(_SCRIPT)
        finally:
            params.loading.reset(token)

    def checkpoint(self) -> tuple[Any, ...]:
        saved = [(module, dict(vars(module))) for module in self._modules.values()]
        return (
            saved,
            dict(self._modules),
            dict(self._enums),
            self._sources,
            self.trees,
            self._has_run,
            self.declarations,
        )

    def restore(self, checkpoint: tuple[Any, ...]) -> None:
        saved, self._modules, self._enums, self._sources, self.trees, self._has_run, self.declarations = checkpoint
        for module, names in saved:
            vars(module).clear()
            vars(module).update(names)

    def _run(self, name: str) -> ModuleType:
        full_name = f"{self.prefix}.{name}".rstrip(".")
        module = self._modules.setdefault(name, ModuleType(full_name))
        if name in self._has_run:
            return module
        self._has_run.add(name)
        source = self._sources.get(name)
        vars(module).clear()
        vars(module).update(__name__=full_name, __doc__=None, __builtins__=self._builtins)
        if source is None:
            return module  # a folder with no __init__.py
        vars(module).update(__file__=source.file, __package__=package_of(name, source))
        tree, code = _compiled(source.text, source.file)
        self.trees[source.file] = tree
        self.declarations.scan(source.file, tree)
        # Dataclasses look their module up while they are made. Left there, it would keep the whole run alive.
        sys.modules[full_name] = module
        try:
            exec(code, vars(module))
        except BaseException:
            self._has_run.discard(name)
            raise
        finally:
            sys.modules.pop(full_name, None)
        return module

    def _is_local(self, name: str) -> bool:
        return any(known == name or known.startswith(f"{name}.") for known in self._sources)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] | None = (), level: int = 0
    ) -> ModuleType:
        name = absolute_name(name, (globals or {}).get("__package__") or "", level)
        if not name:
            return self._with_children(ModuleType("."), "", fromlist or ())
        if not self._is_local(name):
            return self._import_library(name, fromlist or ())
        first, *rest = name.split(".")
        top = module = self._run(first)
        for count, child in enumerate(rest, 1):
            module = getattr(self._with_children(module, ".".join([first, *rest][:count]), [child]), child)
        return self._with_children(module, name, fromlist) if fromlist else top

    def _with_children(self, module: ModuleType, name: str, children: Sequence[str]) -> ModuleType:
        for child in children:
            if self._is_local(full_name := f"{name}.{child}".lstrip(".")):
                setattr(module, child, self._run(full_name))
        return module

    def _import_library(self, name: str, fromlist: Sequence[str]) -> ModuleType:
        if name in self._stand_ins:
            return self._stand_ins[name]
        with clock_stopped():  # a large library can take seconds to load, through no fault of the script
            module = builtins.__import__(name, fromlist=fromlist)
            if name.partition(".")[0] == "numpy" and self._numpy_seed is not None:
                sys.modules["numpy"].random.seed(self._numpy_seed)
                self._numpy_seed = None
        return module

    def _build_class(self, *arguments: Any, **keywords: Any) -> Any:
        """Keeps an enum whose members are unchanged, so that members held from before a reload still compare equal."""
        made = builtins.__build_class__(*arguments, **keywords)
        if not isinstance(made, EnumMeta):
            return made
        key = (made.__module__, made.__qualname__)
        earlier = self._enums.get(key)
        if earlier is None or _members(earlier) != _members(made):
            self._enums[key] = made
            return made
        for name, value in vars(made).items():
            if isinstance(value, FunctionType | property | staticmethod | classmethod) and not name.startswith("_"):
                setattr(earlier, name, value)
        return earlier


@lru_cache(maxsize=64)
def _compiled(text: str, file: str) -> tuple[ast.Module, CodeType]:
    """Kept, because a slider, a batch and a crowd of robots all load one text many times."""
    tree = with_guards(ast.parse(text, file))
    return tree, compile(tree, file, "exec", dont_inherit=True)


def _members(enum: Any) -> list[tuple[str, Any]]:
    return [(name, member.value) for name, member in enum.__members__.items()]
