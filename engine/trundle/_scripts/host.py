"""One script: loads it, gives it its ticks, and keeps its errors from reaching anything else."""

import ast
import time
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from pathlib import PurePath
from random import Random
from threading import Thread
from types import CodeType
from typing import Any

import msgspec

from trundle._core.errors import InputError, MisuseError
from trundle._core.explanation import Explanation
from trundle._core.frame import Fault
from trundle._core.inputs import ParamValue, ScriptSource
from trundle._scripts import faults
from trundle._scripts.controller import Controller, Options
from trundle._scripts.explaining.account import REPR_TIME, Account
from trundle._scripts.explaining.tracer import Tracer
from trundle._scripts.forms import is_plain
from trundle._scripts.hooks import check_hooks, names_used
from trundle._scripts.interface import ScriptInterface
from trundle._scripts.params import Declarations, param_assignments
from trundle._scripts.plain import paced_robot
from trundle._scripts.plain.advice import about_name, about_text
from trundle._scripts.plain.pace import Pace
from trundle._scripts.plain.program import Program
from trundle._scripts.plain.weaving import PACE, RESTORE
from trundle._scripts.reloading.kept_memory import KeptMemory
from trundle._scripts.reloading.migrate import Migration
from trundle._scripts.reloading.patching import Patcher
from trundle._scripts.reloading.run_coroutine import RunCoroutine
from trundle._scripts.robot import CONNECT, Robot
from trundle._scripts.runtime.data_files import DataFiles
from trundle._scripts.runtime.environment import copy_of, script_builtins, stand_in_modules
from trundle._scripts.runtime.guards import running_controller, unawaited
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.modules import Checkpoint, Modules, compiled
from trundle._scripts.runtime.resources import Resources, interrupt
from trundle._scripts.runtime.watchdog import watchdog
from trundle._scripts.source import read_script
from trundle._scripts.syntax import vocabulary_of

