"""The languages that a controller can be written in, and which of them a file or a folder is."""

from pathlib import Path

from trundle._arduino.files import is_sketch, main_tab
from trundle._arduino.sketch import Sketch
from trundle._core.errors import InputError
from trundle._files.paths import is_hidden
from trundle._scripts.host import Script


def language_of(file: str | Path) -> type[Script] | type[Sketch]:
    return Sketch if is_sketch(file) else Script


def is_controller(file: str | Path) -> bool:
    return str(file).lower().endswith(".py") or is_sketch(file)


def main_file(path: Path) -> Path:
    """A folder stands for the sketch in it."""
    if file := main_tab(path) if path.is_dir() else path:
        return file
    raise InputError("is a folder, with no one sketch in it. Name a script or a sketch.", path)


def controllers_in(folder: Path) -> list[Path]:
    """Its scripts, its loose sketches, and its sketches in folders of their own; or itself, if it is one sketch."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if not is_hidden(entry))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check its permissions.", folder) from None
    found = [entry for entry in entries if is_controller(entry) or main_tab(entry)]
    tab = main_tab(folder)
    return (
        [folder] if tab and (tab.stem.lower() == folder.resolve().name.lower() or all(map(is_sketch, found))) else found
    )
