"""Interrupts a script that does not give control back."""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_POLL = 0.05


class Overrun(BaseException):
    """Not an Exception, so that a script's `except Exception` lets it pass."""


class _Watchdog:
    """One for each thread that runs scripts. It raises in that thread from another, which works on every system."""

    def __init__(self) -> None:
        self._owner = threading.current_thread()
        self._lock = threading.Lock()
        self._polls_left: float | None = None
        self._fired = False
        self.resting = False
        threading.Thread(target=self._watch, name="trundle-watchdog", daemon=True).start()

    def call(self, function: Callable[[], T], seconds: float) -> T:
        self._polls_left = seconds / _POLL
        try:
            return function()
        finally:
            try:
                with self._lock:
                    self._polls_left = None
            finally:
                self._polls_left = None
                if self._fired:
                    self._fired = False
                    raise_in(self._owner, None)  # withdraws one that has not landed yet

    def _watch(self) -> None:
        # Time is counted in polls, so that a laptop's sleep is not blamed on the script.
        last = time.monotonic()
        while self._owner.is_alive():
            time.sleep(_POLL)
            now = time.monotonic()
            with self._lock:
                if self._polls_left is not None and not self.resting:
                    self._polls_left -= min((now - last) / _POLL, 4)
                    if self._polls_left < -1:
                        self._polls_left = 4
                        self._fired = True
                        raise_in(self._owner, Overrun)
            last = now


def raise_in(thread: threading.Thread, exception: type[BaseException] | None) -> None:
    """Raises an exception in another thread. None withdraws one that is on its way."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), exception and ctypes.py_object(exception)
    )


_local = threading.local()


def _watchdog() -> _Watchdog:
    dog: _Watchdog | None = getattr(_local, "dog", None)
    if dog is None:
        dog = _local.dog = _Watchdog()
    return dog


if sys.platform != "win32":
    os.register_at_fork(after_in_child=lambda: vars(_local).clear())  # threads do not survive a fork


def call_within(seconds: float, function: Callable[[], T]) -> T:
    """Raises Overrun inside `function` if it takes longer. Zero seconds means no limit."""
    return _watchdog().call(function, seconds) if seconds else function()


@contextmanager
def clock_stopped() -> Iterator[None]:
    dog = _watchdog()
    was_resting, dog.resting = dog.resting, True
    try:
        yield
    finally:
        dog.resting = was_resting
