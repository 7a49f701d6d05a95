"""A command goes on when one of its outputs cannot be written: the runs matter more than any one report of them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from trundle._core.errors import InputError, printable
from trundle._files.output import write_file, written_as

_MOST_TOLD = 4

missed: set[Path] = set()  # with any of these, the command ends with status 2


def miss(path: Path, error: InputError) -> None:
    # A full disk would give the same line for every page of a class's feedback.
    if path not in missed and len(missed) < _MOST_TOLD:
        print(printable(str(error)), file=sys.stderr)
    missed.add(path)


@contextmanager
def or_missed(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        miss(path, error)


def write_or_warn(path: Path, content: str | bytes) -> None:
    with or_missed(path):
        write_file(path, content)
        missed.discard(path)


def print_written(*paths: Path | None, stderr: bool = False) -> None:
    for path in filter(None, paths):
        if not any(each.is_relative_to(path) for each in missed):
            print(printable(f"Wrote {written_as(path)}"), file=sys.stderr if stderr else sys.stdout)
