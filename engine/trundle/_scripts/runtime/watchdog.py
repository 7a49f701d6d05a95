"""Interrupts a script that does not give control back."""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import Context

_POLL = 0.05


class Overrun(BaseException):
    """Not an Exception, so that a script's `except Exception` lets it pass."""


class Watchdog:
    """One for each thread that runs scripts. It raises in that thread from another, which works on every system."""

    def __init__(self) -> None:
        self._owner = threading.current_thread()
        self._lock = threading.Lock()
        self._calls = 0
        self._limit = 0.0  # seconds, while a call is under way
        self._fired = False
        self.resting = False
        self._wake = _waker_of(self._owner)
        threading.Thread(target=self._watch, name="trundle-watchdog", daemon=True).start()

    def call(self, seconds: float, context: Context, function: Callable[[], object]) -> None:
        """Raises Overrun inside `function` if it takes longer. Zero seconds means no limit."""
        self._calls += 1
        self._limit = seconds
        try:
            context.run(function)
        finally:
            try:
                self._limit = 0.0
            finally:
                if self._fired:
                    with self._lock:
                        self._fired, self._limit = False, 0.0
                        _withdraw(self._owner)

    def _watch(self) -> None:
        # Time is counted in polls, so that a laptop's sleep is not blamed on the script.
        call, spent, last = 0, 0.0, time.monotonic()
        while self._owner.is_alive():
            time.sleep(_POLL)
            earlier, last = last, time.monotonic()
            if call != self._calls:
                call, spent = self._calls, 0.0
            elif not self.resting:
                spent += min(last - earlier, 4 * _POLL)
            if 0 < self._limit < spent:
                with self._lock:
                    self._fired = True  # first, so that a call that ends now waits for the lock
                    if self._limit and call == self._calls:
                        spent = self._limit - 4 * _POLL
                        raise_in(self._owner, Overrun)
                        self._wake()


def _waker_of(thread: threading.Thread) -> Callable[[], None]:
    """A thread that waits for a lock or a signal notices no exception until a signal's handler runs in it."""
    if sys.platform != "win32" and thread is threading.main_thread():
        if signal.getsignal(signal.SIGURG) == signal.SIG_DFL:  # which ignores it, so no program misses it
            signal.signal(signal.SIGURG, _do_nothing)
        if signal.getsignal(signal.SIGURG) is _do_nothing:
            return lambda: signal.pthread_kill(thread.ident or 0, signal.SIGURG)
    return _do_nothing


def _do_nothing(*_: object) -> None:
    pass


def raise_in(thread: threading.Thread, exception: type[BaseException]) -> None:
    """Raises an exception in another thread."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(exception))


class _Harmless(BaseException):
    pass


def _withdraw(this_thread: threading.Thread) -> None:
    """Puts a harmless exception in place of any that is on its way, and waits for it.

    Python 3.11 can also cancel one, but then it looks for it for ever: all is slower, and a tracer hangs.
    """
    with suppress(_Harmless):
        raise_in(this_thread, _Harmless)
        while True:
            time.sleep(0)


class _Dogs(threading.local):
    dog: Watchdog | None = None


_dogs = _Dogs()


def watchdog() -> Watchdog:
    """Returns the current thread's watchdog."""
    if (dog := _dogs.dog) is None:
        dog = _dogs.dog = Watchdog()
    return dog


if sys.platform != "win32":
    os.register_at_fork(after_in_child=lambda: vars(_dogs).clear())  # threads do not survive a fork


@contextmanager
def clock_stopped() -> Iterator[None]:
    dog = watchdog()
    was_resting, dog.resting = dog.resting, True
    try:
        yield
    finally:
        dog.resting = was_resting
