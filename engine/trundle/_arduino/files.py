"""Gathers a sketch's files: its tabs, its headers, and the libraries beside it that it includes."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._files.paths import find_file, is_hidden
from trundle._files.text import read_text

TABS = (".ino", ".pde")
COMPILED = (".cpp", ".cc", ".c")
_CODE = (*COMPILED, ".h", ".hpp", ".inc")
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*[<"]([^>"\n]+)[>"]', re.MULTILINE)
_SETUP = re.compile(r"^\s*void\s+setup\s*\(", re.MULTILINE)
# These libraries need a board's timers or its 16-bit int, so a copy of one gives way to the stand-in.
_BOARD_ONLY = {
    "afmotor": "AF_DCMotor",
    "eeprom": "EEPROMClass",
    "newping": "NewPing",
    "pololuqtrsensors": "PololuQTRSensors",
    "qtrsensors": "QTRSensors",
    "servo": "Servo",
    "softwareserial": "SoftwareSerial",
    "wire": "TwoWire",
}


def is_sketch(file: str | Path) -> bool:
    return str(file).lower().endswith(TABS)


def main_tab(folder: Path) -> Path | None:
    """The tab that is named after the folder, or else the only one with a setup()."""
    tabs = _tabs(folder)
    named = [tab for tab in tabs if tab.stem.lower() == folder.resolve().name.lower()]
    mains = named or [tab for tab in tabs if _may_be_main(tab)]
    return mains[0] if len(mains) == 1 else None


def _may_be_main(tab: Path) -> bool:
    try:
        return _SETUP.search(read_text(tab)) is not None
    except InputError:
        return True  # so that it is taken for a sketch of its own, and spoils no other


def read_sketch(path: Path, libraries: Collection[str] = ()) -> tuple[ScriptSource, list[Path]]:
    """As `read_script`. A helper's name is its path in the folder where the sketch is built."""
    folder = path.parent
    files: dict[str, Path] = {}
    # A loose sketch among others is on its own. One that has its folder to itself takes all that is in it.
    if main_tab(folder) == path:
        files |= {tab.name: tab for tab in _tabs(folder) if tab != path}
    if folder.resolve().name.lower() == path.stem.lower():
        files |= {file.relative_to(folder).as_posix(): file for file in _code_in(folder) if not _is_board_only(file)}
    sketch = ScriptSource(
        str(path), read_text(path), {name: ScriptSource(str(f), read_text(f)) for name, f in files.items()}
    )
    watched = [path, folder / f"{path.stem}.h", *files.values()]

    unread = [sketch, *sketch.helpers.values()]
    while unread:
        source = unread.pop()
        for header in INCLUDE.findall(source.text):
            watched.append(folder / header)
            for name, file in _files_for(header, folder, Path(source.file).parent):
                if name not in sketch.helpers and not _is_board_only(file):
                    sketch.helpers[name] = ScriptSource(str(file), read_text(file))
                    unread.append(sketch.helpers[name])
                    watched.append(file)
    return sketch, watched


def _files_for(header: str, folder: Path, includer: Path) -> Iterator[tuple[str, Path]]:
    for place in (includer, folder):
        if (file := find_file(header, place)) and file.resolve().is_relative_to(folder.resolve()):
            if place != folder and _library_of(file, folder):
                return  # it came with the rest of its library
            twins = (twin for suffix in COMPILED if (twin := file.with_suffix(suffix)).is_file())
            yield from ((part.resolve().relative_to(folder.resolve()).as_posix(), part) for part in (file, *twins))
            return
    for library in _libraries(folder):
        root = library / "src" if (library / "src").is_dir() else library
        if found := find_file(header, root):
            if _is_board_only(found):
                return
            yield from (
                (f"libraries/{library.name}/{file.relative_to(root).as_posix()}", file)
                for file in _code_in(root, root != library)
            )
            return


def _is_board_only(file: Path) -> bool:
    """The class tells a library's header, or its twin, from a file of the author's own that has the same name."""
    name, header = _BOARD_ONLY.get(file.stem.lower()), file.with_suffix(".h")
    return bool(name and header.is_file() and re.search(rf"\b(class|struct)\s+{name}\b", read_text(header)))


def _libraries(folder: Path) -> list[Path]:
    homes = (folder, folder / "libraries", folder.resolve().parent / "libraries")
    return [library for home in homes for library in sorted(home.glob("*/")) if library.is_dir()]


def _library_of(file: Path, folder: Path) -> Path | None:
    inside = (library for library in _libraries(folder) if library.name != "src" and file.is_relative_to(library))
    return next(inside, None)


def _tabs(folder: Path) -> list[Path]:
    return sorted(
        (file for file in folder.glob("*") if is_sketch(file) and file.is_file() and not is_hidden(file)),
        key=lambda tab: tab.name.lower(),
    )


def _code_in(root: Path, deep: bool = False) -> list[Path]:
    files = root.rglob("*") if deep else (*root.glob("*"), *root.glob("src/**/*"), *root.glob("utility/*"))
    return sorted(file for file in files if file.suffix.lower() in _CODE and file.is_file() and not is_hidden(file))
