"""The errors that users are meant to read."""

import difflib
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike

_EXTRAS = {"tune": "optuna", "cluster": "distributed", "gym": "gymnasium", "arduino": "ziglang", "video": "av"}


class InputError(ValueError):
    """A file or an option is wrong. The message names the file, the place and the fix."""

    def __init__(self, message: str, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
        place = ":".join(str(part) for part in (file, line) if part is not None)
        super().__init__(f"{place}: {message}" if place else message)
        self._place = (file, line)


class MisuseError(Exception):
    """A script asked for something that cannot be done. Its traceback supplies the file and the line."""


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower = {option.lower(): option for option in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """Returns "Did you mean ...?" for a wrong name, or else lists the known names."""
    options = list(known)
    if match := closest(name, options):
        return f"Did you mean '{match}'?"
    return f"Choose from: {', '.join(options)}." if options else "There are none to choose from."


def printable(text: str) -> str:
    """Escapes control characters, so that a name or a message cannot send commands to a terminal."""
    return "".join(char if _is_harmless(char) else char.encode("unicode_escape").decode() for char in text)


def _is_harmless(char: str) -> bool:
    """Names in many languages have wide spaces and joiners in them."""
    return char.isprintable() or char in "\n\t\u200c\u200d" or unicodedata.category(char) == "Zs"


class MissingExtraError(InputError, ImportError):
    pass


def install_command(extra: str) -> str:
    # Trundle is installed from its folder, so its name alone would fetch somebody else's package.
    return f'"{sys.executable}" -m pip install {_EXTRAS[extra]}'


@contextmanager
def needs_extra(extra: str, feature: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        advice = f'In Trundle\'s folder, run: pip install ".[{extra}]"\nOr from anywhere: {install_command(extra)}'
        raise MissingExtraError(
            f"{feature} needs the '{extra}' extra, and {error.name} is not installed.\n{advice}"
        ) from None


def place_of(error: InputError) -> tuple[str | PathLike[str] | None, int | None]:
    """The file and the line that an error is about."""
    return error._place
