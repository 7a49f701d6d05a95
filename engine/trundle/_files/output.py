"""Writing files so that a failure never destroys what was there."""

import errno
import itertools
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from trundle._core.errors import InputError

_RETRIES = 5  # a virus scanner holds a new file for a moment

# For each file that another program had locked, the file that was written instead.
_diverted: dict[Path, Path] = {}


def is_full(error: OSError) -> bool:
    """Whether the disk, or the user's share of it, has no room."""
    return error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT) or "No usable temporary directory" in str(error)


def unwritable(path: Path, error: OSError) -> InputError:
    advice = "Make room on the disk, or choose another place." if is_full(error) else "Choose another place."
    if error.errno == errno.EACCES and os.path.isfile(path) and not os.access(path, os.W_OK):
        advice = "It is read-only: change that in its properties, or work on a copy."
    return InputError(f"cannot be written: {error.strerror or error}. {advice}", path)


def write_all(stream: BinaryIO, content: bytes) -> None:
    """For a stream with no buffer, which takes only what fits, and so holds nothing back after an error."""
    while content:
        content = content[stream.write(content) :]


class OutputFile:
    """Writes to a temporary file, which `commit` puts in place. It opens at once, to report a bad path early."""

    def __init__(self, path: Path, *, may_divert: bool = True) -> None:
        self.path, self._may_divert = path, may_divert
        if os.path.isdir(path):
            raise InputError("cannot be written: it is a folder. Add a file name.", path)
        # A device or a pipe must be written to, not replaced; a link is followed for the same reason.
        self._in_place = os.path.exists(path) and not os.path.isfile(path)
        self._target = path if self._in_place else Path(os.path.realpath(path))
        self._draft = path if self._in_place else self._target.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
        try:
            if os.path.isfile(path) and not os.access(path, os.W_OK):
                path.open("ab").close()  # fails now, with the system's error message
            self.stream = self._draft.open("wb")
        except FileNotFoundError:
            raise InputError(f"cannot be written: there is no folder {path.parent}. Make it first.", path) from None
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EROFS) and not os.path.exists(path):
                advice = "Choose a folder of your own, or start Trundle in one."
                raise InputError(f"cannot be written: {self._target.parent} is read-only. {advice}", path) from None
            raise unwritable(path, error) from None

    def commit(self) -> Path:
        """Returns where it went: beside `path` under another name, if another program has that file open."""
        try:
            self.stream.flush()
            if not self._in_place and self._target.exists():
                os.fsync(self.stream.fileno())  # or a power cut could leave neither the old content nor the new
            self.stream.close()
            return self.path if self._in_place else self._put_in_place()
        except OSError as error:
            self.discard()
            raise unwritable(self.path, error) from None

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        """Commits what is written, unless that fails."""
        try:
            yield self.stream
        except BaseException as error:
            self.discard()
            if isinstance(error, OSError):
                raise unwritable(self.path, error) from None
            raise
        self.commit()

    def discard(self) -> None:
        with suppress(OSError):
            self.stream.close()
        if not self._in_place:
            self._draft.unlink(missing_ok=True)

    def _put_in_place(self) -> Path:
        if self._target.exists():
            shutil.copymode(self._target, self._draft)
        earlier = _diverted.pop(self.path, None)
        for _ in range(1 if earlier else _RETRIES):
            with suppress(PermissionError):
                os.replace(self._draft, self._target)
                return self.path
            time.sleep(0.03)
        if not self._may_divert:
            self.discard()
            raise InputError("is open in another program, so nothing was written. Close it, and try again.", self.path)
        if earlier:
            with suppress(PermissionError):
                os.replace(self._draft, earlier)
                return _diverted.setdefault(self.path, earlier)
        os.replace(self._draft, other := free_name(self.path.stem, self.path.suffix, self.path.parent))
        print(f"{self.path} is open in another program, so {other} is written instead.", file=sys.stderr)
        return _diverted.setdefault(self.path, other)


def written_as(path: Path) -> Path:
    """Where the content that was last written to a path went."""
    return _diverted.get(path, path)


def free_name(stem: str, suffix: str, folder: Path = Path(), joint: str = "-") -> Path:
    """A name that no file in a folder has."""
    names = (folder / f"{stem}{f'{joint}{number}' if number > 1 else ''}{suffix}" for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}. Choose another place.", path) from None


def write_file(path: Path, content: str | bytes, *, may_divert: bool = True) -> Path:
    with OutputFile(path, may_divert=may_divert).writing() as stream:
        stream.write(content.encode(errors="replace") if isinstance(content, str) else content)
    return written_as(path)
