"""A plain script's own clock, which decides when it must pause so that the world can catch up."""

import math
import threading
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from greenlet import getcurrent, greenlet

from trundle._core.errors import MisuseError
from trundle._scripts.checks import finite
from trundle._scripts.connection import BaseConnection, Connection
from trundle._scripts.runtime.environment import CLOCKS, real_sleep

CALL = 0.0002  # simulated seconds for a call of the robot or the clock
GLANCE = 0.00001  # for what only shows or looks up something, which a calculation may do thousands of times
DUE = 1e-9  # with less time left than this, a tick is due
# A tick that is due waits this long for a `while` loop to come round. So the last command of a round is the one that
# holds, as in `step`, and not whichever the clock happened to fall on.
_GRACE = 0.005
_PAUSES_WHILE_CLOSING = 1000  # enough for a `finally` that sleeps, but not for one that never ends
_JOLT = 0.25  # of full power; a smaller change is a controller's own fine adjustment
_SURELY_MILLISECONDS = 100

Value = TypeVar("Value")


class Fiber(greenlet):
    """A program's own stack, on which it can pause anywhere."""

    host: greenlet  # its parent, which is slower to ask for
    is_loading = True  # until its first use of the robot or the clock
    is_running = False  # neither loading nor being closed
    pauses_left: int | None = None  # counted once it is being closed

    def pause(self) -> bool:
        """Lets one tick pass. Returns False if none can, because the program is being closed."""
        if self.pauses_left is None:
            self.host.switch()
            return True
        self.pauses_left -= 1
        if self.pauses_left < 0:
            raise GeneratorExit
        return False

    def start_closing(self) -> None:
        self.is_loading, self.is_running, self.pauses_left = False, False, _PAUSES_WHILE_CLOSING


class Pace:
    """One serves all the programs of a robot, since what is kept in `memory` may hold it through a reload."""

    def __init__(self, connection: BaseConnection) -> None:
        self.left = connection.dt  # seconds until the script's clock reaches the next tick
        self.limit = -_GRACE  # with less than this left, any call pauses
        self.is_planning = False  # a move that is made now will be given to `start`, and must not block
        self.fiber: Fiber | None = None  # the one that ran last
        self.readings: dict[str, list[Any]] = {}  # of this tick, by the kind of sensor
        self._connection = connection
        self._mark = 0.0  # when it last woke or read the clock; a sleep counts from here
        self._slept: tuple[float, Sequence[float], float] = (
            -1.0,
            (),
            0.0,
        )  # the last sleep: its tick, powers and length

    def stop_at_first_use(self, stops: bool) -> None:
        self.left, self.limit = self._connection.dt, math.inf if stops else -_GRACE

    def spend(self, seconds: float = CALL) -> None:
        self.left -= seconds
        if self.left < self.limit:
            self.catch_up()

    def idle(self) -> None:
        """One round of a loop that does nothing."""
        self.left -= CALL
        if self.left < DUE or self.left < self.limit:
            self.catch_up()

    def catch_up(self) -> None:
        if fiber := self._begin():
            self._run_to(fiber, self._now(), self._connection.dt)

    def tick(self) -> bool:
        """Waits for the next tick. Returns False if there will be none."""
        fiber, connection, mark = self.fiber, self._connection, self._mark
        if fiber is getcurrent() and fiber.is_running:
            fiber.host.switch()  # as below, but this is most scripts' way through every tick
        elif (fiber := self._begin()) is None:
            raise MisuseError("only the program itself can wait for the robot, and not a thread or a callback.")
        elif fiber.pause():
            mark = 0.0
        else:
            return False
        if mark > connection.time:
            self._wake_at(mark)
        else:
            self._mark, self.left = connection.time, connection.dt
        return True

    def block(self, wait: Awaitable[Value]) -> Value | bool:
        """Does what `await` does in `run`."""
        self.spend(0.0)
        steps = wait.__await__()
        try:
            while next(steps) and self.tick():
                pass
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        return False

    def plan(self) -> None:
        self.is_planning = True

    def planned(self, _: None, move: Value) -> Value:
        self.is_planning = False
        return move

    def time_functions(self) -> dict[str, Callable[..., Any]]:
        """What takes the place of the `time` module's own."""
        seconds = dict.fromkeys(CLOCKS, self.read)
        return {**seconds, **{f"{name}_ns": partial(self._read_in, 10**9) for name in CLOCKS}, "sleep": self.sleep}

    def read(self) -> float:
        """Simulated seconds. No two readings are equal, so a script may divide by their difference."""
        self.spend()
        self._mark = self._now()
        return round(self._mark, 9)

    def sleep(self, seconds: float, *more: object) -> None:
        """Wakes on the nearest tick. The remainder is kept, so that many short sleeps add up to the right time."""
        if more:
            raise TypeError("sleep() takes one number. Write a decimal with a point, and not a comma: sleep(1.5).")
        seconds = math.inf if seconds == math.inf else finite(seconds, "the time to sleep")
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        self.doubt_units("sleep", seconds)
        if fiber := self._begin():
            self._doubt_pulse(seconds)
            self._run_to(fiber, max(self._mark + seconds, self._now() + CALL), self._connection.dt / 2)
        elif threading.get_ident() != self._connection.thread:
            real_sleep(seconds)

    def doubt_units(self, call: str, seconds: float) -> None:
        if _SURELY_MILLISECONDS <= seconds < math.inf and seconds % 10 == 0:
            fix = f"For {seconds:g} milliseconds, write {call}({seconds / 1000:g})."
            self._connection.note(f"{call}({seconds:g}) takes seconds, not milliseconds. {fix}", "wait")

    def _doubt_pulse(self, seconds: float) -> None:
        """The motors hear one command in each tick, so one that lasts only for a shorter sleep may be lost."""
        if isinstance(connection := self._connection, Connection):
            (then, before, short), self._slept = self._slept, (connection.time, connection.powers, seconds)
            if (
                then == connection.time
                and max(abs(a - b) for a, b in zip(before, connection.powers, strict=True)) > _JOLT
            ):
                advice = f"This robot takes one command every {connection.dt:g} s, so sleep for at least that long."
                connection.note(
                    f"a command was replaced after sleep({short:g}), before it could act. {advice}", "pulse"
                )

    def _read_in(self, units: int) -> int:
        return round(self.read() * units)

    def _now(self) -> float:
        return self._connection.time + self._connection.dt - self.left

    def _begin(self) -> Fiber | None:
        """Returns the program's fiber, or None if this is not the program. Its first use pauses until a tick."""
        if (fiber := self.fiber) is None or fiber is not getcurrent():
            return None
        if fiber.is_loading:
            fiber.is_loading, fiber.is_running = False, True
            fiber.pause()
            self._wake_at(self._connection.time)
        return fiber

    def _run_to(self, fiber: Fiber, now: float, lead: float) -> None:
        """Sets the script's clock, and lets ticks pass until it is less than `lead` ahead of the world's."""
        connection = self._connection
        while now - connection.time > lead - DUE and fiber.pause():
            pass
        self._wake_at(now)

    def _wake_at(self, now: float) -> None:
        self._mark, self.left = now, self._connection.time + self._connection.dt - now
