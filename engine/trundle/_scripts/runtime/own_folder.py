"""A scratch folder that a script takes for its own. Each file is copied in when it is first asked for."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import Context
from pathlib import Path

from msgspec import Struct

from trundle._core import limits
from trundle._core.inputs import ScriptSource
from trundle._files.output import is_full
from trundle._files.paths import files_under, find_entry
from trundle._scripts.syntax import vocabulary_in

LEVELS_UP = 3  # how far a path such as ../data/map.txt may climb
LISTED = b"listed"  # the content of a stored folder whose entries are all stored too


class Home(Struct, frozen=True, omit_defaults=True):
    """Where the files come from. What is in neither of these is looked for in the current folder."""

    folders: tuple[str, ...] = ()
    files: dict[str, bytes | None] = {}  # these come first; None if it is known to be absent, and a folder's ends in /


def origin_of(name: str, folders: Sequence[str]) -> str:
    """The file that a relative name means. A name that worked on its writer's Windows works on any marker's system."""
    found = (find_entry(name, Path(folder)) for folder in folders)
    return str(next(filter(None, found), None) or os.path.join(folders[-1], name))


def packed_for(source: ScriptSource, home: Home) -> Home:
    """For another machine: with each file whose name or ending is in the script, the nearest first, while they fit."""
    text, files, room = "\n".join(vocabulary_in(source).strings), dict(home.files), limits.FILE_BYTES
    for folder in map(Path, home.folders):
        for path in sorted(files_under(folder), key=lambda path: len(path.parts)):
            if path.suffix != ".py" and re.search(rf"{re.escape(path.suffix or path.name)}\b", text, re.IGNORECASE):
                with suppress(OSError):
                    if (name := path.relative_to(folder).as_posix()) not in files and path.stat().st_size <= room:
                        files[name] = path.read_bytes()
                        room -= path.stat().st_size
    return Home(home.folders, files)


class OwnFolder:
    def __init__(self, home: Home, disk_errors: list[OSError]) -> None:
        """It adds to `disk_errors` when a file does not fit."""
        self._disk_errors = disk_errors
        self._root = os.path.realpath(tempfile.mkdtemp(prefix="trundle-"))
        self.remove = weakref.finalize(self, Context().run, shutil.rmtree, self._root, True)
        self.path = os.path.join(self._root, *["up"] * LEVELS_UP, "own")
        os.makedirs(self.path)
        self._folders = (*home.folders, os.getcwd())
        self._filled: set[str] = set()
        self.stand_ins: dict[str, str] = {}  # for stored files that were read by an absolute path
        for number, (name, content) in enumerate(home.files.items()):
            if os.path.isabs(name) or name[1:2] == ":":
                path = self.stand_ins[name] = os.path.join(self._root, str(number))
            elif self.name_of(path := os.path.normpath(os.path.join(self.path, name))) is None:
                continue  # a recording must not write outside
            self._filled.add(path)
            with self._copying(), suppress(ValueError):
                self._store(path, name, content)

    @contextmanager
    def _copying(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if is_full(error):
                self._disk_errors.append(error)

    def _store(self, path: str, name: str, content: bytes | None) -> None:
        if name.endswith("/"):
            os.makedirs(path, exist_ok=True)
            if content:
                self._filled.add(path + os.sep)
        elif content is not None:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            Path(path).write_bytes(content)

    def name_of(self, path: str) -> str | None:
        """An absolute path as seen from the folder, or None if it has nothing to do with it."""
        if not path.startswith(self._root + os.sep):
            return None
        return os.path.relpath(path, self.path).replace(os.sep, "/")

    def origin_of(self, name: str) -> str:
        return origin_of(name, self._folders)

    def fill(self, path: str, *, is_replaced: bool = False) -> None:
        """Only once, so that what the script deletes stays deleted."""
        if path in self._filled or (name := self.name_of(path)) is None:
            return
        self._filled.add(path)
        self.fill(os.path.dirname(path))
        if is_replaced or os.path.lexists(path):
            return
        with self._copying():
            if os.path.isdir(origin := self.origin_of(name)):
                os.mkdir(path)
            elif os.path.isfile(origin):
                shutil.copyfile(origin, path)

    def fill_listing(self, path: str) -> None:
        if path + os.sep in self._filled:
            return
        self._filled.add(path + os.sep)
        with suppress(OSError):
            for entry in os.listdir(self.origin_of(self.name_of(path) or ".")):
                self.fill(os.path.join(path, entry))
