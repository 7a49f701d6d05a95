"""The Python that a script sees: the usual one, but for what would break a repeatable run or freeze the window."""

import atexit
import builtins
import random
import sys
import threading
import time
from collections.abc import Callable
from types import BuiltinMethodType, FunctionType, MethodType, ModuleType
from typing import Any

from trundle._core.errors import MisuseError
from trundle._scripts.connection import BaseConnection
from trundle._scripts.runtime.data_files import IN_BUILTINS
from trundle._scripts.runtime.guards import GUARDS
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.resources import Resources

IS_PLAIN = "__is_plain__"  # among the names of a plain script's modules
CLOCKS = ("time", "monotonic", "perf_counter", "process_time")


def script_builtins(connection: BaseConnection, isolation: Isolation, resources: Resources) -> dict[str, Any]:
    def script_print(
        *values: object, sep: str | None = None, end: str | None = None, file: Any = None, flush: bool = False
    ) -> None:
        if file is not None or isolation.usual_stdout not in (None, sys.stdout):
            print(*values, sep=sep, end=end, file=file, flush=flush)
            return
        connection.write((" " if sep is None else sep).join(map(str, values)) + ("\n" if end is None else end))

    def script_input(prompt: object = "") -> str:
        advice = "Make the value a param(), which is a slider in the window: SPEED = param(0.2, 0.0, 0.5)."
        raise MisuseError(f"input() would freeze the simulation. {advice}")

    def read_clock(function: Callable[..., object]) -> Callable[..., object]:
        owner = function.__self__ if isinstance(function, BuiltinMethodType) and not function.__module__ else function
        module = getattr(owner, "__module__", "")  # the script may call anything by such a name
        return _clock(connection, function) if module in ("datetime", "pygame.time", "time") else function

    def needs_call(value: object, text: str) -> object:
        is_trundles = isinstance(value, MethodType) and value.__module__.startswith("trundle.")
        if is_trundles or isinstance(value, FunctionType):
            advice = f"{text} has no brackets, so it is never called. Write {text}()."
            if sys._getframe(1).f_globals.get(IS_PLAIN):
                raise MisuseError(advice)
            connection.note(advice)
        return value

    changes = {"print": script_print, "input": script_input, "open": resources.open}
    changes |= {"exit": sys.exit, "quit": sys.exit}  # Python's own also close its standard input
    changes |= {"__read_clock__": read_clock, "__needs_call__": needs_call}
    return {**vars(builtins), **GUARDS, **changes, IN_BUILTINS: resources.data}


def stand_in_modules(
    connection: BaseConnection, generator: random.Random, resources: Resources
) -> dict[str, ModuleType]:
    seeded = {name: getattr(generator, name) for name in {*random.__all__} & {*dir(generator)}}
    clocks = {name: _clock(connection, getattr(time, name)) for clock in CLOCKS for name in (clock, f"{clock}_ns")}
    return {
        "random": copy_of(random, seeded),
        "time": copy_of(time, {**clocks, "sleep": _interruptible_sleep(connection)}),
        "atexit": copy_of(atexit, {"register": resources.at_exit, "unregister": resources.not_at_exit}),
    }


def copy_of(module: ModuleType, changes: dict[str, Any]) -> ModuleType:
    copy = ModuleType(module.__name__)
    vars(copy).update(vars(module), **changes)
    return copy


def _clock(connection: BaseConnection, function: Callable[..., object]) -> Callable[..., object]:
    def read(*arguments: Any, **options: Any) -> object:
        connection.note(
            "the script reads the computer's clock, which runs at another speed than the simulation. "
            "To time the robot's moves, use robot.time."
        )
        return function(*arguments, **options)

    return read


def _interruptible_sleep(connection: BaseConnection) -> Callable[[float], None]:
    def sleep(seconds: float) -> None:
        if threading.get_ident() == connection.thread:
            connection.note("time.sleep() stops the whole world. To let the robot drive on, use await robot.wait().")
        real_sleep(seconds)

    return sleep


def real_sleep(seconds: float) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        time.sleep(min(left, 0.05))  # the watchdog cannot reach into one long sleep
