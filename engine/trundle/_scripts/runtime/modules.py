"""One robot's own copy of a script and of the files that it imports."""

import ast
import builtins
import importlib.util
import sys
from collections.abc import Iterable, Sequence
from enum import EnumMeta
from functools import lru_cache
from pathlib import PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from trundle._core.inputs import ScriptSource
from trundle._scripts import params
from trundle._scripts.hooks import names_used
from trundle._scripts.plain.weaving import with_pacing
from trundle._scripts.runtime.environment import IS_PLAIN
from trundle._scripts.runtime.guards import with_guards
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.resources import Resources
from trundle._scripts.runtime.watchdog import clock_stopped
from trundle._scripts.source import absolute_name, package_of
from trundle._scripts.syntax import imports_in, tree_of, vocabulary_in, vocabulary_of

_import_module = importlib.import_module
_SCRIPT = ""  # the script's own key among the helpers' names
HIDDEN = "_trundle_own_"  # before the name of a module that would otherwise hide a library from other libraries
# These open no file and start no thread.
_QUIET = {"__future__", "bisect", "cmath", "collections", "dataclasses", "enum", "functools", "heapq", "itertools"}
_QUIET |= {"math", "operator", "statistics", "trundle", "typing"}

Namespaces = dict[str, dict[str, Any]]


class Checkpoint(NamedTuple):
    names: list[tuple[ModuleType, dict[str, Any]]]
    attributes: dict[str, Any]


