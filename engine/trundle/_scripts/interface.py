"""What `Robot` and `Game` share: time, waiting, random numbers, drawing and plots."""

import math
from collections.abc import Awaitable, Callable, Generator
from operator import attrgetter
from random import Random
from types import MethodType
from typing import ClassVar

from trundle._core.errors import MisuseError
from trundle._scripts.checks import finite, words
from trundle._scripts.connection import BaseConnection
from trundle._scripts.draw import Draw
from trundle._scripts.waiting import NEXT_TICK, Wait

_SLACK = 1e-9


class ScriptInterface:
    """Base class for the one object that a script is given."""

    # With no room for other attributes, a misspelt `robot.stat = ...` is an error instead of doing nothing.
    __slots__ = ("_connection", "_draw", "_random")

    _noun: ClassVar[str]  # what scripts call it
    _hooks: ClassVar[tuple[str, ...]] = ("run", "step")  # the functions that it is given to
    _connection: BaseConnection
    _draw: Draw
    _random: Random

    @property
    def time(self) -> float:
        """Simulated seconds since the start."""
        return self._connection.time

    @property
    def dt(self) -> float:
        """Seconds from one tick to the next."""
        return self._connection.dt

    def tick(self) -> Awaitable[object]:
        """Lets one tick pass. In an async def, write await before it."""
        return Wait(f"{self._noun}.tick", lambda: self._waiting(0.0), self._connection.unawaited)

    def wait(self, seconds: float) -> Awaitable[object]:
        """Lets time pass, at least one tick. Motors keep their last command. In an async def, await it."""
        seconds = math.inf if seconds == math.inf else finite(seconds, "the time to wait")
        if seconds in (100, 200, 250, 500, 1000, 2000) and seconds > (self._connection.time_limit or math.inf):
            self._connection.note(f"wait({seconds:g}) outlasts the run. It takes seconds, not milliseconds.", "wait")
        return Wait(f"{self._noun}.wait", lambda: self._waiting(seconds), self._connection.unawaited)

    def until(self, test: Callable[[], object], timeout: float | None = None) -> Awaitable[bool]:
        """Waits until `test()` is true, and gives True; or False after `timeout` seconds. In an async def, await it."""
        if not callable(test):
            advice = "Write lambda: before the condition."
            raise MisuseError(f"{self._noun}.until() needs a test that it can repeat. {advice}")
        seconds = math.inf if timeout is None or timeout == math.inf else finite(timeout, "the timeout")
        return Wait(f"{self._noun}.until", lambda: self._testing(test, seconds), self._connection.unawaited)

    @property
    def random(self) -> Random:
        """Random numbers that follow the run's seed."""
        return self._random

    @property
    def draw(self) -> Draw:
        """Points, paths, arrows and cells over the world."""
        return self._draw

    def plot(self, name: str, value: float) -> None:
        """Records a value, which holds until it is plotted again. It becomes a column of `--csv`."""
        try:
            plots = self._connection.plots
            plots[name if name in plots else words(name)] = float(value)
        except (TypeError, ValueError):
            raise MisuseError(f"plot() takes a name and a number, not {name!r:.40} and {value!r:.40}.") from None

    def _waiting(self, seconds: float) -> Generator[object, None, bool]:
        end = self._connection.time + seconds - _SLACK
        yield NEXT_TICK
        while self._connection.time < end:
            yield NEXT_TICK
        return True

    def _testing(self, test: Callable[[], object], seconds: float) -> Generator[object, None, bool]:
        end = self._connection.time + seconds - _SLACK
        # A tick always passes, so that a loop of waits whose tests already hold is not an endless loop.
        yield NEXT_TICK
        while not (result := test()):
            if self._connection.time >= end:
                return False
            yield NEXT_TICK
        if isinstance(result, MethodType):
            self._doubt(
                f"the test gives the method {result.__name__} itself, which is always true. Call it, with brackets."
            )
        return True

    def _doubt(self, advice: str) -> None:
        """Reports what is surely a mistake, though Python allows it."""
        self._connection.note(advice)


def quicken(interface: type, **paths: str) -> None:
    """Has C do the work of properties that only pass a value on. Scripts read these many times in each tick."""
    for name, path in paths.items():
        usual = getattr(interface, name)
        setattr(interface, name, property(attrgetter(path), usual.fset, doc=usual.__doc__))


quicken(ScriptInterface, time="_connection.time", dt="_connection.dt", draw="_draw")
