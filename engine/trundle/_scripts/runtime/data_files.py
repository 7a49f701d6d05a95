"""Hears of each file that a script asks for, to bring it to the script's own folder and to keep it for a recording."""

import importlib
import importlib.util
import os
import re
import site
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path, PurePath
from typing import Any

from trundle._core import limits
from trundle._core.inputs import ScriptSource
from trundle._scripts.runtime.fingerprints import LIBRARY, OWN, fingerprint, listing
from trundle._scripts.runtime.guards import script_frame
from trundle._scripts.runtime.isolation import Isolation
from trundle._scripts.runtime.own_folder import LEVELS_UP, LISTED, Home, OwnFolder
from trundle._scripts.syntax import vocabulary_in

IN_BUILTINS = "__data_files__"
_FILE_NAME = re.compile(r"[\w./\\: -]+\.[A-Za-z]\w{0,7}")
_LISTS = ("os.listdir", "os.scandir")
_CHANGES = ("os.remove", "os.rename", "os.rmdir", "os.mkdir", "os.chdir")
_EVENTS = frozenset(("open", "sqlite3.connect", "import", *_LISTS, *_CHANGES))


class _Busy(threading.local):
    is_set = False  # while this thread is at Trundle's own work


_busy = _Busy()


class DataFiles:
    """Robots that run one script share one. With a `home`, they run in a folder of their own."""

    def __init__(self, source: ScriptSource, home: Home | None = None) -> None:
        self.fingerprints: dict[str, str] = {}  # of all that it depends on, as first found
        self.contents: dict[str, bytes | None] = {}  # as `Home.files` takes them
        self._source, self._home = source, home
        self._folder: OwnFolder | None = None
        self._disk_errors: list[OSError] = []
        self._is_watching = False
        self._named: dict[str, str] = {}  # fingerprints of files whose names are in its text
        self._heard: set[tuple[bool, str]] = set()
        self._written: set[str] = set()
        self._room = limits.FILE_BYTES

    def watch(self, isolation: Isolation) -> None:
        """Called once the script has the means to reach a file, so that most scripts pay nothing."""
        if not self._is_watching:
            with _unheard():
                self._start()
        for module, looks in _LOOKS:
            isolation.replace_functions(vars(module), looks)
        if self._folder:
            isolation.own_folder(self._folder.path)

    def path_of(self, file: str) -> str:
        """The `__file__` of the script, or of a helper."""
        if self._folder is None:
            return file
        return os.path.join(self._folder.path, os.path.relpath(file, os.path.dirname(self._source.file) or "."))

    def redirect(self, file: Any, *, may_look_beside: bool = False) -> Any:
        """What to open or look at in place of what the script named."""
        if not self._is_watching or not isinstance(file, str | os.PathLike):
            return file
        with _unheard():
            name = os.fsdecode(file)
            if self._folder:
                return self._folder.stand_ins.get(PurePath(name).as_posix(), file)
            if (
                may_look_beside
                and not os.path.lexists(name)
                and os.path.isfile(beside := os.path.join(self._beside, name))
            ):
                self.hear("stat", name)
                self._keep(name, beside, is_listed=False)
                return beside
        return file

    def note_library(self, package: str) -> None:
        if package not in (*sys.stdlib_module_names, "trundle", "numpy") and LIBRARY + package not in self.fingerprints:
            with _unheard():
                self.fingerprints[LIBRARY + package] = fingerprint(LIBRARY + package)

    @property
    def mishap(self) -> str:
        """Why the script's files are missing or cut short, if the marker's machine is to blame."""
        if not (self._home and self._disk_errors):
            return ""
        cause = self._disk_errors[0].strerror
        return f"a script's files cannot be copied to {tempfile.tempdir}: {cause}. Make room on the disk."

    def depends_on(self) -> dict[str, str]:
        return {key: then for key, then in self._named.items() if key not in self._written} | self.fingerprints

    def without_folder(self, text: str) -> str:
        """A scratch folder's name is different in every run, and means nothing to the reader."""
        folder = self._folder.path + os.sep if self._folder else "\0"
        return text.replace(folder, "").replace(repr(folder)[1:-1], "")

    def close(self) -> None:
        if self._folder:
            self._folder.remove()

    def hear(self, event: str, file: Any, flags: int = 0) -> None:
        given = os.fsdecode(file or ".")
        if event == "sqlite3.connect":
            given = given.removeprefix("file:").partition("?")[0]
        if event == "open" and given.endswith(".pyc"):
            with suppress(ValueError):
                given = importlib.util.source_from_cache(given)
        path, is_listed = os.path.abspath(given), event in _LISTS
        if path.startswith(_installed()) or (is_listed and sys._getframe(2).f_globals is _IMPORTER):
            return
        is_written = bool(flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL))
        if self._folder:
            self._folder.fill(path, is_replaced=bool(flags & os.O_TRUNC))
            if is_listed and self._folder.name_of(path) is not None:
                self._folder.fill_listing(path)
        key = self._key(path)
        if is_written:
            self._written.add(key)
        elif event not in _CHANGES and key not in self._written and (is_listed, path) not in self._heard:
            self._heard.add((is_listed, path))
            if is_listed or not os.path.isdir(path):
                self.fingerprints.setdefault(key, self._fingerprint(key))
            self._keep(given, path, is_listed=is_listed)

    def prepare_import(self, module: str) -> None:
        """For a script that has put a folder of its own on `sys.path`."""
        folder = self._folder
        if folder and (places := [p for p in map(os.path.abspath, sys.path) if folder.name_of(p) is not None]):
            for stem in (os.path.join(place, *module.split(".")) for place in places):
                folder.fill(f"{stem}.py")
                folder.fill(os.path.join(stem, "__init__.py"))
            importlib.invalidate_caches()

    def _start(self) -> None:
        self._is_watching, self._here = True, os.getcwd()
        self._beside = os.path.abspath(os.path.dirname(self._source.file))
        self._names, self._strings = vocabulary_in(self._source)
        try:
            tempfile.gettempdir()  # which tries a file, the first time
            self._folder = None if self._home is None else OwnFolder(self._home, self._disk_errors)
        except OSError as error:
            self._disk_errors.append(error)
        _listen()
        # A file that a library in C opens is known just by its name in the script.
        for name in sorted(filter(_FILE_NAME.fullmatch, self._strings)):
            for folder in [self._folder.path] if self._folder else [self._here, self._beside]:
                key = self._key(path := os.path.normpath(os.path.join(folder, name)))
                self._named[key] = self._fingerprint(key)
                if self._folder:
                    self._folder.fill(path)

    def _key(self, path: str) -> str:
        name = self._folder.name_of(path) if self._folder else None
        key = _within(path, self._here, 0) or path if name is None else OWN + name
        return key.encode(errors="replace").decode()

    def _fingerprint(self, key: str) -> str:
        if self._folder and key.startswith(OWN):
            return fingerprint(self._folder.origin_of(key.removeprefix(OWN)))
        return fingerprint(os.path.join(self._here, key))

    def _keep(self, given: str, path: str, *, is_listed: bool) -> None:
        kept: dict[str, bytes | None] = {}
        if not (names := [name for name in self._names_of(given, path) if not re.search(r"(^|/)\.[^./]", name)]):
            return  # such as a library's settings, or a password in .env
        if os.path.isdir(path):
            entries = listing(path) if is_listed else []
            kept = {f"/{entry}" + "/" * os.path.isdir(os.path.join(path, entry)): b"" for entry in entries}
            kept["/"] = LISTED * is_listed
        elif not os.path.lexists(path):
            kept[""] = None
        elif os.path.isfile(path) and (size := os.path.getsize(path)) <= self._room:
            kept[""], self._room = Path(path).read_bytes(), self._room - size
        for name in names:
            for ending, content in kept.items():
                key = (name + ending).removeprefix("./").encode(errors="replace").decode() or "./"
                if key not in self.contents or (content and not self.contents[key]):
                    self.contents[key] = content

    def _names_of(self, given: str, path: str) -> set[str]:
        """What a file is called when the run is repeated, with the script in the current folder.

        A name reveals no folder that the script does not.
        """
        if self._folder and (name := self._folder.name_of(path)) is not None:
            return {name}
        names = set()
        if os.path.isabs(given):
            is_spelt = self._spells(PurePath(given).parent.name) and any(re.match(r"/|~|\w:", s) for s in self._strings)
            names.add(PurePath(given).as_posix() if is_spelt else None)
        here = _within(path, self._here, 0) if os.path.isabs(given) else _within(os.path.abspath(given), self._here)
        if here and ("/" not in here or self._spells(here.partition("/")[0]) or self._beside == self._here):
            names.add(here)
        if "__file__" in self._names:
            may_climb = not self._names.isdisjoint(("parent", "parents", "dirname"))
            names.add(_within(path, self._beside, LEVELS_UP if may_climb else 0))
        return set(filter(None, names))

    def _spells(self, folder: str) -> bool:
        return any(folder in text for text in self._strings)


