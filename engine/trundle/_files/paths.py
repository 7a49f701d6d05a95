"""Finds files from names that were typed on any operating system."""

import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath

from trundle._core.errors import closest
from trundle._files.archive import found

INSTALLED = ("site-packages", "node_modules", "venv")


def find_file(name: str, folder: Path) -> Path | None:
    """The file that `name` means from `folder`, forgiving backslashes and letter case as Windows does."""
    return found(f"file:{name}", folder, lambda: _look_for(name, folder))


def _look_for(name: str, folder: Path) -> Path | None:
    return path if (path := find_entry(name, folder)) and os.path.isfile(path) else None


def find_entry(name: str, folder: Path) -> Path | None:
    """As `find_file`, but it may be a folder, and no archive hears of it."""
    path = folder
    try:
        if (folder / name).exists():
            return folder / name
        for part in Path(os.path.expanduser(name.replace("\\", "/"))).parts:
            if (path / part).exists():
                path /= part
                continue
            matches = [entry for entry in path.iterdir() if _folded(entry.name) == _folded(part)]
            if len(matches) != 1:
                return None
            path = matches[0]
        return path
    except (OSError, ValueError):
        return None


def missing_file_advice(name: str, folder: Path) -> str:
    wanted = folder / name.replace("\\", "/")
    try:
        files = (entry for entry in wanted.parent.iterdir() if entry.is_file() and entry.suffix != ".bak")
        neighbour = closest(wanted.name, (file.name for file in files), 0.75)
    except (OSError, ValueError):
        return f"The folder {wanted.parent} does not exist."
    if neighbour and neighbour.lower() == f"{wanted.name}.txt".lower():
        return f"It was saved as '{neighbour}', and Windows hides the .txt. Save it again, with the type 'All files'."
    return f"Did you mean '{neighbour}'?" if neighbour else f"It was looked for in {wanted.parent.absolute()}."


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def is_hidden(file: PurePath) -> bool:
    """Whether to skip a file, such as the ._name.py that macOS adds beside each file in an archive."""
    return file.name.startswith(".") or file.name in ("__MACOSX", "__pycache__")


def is_installed(folder: Path) -> bool:
    """Whether it holds libraries, and so is nobody's own work."""
    return folder.name in INSTALLED or os.path.exists(folder / "pyvenv.cfg")


def files_under(folder: Path, depth: int = 8) -> Iterator[Path]:
    """In the order of their names. Raises OSError only if the folder itself cannot be read."""
    for entry in sorted(folder.iterdir()):
        if is_hidden(entry):
            continue
        if not os.path.isdir(entry):
            yield entry
        elif depth > 1 and not is_installed(entry) and not entry.is_symlink():
            with suppress(OSError):
                yield from files_under(entry, depth - 1)


def in_number_order(name: str) -> list[str | int]:
    """A key for sorting, by which lesson-2 comes before lesson-10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]{1,18})", name.casefold()))]
