"""Which data files a run depended on, so that its stored result is reused only while they are unchanged."""

import hashlib
import importlib.util
import os
import re
import site
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from trundle._core.inputs import ScriptSource
from trundle._scripts.runtime.guards import script_frame

_FILE_NAME = re.compile(r"""["']([\w./\\: -]+\.[A-Za-z]\w{0,7})["']""")
_READS_FILES = re.compile(r"\b(open|load\w*|read_(text|bytes|csv|json|excel)|fromfile|genfromtxt|imread|connect)\(")


def _parts(sources: Iterable[ScriptSource | None]) -> list[ScriptSource]:
    return [part for source in sources if source for part in (source, *source.helpers.values())]


def may_read_files(sources: Iterable[ScriptSource | None]) -> bool:
    return any(_READS_FILES.search(part.text) for part in _parts(sources))


def fingerprint(name: str) -> str:
    try:
        if os.path.isdir(name):
            return hashlib.blake2b(os.fsencode("/".join(_listing(name))), digest_size=12).hexdigest()
        if not os.path.isfile(name):
            return "absent"
        with open(name, "rb") as stream:
            return hashlib.file_digest(stream, "blake2b").hexdigest()[:24]
    except (OSError, ValueError):
        return "unreadable"


def _listing(folder: str) -> list[str]:
    return sorted(name for name in os.listdir(folder) if not name.startswith((".", "__pycache__")))


def are_unchanged(files: Mapping[str, str], known: dict[str, str]) -> bool:
    """`known` keeps the fingerprints that have been taken."""
    return all(known.setdefault(name, known.get(name) or fingerprint(name)) == then for name, then in files.items())


class FileLog:
    """Listens to every file that this process opens, for the rest of its life."""

    def __init__(self, sources: Iterable[ScriptSource | None]) -> None:
        self._home = os.getcwd()
        homes = (sys.prefix, sys.base_prefix, site.getusersitepackages(), str(Path(__file__).parents[2]))
        self._installed = tuple(os.path.join(home, "") for home in (*homes, "/dev", "/proc", "/sys"))
        self._read: dict[str, str] = {}
        self._written: set[str] = set()
        self._is_busy = False
        # A file that a library in C opens is known just by its name in the script.
        names = [(part, name) for part in _parts(sources) for name in _FILE_NAME.findall(part.text)]
        paths = {path for part, name in names for path in (name, os.path.join(os.path.dirname(part.file), name))}
        self._named = {self._key(path): fingerprint(path) for path in paths}
        tempfile.gettempdir()  # which tries a file, the first time
        sys.addaudithook(self._hear)
        for module, name in ((os, "stat"), (os.path, "exists"), (os.path, "isfile")):  # Python announces none of these
            setattr(module, name, self._listening(getattr(module, name)))

    def files(self) -> dict[str, str]:
        """Returns a fingerprint of each file that was read, from before the run. Files only written are left out."""
        return {name: then for name, then in self._named.items() if name not in self._written} | self._read

    def _listening(self, look: Callable[..., object]) -> Callable[..., object]:
        def look_and_note(path: Any, *arguments: Any, **options: Any) -> object:
            if isinstance(path, str | os.PathLike) and not self._is_busy and script_frame():
                self._hear("stat", (path,))
            return look(path, *arguments, **options)

        return look_and_note

    def _key(self, path: str) -> str:
        path = os.path.abspath(path).encode(errors="replace").decode()
        return Path(path).relative_to(self._home).as_posix() if Path(path).is_relative_to(self._home) else path

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "stat", "os.listdir", "os.scandir", "sqlite3.connect") or self._is_busy:
            return
        if isinstance(arguments[0], int):
            return
        self._is_busy = True
        try:
            path = os.fsdecode(arguments[0] or ".")
            if event == "sqlite3.connect":
                path = path.removeprefix("file:").partition("?")[0]
            if event == "stat" and os.path.isdir(path):
                return
            path = os.path.abspath(path)
            with suppress(ValueError):
                path = importlib.util.source_from_cache(path) if path.endswith(".pyc") else path
            if path.startswith(self._installed) or (event == "os.listdir" and path in map(os.path.abspath, sys.path)):
                return
            key = self._key(path)
            if event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
                self._written.add(key)
            elif key not in self._read and key not in self._written:
                self._read[key] = fingerprint(path)
        except ValueError:  # a name that no file can have
            pass
        finally:
            self._is_busy = False
