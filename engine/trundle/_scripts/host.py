"""One script: loads it, gives it its ticks, and keeps its errors from reaching anything else."""

from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from pathlib import PurePath
from random import Random
from threading import Thread
from types import CodeType
from typing import Any

import msgspec

from trundle._core.errors import InputError
from trundle._core.frame import Fault
from trundle._core.inputs import ParamValue, ScriptSource
from trundle._scripts import faults
from trundle._scripts.controller import Controller, Options
from trundle._scripts.hooks import check_hooks, names_used
from trundle._scripts.interface import ScriptInterface
from trundle._scripts.params import Declarations, param_assignments
from trundle._scripts.reloading.migrate import Migration
from trundle._scripts.reloading.patching import Patcher
from trundle._scripts.reloading.run_coroutine import RunCoroutine
from trundle._scripts.runtime.data_files import DataFiles
from trundle._scripts.runtime.environment import script_builtins, stand_in_modules
from trundle._scripts.runtime.guards import running_controller, unawaited
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.modules import Modules, Namespaces, compiled
from trundle._scripts.runtime.resources import Resources, interrupt
from trundle._scripts.runtime.watchdog import watchdog
from trundle._scripts.source import read_script
from trundle._scripts.syntax import vocabulary_of

_CLOSING_TIME = 10.0  # seconds for each step of closing down, such as saving what it has learned


