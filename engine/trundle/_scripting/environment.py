"""The Python that a script sees: the usual one, but for what would break a repeatable run or freeze the window."""

import builtins
import random
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

from trundle._errors import MisuseError
from trundle._scripting.guards import GUARDS
from trundle._scripting.link import Link


def script_builtins(link: Link) -> dict[str, Any]:
    def script_print(
        *values: object, sep: str | None = None, end: str | None = None, file: Any = None, flush: bool = False
    ) -> None:
        if file is not None:
            print(*values, sep=sep, end=end, file=file, flush=flush)
            return
        link.write((" " if sep is None else sep).join(map(str, values)) + ("\n" if end is None else end))

    def script_input(prompt: object = "") -> str:
        raise MisuseError("input() would freeze the simulation. Make the value a param(), and set it with --set.")

    return {**vars(builtins), **GUARDS, "print": script_print, "input": script_input}


def stand_in_modules(link: Link, generator: random.Random) -> dict[str, ModuleType]:
    seeded = {name: getattr(generator, name) for name in random.__all__ if hasattr(generator, name)}
    return {"random": _copy_of(random, seeded), "time": _copy_of(time, {"sleep": _interruptible_sleep(link)})}


def _copy_of(module: ModuleType, changes: dict[str, Any]) -> ModuleType:
    copy = ModuleType(module.__name__)
    vars(copy).update(vars(module), **changes)
    return copy


def _interruptible_sleep(link: Link) -> Callable[[float], None]:
    warned = False

    def sleep(seconds: float) -> None:
        nonlocal warned
        if not warned:
            warned = True
            link.tell("print", "time.sleep() stops the whole world. To let the robot drive on, use await robot.wait().")
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            time.sleep(min(left, 0.05))  # the watchdog cannot reach into one long sleep

    return sleep
