"""The files, threads and exit handlers of one script, so that they can be closed down as Python's own exit would."""

import builtins
import gc
import io
import math
import os
import shutil
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from contextvars import Context, ContextVar
from functools import partial, wraps
from typing import IO, Any

from trundle._scripts.runtime.data_files import DataFiles
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.watchdog import raise_in

_open, _start_thread, _join_thread, _remove = open, threading.Thread.start, threading.Thread.join, os.remove
_DELETING = ("remove", "unlink", "rmdir")
_THREAD_PATIENCE = 0.2  # seconds for threads to end by themselves, and again to obey when told to


class Resources:
    """In a dry run, what the script writes goes to a scratch folder, and the user's files stay as they are."""

    def __init__(self, isolation: Isolation, is_dry: bool, data: DataFiles) -> None:
        self.is_dry, self.data = is_dry, data
        self.exit_handlers: list[partial[object]] = []
        self.threads: list[threading.Thread] = []
        self._isolation = isolation
        self._files: weakref.WeakKeyDictionary[IO[Any], bool] = weakref.WeakKeyDictionary()  # is it the script's own?
        self._scratch = ""
        self._copies: dict[str, str] = {}

    def open(self, file: Any, mode: str = "r", *arguments: Any, _is_own: bool = True, **options: Any) -> IO[Any]:
        writes = isinstance(mode, str) and not set(mode).isdisjoint("wax+")
        if self.is_dry and not isinstance(file, int) and not options.get("opener"):
            file = self._copy_of(file) if writes else self._copies.get(_absolute(file), file)
        file = self.data.redirect(file, may_look_beside=not writes)
        stream: IO[Any] = _open(file, mode, *arguments, **options)
        if writes:
            self._files[stream] = _is_own and not isinstance(file, int)
        return stream

    def watch_libraries(self, may_start_threads: bool = True) -> None:
        """Also notes the files and threads that libraries open and start for the script."""
        if self.is_dry:
            Context().run(tempfile.gettempdir)  # its first call writes and deletes a file, holding a lock
        _current.set(self)
        for module in (builtins, io):
            self._isolation.replace_functions(vars(module), {"open": _OPEN})
        if may_start_threads:
            self._isolation.own_class_attribute(threading.Thread, "start")
            threading.Thread.start = _START  # type: ignore[method-assign]
            if sys.platform == "win32":  # where no signal lets the watchdog into a join
                self._isolation.own_class_attribute(threading.Thread, "join")
                threading.Thread.join = _join_by_polling  # type: ignore[method-assign]
        if self.is_dry:
            self._isolation.replace_functions(vars(os), _DRY_CALLS)

    def at_exit(self, function: Callable[..., object], *arguments: Any, **options: Any) -> Callable[..., object]:
        self.exit_handlers.append(partial(function, *arguments, **options))
        return function

    def not_at_exit(self, function: Callable[..., object]) -> None:
        self.exit_handlers = [handler for handler in self.exit_handlers if handler.func != function]

    def flush(self) -> None:
        for stream in list(self._files):
            with suppress(OSError, ValueError):
                stream.flush()

    def close_files(self) -> None:
        """A library's files are only flushed: it may need them again, in a later run."""
        for handler in self._isolation.log_handlers:
            handler.flush()
        self.flush()
        if any(not stream.closed for stream in self._files):
            gc.collect()  # finishes what wraps a file, such as a zip archive
        for stream, is_own in list(self._files.items()):
            if is_own:
                stream.close()

    def join_threads(self) -> None:
        _join(self.threads)

    def stop_threads(self) -> None:
        threads, self.threads = self.threads, []
        interrupt(threads)
        _join(threads)

    def _open_for_library(self, *arguments: Any, **options: Any) -> IO[Any]:
        return self.open(*arguments, **options, _is_own=False)

    def _start(self, thread: threading.Thread) -> None:
        if thread.ident is None:
            thread.daemon = True  # so that one that never ends cannot keep Trundle from ending
            self.threads = [*(other for other in self.threads if other.is_alive()), thread]
        _start_thread(thread)

    def _copy_of(self, file: Any) -> str:
        if (path := _absolute(file)) not in self._copies:
            os.stat(os.path.dirname(path))  # a missing folder is an error here too
            if not self._scratch:
                self._scratch = tempfile.mkdtemp(prefix="trundle-")
                weakref.finalize(self, Context().run, shutil.rmtree, self._scratch, True)
            self._copies[path] = copy = os.path.join(self._scratch, str(len(self._copies)))
            if os.path.isfile(path):
                with _open(path, "rb") as source, _open(copy, "wb") as target:
                    shutil.copyfileobj(source, target)
        return self._copies[path]

    def _rename(self, source: Any, target: Any, **_options: Any) -> None:
        self._copies[_absolute(target)] = self._copy_of(source)

    def _delete(self, file: Any, **options: Any) -> None:
        if not options and not os.path.isdir(file):  # shutil.rmtree names files by a folder's descriptor
            _remove(self._copy_of(file))


_current: ContextVar[Resources | None] = ContextVar("resources", default=None)


def _for_scripts(usual: Callable[..., Any], method: Callable[..., Any], if_dry: bool = False) -> Callable[..., Any]:
    """A library may keep what it finds in place of `usual`, so this asks on each call whether a script is running."""

    @wraps(usual)
    def call(*arguments: Any, **options: Any) -> Any:
        if (resources := _current.get()) is None or (if_dry and not resources.is_dry):
            return usual(*arguments, **options)
        return method(resources, *arguments, **options)

    return call


_OPEN = _for_scripts(_open, Resources._open_for_library)
_START = _for_scripts(_start_thread, Resources._start)
_DRY_CALLS = {name: _for_scripts(getattr(os, name), Resources._rename, if_dry=True) for name in ("rename", "replace")}
_DRY_CALLS |= {name: _for_scripts(getattr(os, name), Resources._delete, if_dry=True) for name in _DELETING}


def _join_by_polling(self: threading.Thread, timeout: float | None = None) -> None:
    end = math.inf if timeout is None else time.monotonic() + timeout
    _join_thread(self, 0)
    while self.is_alive() and (left := end - time.monotonic()) > 0:
        _join_thread(self, min(left, 0.05))


def interrupt(threads: list[threading.Thread]) -> None:
    for thread in threads:
        if thread.is_alive():
            raise_in(thread, SystemExit)


def _join(threads: list[threading.Thread]) -> None:
    deadline = time.monotonic() + _THREAD_PATIENCE
    for thread in filter(threading.Thread.is_alive, threads):
        thread.join(max(deadline - time.monotonic(), 0))


def _absolute(file: Any) -> str:
    return os.path.abspath(os.fsdecode(file))
