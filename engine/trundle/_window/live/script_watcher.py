"""Notices when scripts are saved."""

import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from trundle._core.errors import InputError
from trundle._core.inputs import Revise, ScriptSource
from trundle._scripts.controller import Controller

_POLL = 0.025
_PREPARING = 0.02  # seconds: enough for Python, which beside the window's thread would slow both of them down
# An editor may empty a file before writing it, so an empty file is accepted only after this many seconds.
_EMPTY_WAIT = 1.0


class ScriptWatcher:
    """Compares file contents, because two quick edits can have the same size and modification time."""

    def __init__(self, scripts: Sequence[Controller | None], clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._due = 0.0
        self._scripts: dict[str, _Watched] = {}
        for robot, script in enumerate(scripts):
            if script is not None:
                self._scripts.setdefault(script.source.file, _Watched(script)).robots.append(robot)

    def take_saved(self) -> dict[int, ScriptSource]:
        """For each robot, any source that has been saved since the last call. It is not prepared yet."""
        saved = {robot: script.source for script in self._scripts.values() if script.is_news for robot in script.robots}
        for script in self._scripts.values():
            script.is_news = False
        return saved

    def poll(self) -> list[Revise]:
        now = self._clock()
        if looks := now >= self._due:
            self._due = now + _POLL
        return [
            Revise(robot, script.source)
            for script in self._scripts.values()
            if script.is_ready(now, looks)
            for robot in script.robots
        ]


class _Watched:
    def __init__(self, script: Controller) -> None:
        self.source = source = script.source
        self.robots: list[int] = []
        self.is_news = False
        self._paths = [Path(source.file)]
        self._seen: list[bytes | None] = []
        self._stamp = file_stamp(self._paths[0])
        self._changed_at: float | None = None
        self._is_settling = False  # its second look comes with the very next picture
        self._script = script
        self._preparing: threading.Thread | None = None

    def is_ready(self, now: float, looks: bool) -> bool:
        """Whether a saved version is ready. Reading it, preparing it and loading it each get a picture of their own.

        It is prepared in a thread, so that the window never waits long for a compiler.
        """
        if self._preparing is None:
            if (looks or self._is_settling) and self._was_saved(now):
                self.is_news = True
                self._preparing = threading.Thread(target=self._script.prepare, args=(self.source,), daemon=True)
            return False
        if self._preparing.ident is None:
            self._preparing.start()
            self._preparing.join(_PREPARING)
            return False
        if self._preparing.is_alive():
            return False
        self._preparing = None
        return True

    def _was_saved(self, now: float) -> bool:
        contents = [_content(path) for path in self._paths]
        self._is_settling = contents != self._seen
        if self._is_settling:
            # Wait until two polls agree, so that a half-written file is never loaded.
            self._seen, self._changed_at = contents, now
            return False
        stamp = file_stamp(self._paths[0])
        if self._changed_at is None and stamp == self._stamp:
            return False
        try:
            source, paths = self._script.read(self._paths[0])
        except InputError:
            return False  # gone for a moment, as when an editor saves by renaming
        before = {part.file for part in (self.source, *self.source.helpers.values()) if part.text}
        emptied = any(part.file in before and not part.text for part in (source, *source.helpers.values()))
        if emptied and now - (self._changed_at or now) < _EMPTY_WAIT:
            return False
        # Saving with no change counts too: it is how one asks a halted script to try again.
        is_changed = source != self.source or stamp != self._stamp
        self.source, self._paths, self._stamp, self._changed_at = source, paths, stamp, None
        return is_changed


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def file_stamp(path: Path) -> tuple[int, int] | None:
    """A file's modification time and size, or None if it is missing."""
    try:
        return (path.stat().st_mtime_ns, path.stat().st_size)
    except OSError:
        return None