def _within(path: str, folder: str, levels_up: int = LEVELS_UP) -> str | None:
    try:
        relative = PurePath(os.path.relpath(path, folder))
    except ValueError:  # on another drive
        return None
    return relative.as_posix() if relative.parts.count("..") <= levels_up else None


@contextmanager
def _unheard() -> Iterator[None]:
    was_busy, _busy.is_set = _busy.is_set, True
    try:
        yield
    finally:
        _busy.is_set = was_busy


def _asking() -> DataFiles | None:
    """Those of the script on whose behalf this thread runs."""
    frame = None if _busy.is_set else script_frame()
    files: DataFiles | None = frame.f_builtins[IN_BUILTINS] if frame else None
    return files if files and files._is_watching else None


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _EVENTS and not isinstance(arguments[0], int) and (files := _asking()):
        with _unheard(), suppress(OSError, ValueError, TypeError):  # the call itself reports a bad name
            if event == "import":
                files.prepare_import(arguments[0])
            else:
                files.hear(event, arguments[0], arguments[2] if event == "open" else 0)
            if event == "os.rename":
                files.hear("open", arguments[1], os.O_TRUNC)


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)


def _announced(look: Callable[..., object]) -> Callable[..., object]:
    @wraps(look)
    def announce_and_look(path: Any, *arguments: Any, **options: Any) -> object:
        if isinstance(path, str | os.PathLike) and (files := _asking()):
            path = files.redirect(path)
            with _unheard(), suppress(OSError, ValueError):
                files.hear("stat", path)
        return look(path, *arguments, **options)

    return announce_and_look


@cache
def _installed() -> tuple[str, ...]:
    homes = (sys.prefix, sys.base_prefix, site.getusersitepackages(), str(Path(__file__).parents[2]))
    return tuple(os.path.join(home, "") for home in (*homes, "/dev", "/proc", "/sys"))


_IMPORTER = vars(importlib._bootstrap_external)
# Python announces none of these by itself.
_LOOKS = [
    (module, {name: _announced(getattr(module, name)) for name in names})
    for module, names in ((os, ("stat", "access")), (os.path, ("exists", "isfile", "isdir")))
]