_CLOSING_TIME = 10.0  # seconds for each step of closing down, such as saving what it has learned
_TRACING_SLOWDOWN = 50  # times, at most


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
        self._generator = generator = Random(options.seed)
        self._isolation = Isolation()
        self._resources = resources = Resources(self._isolation, options.is_dry, options.data or DataFiles(source))
        self._pace = Pace(connection)
        self._modules = Modules(
            script_builtins(connection, self._isolation, resources),
            stand_in_modules(connection, generator, resources),
            copy_of(time, self._pace.time_functions()),
            generator.getrandbits(32),
            self._isolation,
            resources,
        )
        self._memory = KeptMemory(self._modules.namespaces)
        self._modules.builtins |= {PACE: self._pace, RESTORE: self._memory.restore, CONNECT: self._connect}
        self._isolation.context.run(running_controller.set, None if self._may_use_game else self._modules.builtins)
        self._is_closed = False
        self._names: dict[str, Any] = {}  # in which the hooks are found; a plain script has none
        self._loaded_threads: list[Thread] = []  # started from the top of the script, as each reload will again
        self._patcher = Patcher()
        self._routine: RunCoroutine | Program | None = None  # what is under way from one tick to the next
        self._tracer: Tracer | None = None
        if isinstance(error := self._load(source), InputError):
            self.close()
            raise error

    def prepare(self, source: ScriptSource) -> None:
        for part in (source, *source.helpers.values()):
            with suppress(Exception):  # loading it reports this
                tree, _ = compiled(part.text, part.file, self._is_plain(source))
                param_assignments(tree), names_used(tree), vocabulary_of(tree)

    @property
    def starts_again(self) -> bool:
        return self._modules.is_plain

    @property
    def has_ended(self) -> bool:
        return self._modules.is_plain and (self._is_closed or self._connection.finished is not None)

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
            if self._routine is None:
                self._connection.hide_state()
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
        routine, self._routine = self._routine, None
        actions: list[Callable[[], object]] = [routine.interrupt] if routine else []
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
                fault = self._describe(error)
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
        if error := self._attempt_traced(self._tracer) if self._tracer else self._attempt(self._take_turn, True):
            self._halt_on(error)
        elif connection.unawaited:
            wait = connection.unawaited[0]
            code, line = wait.made_at
            place = (code.co_filename, self._current_line(code, line), code.co_name)
            self._halt(faults.fault_at([place], str(unawaited(wait.__name__)), self._running))
        elif connection.finished is not None:
            connection.stop()
            connection.hide_state()

    def watch_next_tick(self) -> None:
        self._tracer = Tracer(self._running, self._current_line)

    def explain(self, tell: Callable[[Explanation], None]) -> None:
        """Tells of the watched tick twice: at once, and again with what its objects' own `__repr__` methods say."""
        tracer, self._tracer = self._tracer or Tracer(self._running, self._current_line), None
        waits = tracer.note_paused(self._routine.frames() if self._routine else ())
        waits = None if self.is_halted or self._connection.finished is not None else waits
        account = Account(self._running, tracer, waits, self._modules.names_by_file())
        tell(account.explanation())
        tell(account.explanation(lambda action: self._attempt(action, timeout=REPR_TIME)))

    def _attempt_traced(self, tracer: Tracer) -> BaseException | None:
        paused = list(self._routine.frames()) if self._routine else []
        is_mid_line = isinstance(self._routine, Program) and not self._routine.ticks
        return self._attempt(
            lambda: tracer.follow(self._take_turn, paused, is_mid_line), True, self._timeout * _TRACING_SLOWDOWN
        )

    def _take_turn(self) -> None:
        names, connection = self._names, self._connection
        if self._routine is None and "run" in names:
            self._routine = RunCoroutine(names["run"](self._interface), self._modules.trees)
        if self._routine is not None:
            self._routine.resume()
        if "step" in names and connection.finished is None:
            names["step"](self._interface)
        if connection.background is not None:
            connection.background._tick()

    def _is_plain(self, source: ScriptSource) -> bool:
        return is_plain(source)

    def _connect(self, robot: Robot) -> None:
        """What the script's own `Robot()` does."""
        if not self._modules.is_plain or not isinstance(self._interface, Robot):
            raise MisuseError(
                "this script has a step or a run function, so it makes no Robot(). Use the one that is given to that."
            )
        paced_robot.connect(robot, self._interface, self._pace)

    def _load(self, source: ScriptSource) -> BaseException | None:
        modules, resources, is_plain = self._modules, self._resources, self._is_plain(source)
        checkpoint, earlier, was_plain = modules.checkpoint(), modules.namespaces(), modules.is_plain
        waiting = self._memory.waiting
        kept = (modules.script["memory"],) if "memory" in modules.script else waiting
        resources.flush()  # before the new text opens the same files again
        handlers, resources.exit_handlers = resources.exit_handlers, []
        threads = list(resources.threads)
        program = (
            Program(source, modules.run_script, self._pace, self._connection, self._isolation.context)
            if is_plain
            else None
        )

        def load() -> None:
            modules.begin(source, Declarations(self._overrides, tuned=self.tuned), is_plain)
            self._memory.waiting = kept if is_plain else ()
            (program.load if program else modules.run_script)()
            modules.end_loading()
            if not is_plain:
                self._start_hooks(source, modules.script, modules.trees[source.file])
                self._patcher.update(modules.namespaces())
            self._carry_over(kept, is_plain or was_plain)

        error = self._attempt(load)
        started = [thread for thread in resources.threads if thread not in threads]
        if error:
            if program:
                self._attempt(program.close)
                self._attempt(lambda: [Migration(earlier).carry(value) for value in kept])  # back to the old classes
            modules.restore(checkpoint)
            resources.exit_handlers, self._memory.waiting = handlers, waiting
            interrupt(started)
            fault = faults.describe(error, source, self._timeout, lambda _, line: line, is_plain)
            self._report(msgspec.structs.replace(fault, halted=self.is_halted))
        else:
            if is_plain or was_plain:
                self._replace_routine(program, checkpoint if not kept else None)
            self._take_up(source)
            if "memory" not in modules.script:  # which could be holding on to them
                interrupt(threads if was_plain else self._loaded_threads)
            self._loaded_threads = started
        if self._is_closed:
            self._replace_routine(None, None)
            resources.close_files()
        return error

    def _start_hooks(self, source: ScriptSource, names: dict[str, Any], tree: ast.Module) -> None:
        """The last step of loading. An error here leaves the earlier text in charge."""
        check_hooks(names, tree, self._interface._hooks, self._interface._noun)

    def _take_up(self, source: ScriptSource) -> None:
        """Makes the text that has just loaded the one in charge."""
        modules, is_plain = self._modules, self._modules.is_plain
        self._running, self.fault, self.is_halted = source, None, False
        self._names = {} if is_plain else modules.script
        self.params, self.declared = modules.declarations.values, modules.declarations.params
        defaults = {name: param.default for name, param in self.declared.items()}
        self.tuned = {name: move for name, move in self.tuned.items() if defaults.get(name, move[0]) == move[0]}
        for place, advice in (*about_name(source, is_plain), *(about_text(source) if is_plain else ())):
            self._connection.note(advice, place=place)

    def _carry_over(self, kept: tuple[Any, ...], starts_again: bool) -> None:
        names, migration = self._modules.script, Migration(self._modules.namespaces())
        if kept and "memory" in names:
            # A plain script has restored it already, but may have defined more classes since.
            old = names["memory"] if self._modules.is_plain else kept[0]
            names["memory"] = migration.memory_from(old, names["memory"])
        if starts_again or not isinstance(coroutine := self._routine, RunCoroutine):
            return
        held = [value for frame in coroutine.frames() for value in frame.f_locals.values()]
        # A local variable cannot be replaced from outside, so one that holds a member of a changed enum is stuck.
        is_stuck = [migration.carry(value) is not value and isinstance(value, Enum) for value in held]
        if coroutine.has_failed or any(is_stuck) or not coroutine.follow(self._modules.trees):
            self._end_routine()

    def _replace_routine(self, program: Program | None, unused: Checkpoint | None) -> None:
        """The next program starts with the motors off. `unused` has the modules that nothing needs any more."""
        if self._routine is not None or not self.is_halted:
            self._attempt(self._end_routine)
            if not self._is_closed:
                self._connection.start_afresh()
        if unused and unused.names:
            self._attempt(lambda: self._modules.release(module for module, _ in unused.names))
        self._routine = program

    def _end_routine(self) -> None:
        routine, self._routine = self._routine, None
        with suppress(Exception):  # a `finally` that awaits, or fails, must not stop the restart
            if routine is not None:
                routine.close()
        if self._connection.background is not None:
            self._connection.background.stop()  # the move belonged to what has ended

    def _attempt(
        self, action: Callable[[], object], is_tick: bool = False, timeout: float = 0.0
    ) -> BaseException | None:
        isolation = self._isolation
        try:
            if self._on_turn:
                self._on_turn()
            if isolation.is_needed or not is_tick:
                isolation.enter()
            watchdog().call(timeout or self._timeout, isolation.context, action)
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
        return line if self._routine is None else self._routine.current_line(code, line)

    def _describe(self, error: BaseException) -> Fault:
        return faults.describe(error, self._running, self._timeout, self._current_line, self._modules.is_plain)

    def _report(self, fault: Fault) -> None:
        super()._report(msgspec.structs.replace(fault, message=self._resources.data.without_folder(fault.message)))

    def _halt_on(self, error: BaseException) -> None:
        self._halt(self._describe(error))

    def _halt(self, fault: Fault) -> None:
        self.is_halted = True
        self._connection.hide_state()
        self._connection.unawaited.clear()
        self.flush()
        self._report(fault)
