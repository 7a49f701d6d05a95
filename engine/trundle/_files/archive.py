"""Copies of the files that a world was read from, so that it can be loaded again without the originals."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from msgspec import Struct

from trundle._core.errors import InputError


class Archive(Struct, frozen=True):
    """The copied files. Folder names are replaced by numbers, so that a shared run reveals no private paths."""

    links: dict[str, str] = {}  # from "folder|requested name" to the file that was found
    contents: dict[str, bytes] = {}


class ArchiveWriter:
    """Copies every file that is found and read. `drafts` holds unsaved text to use in place of a file."""

    def __init__(self, drafts: dict[Path, bytes]) -> None:
        self.archive = Archive()
        self.paths: list[Path] = []
        self._drafts = drafts
        self._folders: dict[Path, str] = {Path(): "."}

    def find(self, request: str, folder: Path, look: Callable[[], Path | None]) -> Path | None:
        if path := look():
            self.archive.links[f"{self._number(folder)}|{request}"] = self._name(path)
        return path

    def read(self, path: Path, load: Callable[[], bytes]) -> bytes:
        content = self.archive.contents[self._name(path)] = self._drafts[path] if path in self._drafts else load()
        self.paths.append(path)
        return content

    def _number(self, folder: Path) -> str:
        return self._folders.setdefault(folder, str(len(self._folders)))

    def _name(self, path: Path) -> str:
        return Path(self._number(path.parent), path.name).as_posix()


class ArchiveReader:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    def find(self, request: str, folder: Path, look: Callable[[], Path | None]) -> Path | None:
        name = self._archive.links.get(f"{folder.as_posix()}|{request}")
        return None if name is None else Path(name)

    def read(self, path: Path, load: Callable[[], bytes]) -> bytes:
        if path.as_posix() not in self._archive.contents:
            raise InputError("is missing from the copy of the world that came with this run. Record it again.", path)
        return self._archive.contents[path.as_posix()]


_source: ContextVar[ArchiveWriter | ArchiveReader | None] = ContextVar("source", default=None)


@contextmanager
def files_through(source: ArchiveWriter | ArchiveReader | None) -> Iterator[None]:
    token = _source.set(source)
    try:
        yield
    finally:
        _source.reset(token)


def found(request: str, folder: Path, look: Callable[[], Path | None]) -> Path | None:
    source = _source.get()
    with files_through(None):
        return look() if source is None else source.find(request, folder, look)


def fetched(path: Path, load: Callable[[], bytes]) -> bytes:
    source = _source.get()
    return load() if source is None else source.read(path, load)
