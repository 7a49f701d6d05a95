"""Writing files so that a failure never destroys what was there."""

import itertools
import os
import shutil
from pathlib import Path

from trundle._errors import InputError


class OutputFile:
    """Opened at once, so that a bad path is reported before any work; put in place only when complete."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if os.path.isdir(path):
            raise InputError("cannot be written: it is a folder. Add a file name.", path)
        # A device or a pipe must be written to, not replaced; a link is followed for the same reason.
        self._in_place = os.path.exists(path) and not os.path.isfile(path)
        self._target = path if self._in_place else Path(os.path.realpath(path))
        self._draft = path if self._in_place else self._target.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
        try:
            if os.path.isfile(path):
                path.open("ab").close()  # fails now if it is read-only, or open in a spreadsheet on Windows
            self.stream = self._draft.open("wb")
        except FileNotFoundError:
            raise InputError(f"cannot be written: there is no folder {path.parent}. Make it first.", path) from None
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}. Choose another place.", path) from None

    def commit(self) -> None:
        self.stream.close()
        if self._in_place:
            return
        try:
            if self._target.exists():
                shutil.copymode(self._target, self._draft)
            os.replace(self._draft, self._target)
        except OSError as error:
            raise InputError(
                f"cannot be replaced: {error.strerror}. It was kept as {self._draft}.", self.path
            ) from None

    def discard(self) -> None:
        self.stream.close()
        if not self._in_place:
            self._draft.unlink(missing_ok=True)


def free_name(stem: str, suffix: str) -> Path:
    """A name that no file in the current folder has."""
    names = (Path(f"{stem}{f'-{number}' if number > 1 else ''}{suffix}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())


def write_file(path: Path, content: str | bytes) -> None:
    output = OutputFile(path)
    output.stream.write(content.encode(errors="replace") if isinstance(content, str) else content)
    output.commit()
