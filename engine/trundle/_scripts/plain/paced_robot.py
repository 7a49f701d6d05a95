"""The robot of a plain script: each call takes a little time, and its waits block."""

import inspect
import math
from collections.abc import Awaitable, Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any

from trundle._scripts.checks import finite
from trundle._scripts.plain.pace import CALL, GLANCE, Pace
from trundle._scripts.robot import Robot

_FREE = ("dt", "random", "spec")  # known before the run starts
_GLANCES = ("briefing", "draw", "plot", "report_pose", "state")
_WRAPPER = """
def call({names}):
    pace = self._pace
    pace.left -= {cost}
    if pace.left < pace.limit:
        pace.catch_up()
    return function({names})
"""


class PacedRobot(Robot):
    __slots__ = ()

    _pace: Pace

    def tick(self) -> Any:
        self._pace.tick()

    def wait(self, seconds: float) -> Any:
        self._pace.spend(0.0)
        self._pace.doubt_units("wait", math.inf if seconds == math.inf else finite(seconds, "the time to wait"))
        self._pace.block(Robot.wait(self, seconds))

    def until(self, test: Callable[[], object], timeout: float | None = None) -> Any:
        self._pace.spend(0.0)
        return self._pace.block(Robot.until(self, test, timeout))

    def _read_all(self, kind: str) -> list[Any]:
        """A loop that polls asks many times in a tick, and the answer is the same."""
        readings = self._pace.readings
        if kind not in readings:
            banks = self._connection.banks
            readings[kind] = banks[kind]() if kind in banks else Robot._read_all(self, kind)
        return readings[kind].copy()

    def _perform(self, move: Awaitable[bool]) -> Any:
        return move if self._pace.is_planning else self._pace.block(move)


def connect(robot: Robot, original: Robot, pace: Pace) -> None:
    """Turns what the script's `Robot()` has made into another handle on the `original`."""
    for cls in Robot.__mro__[:-1]:
        for name in vars(cls)["__slots__"]:
            setattr(robot, name, pace if name == "_pace" else getattr(original, name))
    own = type(robot)
    if own is Robot:
        robot.__class__ = PacedRobot
    elif not isinstance(robot, PacedRobot):
        robot.__class__ = type(own.__name__, (own, PacedRobot), {"__slots__": (), "__module__": __name__})


def _charged(function: Callable[..., Any], cost: float) -> Callable[..., Any]:
    """The wrapper is written out with the function's own parameters, since *args would cost three times as much."""
    is_python = isinstance(function, FunctionType)
    names = ", ".join(inspect.signature(function).parameters) if is_python else "self"
    scope: dict[str, Any] = {"function": function}
    exec(compile(_WRAPPER.format(names=names, cost=cost), __file__, "exec"), scope)
    wrapper: Callable[..., Any] = scope["call"]
    if is_python:
        update_wrapper(wrapper, function).__defaults__ = function.__defaults__  # type: ignore[attr-defined]
    return wrapper


def _charge_for_everything() -> None:
    for name in dir(Robot):
        if name.startswith("_") or name in _FREE or name in vars(PacedRobot):
            continue
        member, cost = getattr(Robot, name), GLANCE if name in _GLANCES else CALL
        if isinstance(member, FunctionType):
            setattr(PacedRobot, name, _charged(member, cost))
        else:
            setter = member.fset and _charged(member.fset, cost)
            setattr(PacedRobot, name, property(_charged(member.fget, cost), setter, doc=member.__doc__))


_charge_for_everything()
PacedRobot.__name__ = PacedRobot.__qualname__ = "Robot"  # as Python's own messages should call it