class Script(Controller):
    read = staticmethod(read_script)
    _may_use_game = False

    def __init__(self, source: ScriptSource, interface: ScriptInterface, options: Options) -> None:
        """Raises InputError if a value in `options.params` is not one that its parameter can take."""
        super().__init__(source, connection := interface._connection)
        self._running = source
        self._overrides, self._timeout = options.params, options.timeout
        self._interface = interface
        self._on_turn = options.on_turn
        generator = Random(options.seed)
        self._isolation = Isolation()
        self._resources = resources = Resources(self._isolation, options.is_dry, options.data or DataFiles(source))
        self._modules = Modules(
            script_builtins(connection, self._isolation, resources),
            stand_in_modules(connection, generator, resources),
            generator.getrandbits(32),
            self._isolation,
            resources,
        )
        self._isolation.context.run(running_controller.set, None if self._may_use_game else self._modules.builtins)
        self._is_closed = False
        self._names: dict[str, Any] = {}  # those of the text that last loaded
        self._loaded_threads: list[Thread] = []  # started from the top of the script, as each reload will again
        self._patcher = Patcher()
        self._coroutine: RunCoroutine | None = None
        if isinstance(error := self._load(source), InputError):
            self.close()
            raise error

    def prepare(self, source: ScriptSource) -> None:
        for part in (source, *source.helpers.values()):
            with suppress(Exception):  # loading it reports this
                tree, _ = compiled(part.text, part.file)
                param_assignments(tree), names_used(tree), vocabulary_of(tree)

    def tune(self, name: str, value: ParamValue) -> None:
        """Loads the running text again, so that whatever is worked out from the value follows it."""
        if name not in self.declared:
            return
        self.tuned[name] = (self.declared[name].default, value)
        unsaved = self.fault if self.source != self._running else None
        if self._load(self._running) is None:
            self.fault = unsaved
            self._connection.tell("tune", f"{name} = {value}")

    def revise(self, source: ScriptSource) -> None:
        self.source = source
        if self._load(source) is None:
            self._connection.tell("reload", PurePath(source.file).name)

    def flush(self) -> None:
        self._resources.flush()

    def close(self, *, discard: bool = False) -> None:
        """Ends it as Python ends a program."""
        if self._is_closed:
            return
        self._is_closed, resources = True, self._resources
        if discard:
            resources.close_files()
            self._make_dry()
        coroutine, self._coroutine = self._coroutine, None
        actions: list[Callable[[], object]] = [coroutine.close] if coroutine else []
        actions += [
            resources.join_threads,
            *resources.exit_handlers[::-1],
            resources.stop_threads,
            self._modules.release,
        ]
        resources.exit_handlers = []
        self._timeout = self._timeout and max(self._timeout, _CLOSING_TIME)
        for action in (*actions, resources.close_files):
            if (error := self._attempt(action)) and not discard:
                fault = faults.describe(error, self._running, self._timeout, self._current_line)
                if not self.fault or fault.message != self.fault.message:
                    self._connection.tell("print", f"while closing down: {fault.without_folder()}")
        self._make_dry()  # a save or a slider after the end loads it again, which must not undo its work
        self._isolation.leave_folder()

    def _make_dry(self) -> None:
        if not self._resources.is_dry:
            self._resources.is_dry = True
            self._attempt(self._resources.watch_libraries)

    def tick(self) -> None:
        connection = self._connection
        if self.is_halted or self._is_closed or connection.finished is not None:
            return
        self._interface._draw._is_stale = True
        if error := self._attempt(self._run_hooks, True):
            self._halt_on(error)
        elif connection.unawaited:
            wait = connection.unawaited[0]
            code, line = wait.made_at
            place = (code.co_filename, self._current_line(code, line), code.co_name)
            self._halt(faults.fault_at([place], str(unawaited(wait.__name__)), self._running))
        elif connection.finished is not None:
            connection.stop()

    def _run_hooks(self) -> None:
        names, connection = self._names, self._connection
        if self._coroutine is None and "run" in names:
            self._coroutine = RunCoroutine(names["run"](self._interface), self._modules.trees)
        if self._coroutine is not None:
            self._coroutine.resume()
        if "step" in names and connection.finished is None:
            names["step"](self._interface)
        if connection.background is not None:
            connection.background._tick()

    def _load(self, source: ScriptSource) -> BaseException | None:
        modules = self._modules
        checkpoint, earlier = modules.checkpoint(), modules.namespaces()
        resources = self._resources
        resources.flush()  # before the new text opens the same files again
        handlers, resources.exit_handlers = resources.exit_handlers, []
        threads = set(resources.threads)

        def load() -> None:
            modules.load(source, Declarations(self._overrides, tuned=self.tuned))
            check_hooks(modules.script, modules.trees[source.file], self._interface._hooks, self._interface._noun)
            self._carry_over(earlier)

        error = self._attempt(load)
        started = [thread for thread in resources.threads if thread not in threads]
        if error:
            modules.restore(checkpoint)
            resources.exit_handlers = handlers
            interrupt(started)
            fault = faults.describe(error, source, self._timeout, lambda _, line: line)
            self._report(msgspec.structs.replace(fault, halted=self.is_halted))
        else:
            self._running, self.fault, self.is_halted = source, None, False
            self._names = modules.script
            self.params, self.declared = modules.declarations.values, modules.declarations.params
            defaults = {name: param.default for name, param in self.declared.items()}
            self.tuned = {name: move for name, move in self.tuned.items() if defaults.get(name, move[0]) == move[0]}
            if "memory" not in modules.script:  # which could be holding on to them
                interrupt(self._loaded_threads)
            self._loaded_threads = started
        if self._is_closed:
            resources.close_files()
        return error

    def _carry_over(self, earlier: Namespaces) -> None:
        names = self._modules.script
        namespaces = self._modules.namespaces()
        self._patcher.update(namespaces)
        migration = Migration(namespaces)
        before = earlier.get(names["__name__"], {})
        if "memory" in before and "memory" in names:
            names["memory"] = migration.memory_from(before["memory"], names["memory"])
        if (coroutine := self._coroutine) is None:
            return
        held = [value for frame in coroutine.frames() for value in frame.f_locals.values()]
        # A local variable cannot be replaced from outside, so one that holds a member of a changed enum is stuck.
        is_stuck = [migration.carry(value) is not value and isinstance(value, Enum) for value in held]
        if coroutine.has_failed or any(is_stuck) or not coroutine.follow(self._modules.trees):
            with suppress(Exception):  # a `finally` that awaits, or fails, must not stop the restart
                coroutine.close()
            self._coroutine = None
            if self._connection.background is not None:
                self._connection.background.stop()  # the move belonged to the run that has ended

    def _attempt(self, action: Callable[[], object], is_tick: bool = False) -> BaseException | None:
        isolation = self._isolation
        try:
            if self._on_turn:
                self._on_turn()
            if isolation.is_needed or not is_tick:
                isolation.enter()
            watchdog().call(self._timeout, isolation.context, action)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            return error
        finally:
            if isolation.is_in:
                isolation.leave()
            if self._connection.unfinished_line:
                self._connection.end_line()
        return None

    def _current_line(self, code: CodeType, line: int) -> int:
        return line if self._coroutine is None else self._coroutine.current_line(code, line)

    def _report(self, fault: Fault) -> None:
        super()._report(msgspec.structs.replace(fault, message=self._resources.data.without_folder(fault.message)))

    def _halt_on(self, error: BaseException) -> None:
        self._halt(faults.describe(error, self._running, self._timeout, self._current_line))

    def _halt(self, fault: Fault) -> None:
        self.is_halted = True
        self._connection.unawaited.clear()
        self.flush()
        self._report(fault)
