"""The languages that a controller can be written in, and which of them a file or a folder is."""

import re
from contextlib import suppress
from pathlib import Path

from trundle._arduino.files import is_sketch, main_tab
from trundle._arduino.sketch import Sketch
from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._files.text import read_text
from trundle._scripts.forms import Role, role_of
from trundle._scripts.host import Script
from trundle._scripts.source import read_script


def language_of(file: str | Path) -> type[Script] | type[Sketch]:
    return Sketch if is_sketch(file) else Script


def is_controller(file: str | Path) -> bool:
    return str(file).lower().endswith(".py") or is_sketch(file)


def is_one_controller(folder: Path) -> bool:
    """Whether the whole folder is a sketch."""
    return main_tab(folder) is not None


def main_file(path: Path) -> Path:
    """Returns the file itself, or for a folder, the main file of the sketch in it."""
    if path.suffix.lower() == ".ipynb":
        raise InputError("is a notebook. Copy its code into a .py file, and name that.", path)
    if path.suffix.lower() == ".zip":
        raise InputError("is a zip. Unpack it, and name the script. To mark a class's zip, use trundle batch.", path)
    if re.search(r"\.(ino\.\w+(?<!\.py)|cpp|c|h)$", path.name, re.IGNORECASE) and path.is_file():
        raise InputError("is C++, but not a sketch. A sketch's name ends in .ino: rename it, or name that file.", path)
    if file := main_tab(path) if path.is_dir() else path:
        return file
    script = path / "main.py" if (path / "main.py").is_file() else next(iter(sorted(path.glob("*.py"))), None)
    advice = f"Name the script, such as {script}" if script else "Name a script or a sketch."
    raise InputError(f"is a folder, with no one sketch in it. {advice}", path)


def summary_of(script: Path) -> str:
    """The first line of a bundled script, which says what it does."""
    return read_text(script).partition("\n")[0].strip('/" ')


def role_in(file: Path) -> Role:
    try:
        role = "controller" if is_sketch(file) else role_of(ScriptSource(str(file), read_text(file)))
    except InputError:
        return "doubtful"
    with suppress(InputError):
        if role == "helper":  # unless a file that it imports makes the robot
            return role_of(read_script(file)[0])
    return role
