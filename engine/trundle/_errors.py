"""The errors that users are meant to read."""

import difflib
from collections.abc import Iterable
from os import PathLike


class InputError(ValueError):
    """A file or an option is wrong. The message names the file, the place and the fix."""

    def __init__(self, message: str, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
        place = ":".join(str(part) for part in (file, line) if part is not None)
        super().__init__(f"{place}: {message}" if place else message)


class MisuseError(Exception):
    """A script asked for something that cannot be done. Its traceback supplies the file and the line."""


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower = {option.lower(): option for option in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that leads from a wrong name to a right one."""
    options = list(known)
    if match := closest(name, options):
        return f"Did you mean '{match}'?"
    return f"Choose from: {', '.join(options)}." if options else "There are none to choose from."