class Modules:
    """A reload runs the new text in the same namespaces, so that code that is under way sees the new names at once.

    A plain script gets new ones, because its earlier program is still alive while the next one loads.
    """

    def __init__(
        self,
        script_builtins: dict[str, Any],
        stand_ins: dict[str, ModuleType],
        simulated_time: ModuleType,
        seed: int,
        isolation: Isolation,
        resources: Resources,
    ) -> None:
        self.trees: dict[str, ast.Module] = {}  # by file
        self.declarations = params.Declarations({})
        self.builtins = script_builtins | {
            "__import__": self._import,
            "__build_class__": self._build_class,
            "__own_attribute__": self._own_attribute,
            "setattr": lambda target, name, value: setattr(self._own_attribute(target, name), name, value),
        }
        self._isolation = isolation
        self._resources = resources
        self.is_plain = False
        self._stand_ins = stand_ins
        self._simulated_time = simulated_time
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

    def names_by_file(self) -> dict[str, dict[str, Any]]:
        return {part.file: vars(self._modules[name]) for name, part in self._sources.items() if name in self._modules}

    def begin(self, source: ScriptSource, declarations: params.Declarations, is_plain: bool) -> None:
        """Gets ready for `run_script`."""
        if is_plain or self.is_plain:
            self._modules = {}
        self._sources = {**source.helpers, _SCRIPT: source}
        self.trees, self._has_run, self.declarations, self.is_plain = {}, set(), declarations, is_plain
        params.loading.set(declarations)

    def run_script(self) -> None:
        self._run(_SCRIPT)

    def end_loading(self) -> None:
        """A plain script goes on from here, and may reach more of its parameters."""
        if not self.is_plain:
            params.loading.set(None)
            return
        for name, source in self._sources.items():
            if tree := tree_of(source.text):
                names = vars(self._modules[name]) if name in self._modules else {}
                self.declarations.declare_ahead(source.file, tree, names)
        self.declarations.is_complete = True

    def checkpoint(self) -> Checkpoint:
        names = [(module, dict(vars(module))) for module in self._modules.values()]
        own = {name: getattr(self, name) for name in ("_sources", "trees", "_has_run", "declarations", "is_plain")}
        return Checkpoint(names, own | {"_modules": dict(self._modules), "_enums": dict(self._enums)})

    def restore(self, checkpoint: Checkpoint) -> None:
        vars(self).update(checkpoint.attributes)
        for module, names in checkpoint.names:
            vars(module).clear()
            vars(module).update(names)
        self._isolation.context.run(params.loading.set, self.declarations if self.is_plain else None)
        self._isolation.replace(sys.modules, {module.__name__: module for module in self._modules.values()})
        if self._isolation.is_in:
            self._isolation.leave()

    def release(self, modules: Iterable[ModuleType] | None = None) -> None:
        """Drops every variable, the last first, so that what they hold is finalised."""
        for module in self._modules.values() if modules is None else modules:
            for name in reversed([name for name in vars(module) if not name.startswith("__")]):
                vars(module).pop(name, None)

    def _run(self, name: str) -> ModuleType:
        # Modules have the names that Python would give them, so that a pickle opens in any run, and outside Trundle.
        full_name = name or PurePath(self._sources[_SCRIPT].file).stem.replace(".", "_")
        if self.is_plain and not name:
            full_name = "__main__"
        elif full_name.partition(".")[0] in (*sys.stdlib_module_names, "__main__", "numpy", "trundle"):
            full_name = HIDDEN + full_name
        module = self._modules.setdefault(name, ModuleType(full_name))
        if name in (has_run := self._has_run):
            return module
        has_run.add(name)
        source = self._sources.get(name)
        vars(module).clear()
        vars(module).update(__name__=full_name, __doc__=None, __builtins__=self.builtins)
        if self.is_plain:
            vars(module)[IS_PLAIN] = True
        self._isolation.replace(sys.modules, {full_name: module})
        if source is None:
            return module  # a folder with no __init__.py
        tree, code = compiled(source.text, source.file, self.is_plain)
        names = vocabulary_of(tree).names
        if names_used(tree) & {"open", "__file__"} or source.file.endswith("__init__.py"):
            self._resources.data.watch(self._isolation)
        vars(module).update(__file__=self._resources.data.path_of(source.file), __package__=package_of(name, source))
        self.trees[source.file] = tree
        self.declarations.scan(source.file, tree)
        self._isolation.own_settings_in(source.file, names)
        if source.file.endswith("__init__.py"):  # so that importlib.resources and pkgutil find its data
            module.__spec__ = importlib.util.spec_from_file_location(full_name, module.__file__)
        if "importlib" in names:
            self._isolation.replace(vars(importlib), {"import_module": self._import_module})
        try:
            exec(code, vars(module))
        except BaseException:
            has_run.discard(name)
            raise
        return module

    def _may_use_numpy_random(self) -> bool:
        """By itself, or through another library. To give a script its own costs time on every tick."""
        names, strings = vocabulary_in(self._sources[_SCRIPT])
        if any("rand" in word for word in (*names, *strings)) or not names.isdisjoint(("import_module", "__import__")):
            return True
        packages = {name.partition(".")[0] for name in imports_in(self._sources[_SCRIPT])}
        return not all(name in (*_QUIET, "numpy", "") or self._is_local(name) for name in packages)

    def _is_local(self, name: str) -> bool:
        return any(known == name or known.startswith(f"{name}.") for known in self._sources)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] | None = (), level: int = 0
    ) -> ModuleType:
        name = absolute_name(name, (globals or {}).get("__package__") or "", level).removeprefix(HIDDEN)
        if name and not self._is_local(name):
            return self._import_library(name, fromlist or ())
        module = self._import_local(name) if name else ModuleType(".")
        for child in vars(module).get("__all__", ()) if fromlist == ("*",) else fromlist or ():
            # What a package exports under a name comes before its submodule of that name.
            if child not in vars(module) and self._is_local(full_name := f"{name}.{child}".lstrip(".")):
                setattr(module, child, self._import_local(full_name))
        return module if fromlist else self._modules[name.partition(".")[0]]

    def _import_module(self, name: str, package: str | None = None) -> ModuleType:
        if name == "time" and self.is_plain and not self._is_local(name):
            return self._simulated_time
        return self._import_local(name) if name and self._is_local(name) else _import_module(name, package)

    def _import_local(self, name: str) -> ModuleType:
        package, _, child = name.rpartition(".")
        parent = self._import_local(package) if package else None
        if not self._is_local(name):
            raise ModuleNotFoundError(f"No module named '{name}'", name=name)
        is_first = name not in self._has_run
        module = self._run(name)
        if parent is not None and is_first:
            setattr(parent, child, module)
        return module

    def _import_library(self, name: str, fromlist: Sequence[str]) -> ModuleType:
        if name == "time" and self.is_plain:
            return self._simulated_time
        if name in self._stand_ins:
            return self._stand_ins[name]
        if (package := name.partition(".")[0]) not in _QUIET:
            self._resources.watch_libraries(may_start_threads=package != "numpy")
            self._resources.data.watch(self._isolation)
            self._resources.data.note_library(package)
        with clock_stopped():  # a large library can take seconds to load, through no fault of the script
            module = builtins.__import__(name, fromlist=fromlist)
            if package == "numpy" and self._numpy_seed is not None and self._may_use_numpy_random():
                self._isolation.own_numpy_random(self._numpy_seed)
                self._numpy_seed = None
        return module

    def _own_attribute(self, target: Any, name: str) -> Any:
        """Called before the script sets or deletes an attribute of something that it imported."""
        if isinstance(target, ModuleType) and target not in (*self._modules.values(), *self._stand_ins.values()):
            self._isolation.own_entry(vars(target), name)
        elif isinstance(target, type) and sys.modules.get(target.__module__) not in self._modules.values():
            self._isolation.own_class_attribute(target, name)
        return target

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
def compiled(text: str, file: str, is_plain: bool) -> tuple[ast.Module, CodeType]:
    """Kept, because a slider, a batch and a crowd of robots all load one text many times."""
    tree = with_guards(ast.parse(text, file))
    if is_plain:
        tree = with_pacing(tree)
    return tree, compile(tree, file, "exec", dont_inherit=True)


def _members(enum: Any) -> list[tuple[str, Any]]:
    return [(name, member.value) for name, member in enum.__members__.items()]
