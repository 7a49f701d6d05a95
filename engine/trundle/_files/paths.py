"""Finds files from names that were typed on any operating system."""

import os
import unicodedata
from pathlib import Path

from trundle._core.errors import closest
from trundle._files.archive import found


def find_file(name: str, folder: Path) -> Path | None:
    """The file that `name` means from `folder`, forgiving backslashes and letter case as Windows does."""
    return found(f"file:{name}", folder, lambda: _look_for(name, folder))


def _look_for(name: str, folder: Path) -> Path | None:
    path = folder
    try:
        if (folder / name).is_file():
            return folder / name
        for part in Path(os.path.expanduser(name.replace("\\", "/"))).parts:
            if (path / part).exists():
                path /= part
                continue
            matches = [entry for entry in path.iterdir() if _folded(entry.name) == _folded(part)]
            if len(matches) != 1:
                return None
            path = matches[0]
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None


def missing_file_advice(name: str, folder: Path) -> str:
    wanted = folder / name.replace("\\", "/")
    try:
        neighbour = closest(wanted.name, (entry.name for entry in wanted.parent.iterdir() if entry.is_file()), 0.75)
    except (OSError, ValueError):
        return f"The folder {wanted.parent} does not exist."
    if neighbour and neighbour.lower() == f"{wanted.name}.txt".lower():
        return f"It was saved as '{neighbour}', and Windows hides the .txt. Save it again, with the type 'All files'."
    return f"Did you mean '{neighbour}'?" if neighbour else f"It was looked for in {wanted.parent.absolute()}."


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def is_hidden(file: Path) -> bool:
    """Whether to skip a file, such as the ._name.py that macOS adds beside each file in an archive."""
    return file.name.startswith(".") or file.name in ("__MACOSX", "__pycache__")
