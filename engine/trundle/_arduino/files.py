"""Gathers a sketch's files: its tabs, its headers, and the libraries beside it that it includes."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

from trundle._arduino.source_text import includes_in, only_code, without_words
from trundle._core.errors import InputError
from trundle._core.inputs import ScriptSource
from trundle._files.paths import find_file, is_hidden
from trundle._files.text import read_text

TABS = (".ino", ".pde")
COMPILED = (".cpp", ".cc", ".c")
_CODE = (*COMPILED, ".h", ".hpp", ".inc")
_DECLARED = re.compile(r"\b(?!return\b|else\b)\w+[\s*&]+(\w+)\s*\([^;(){}]*\)\s*(?:const\s*)?;")
_DEFINED = re.compile(r"(\w+)\s*\([^;(){}]*\)\s*(?:const\s*)?[{:]")
_SETUP = re.compile(r"^\s*void\s+setup\s*\(", re.MULTILINE)


class _Library(NamedTuple):
    """One that needs the real chip, or hardware that is not simulated, so that a stand-in replaces a user's copy."""

    header: str  # the stand-in's name, and that of the copy's own header
    declares: str  # the class in that header, which rules out a user's file of the same name
    others: str = ""  # its other headers that a sketch may include
    marks: str = ""  # a pattern for what only its other files contain
    stand_in: str = ""  # if it has another name


def _members_of(classes: str) -> str:
    return rf"^(?:\w+[ \t*&]+)*(?:{classes})::~?\w+\s*\("


_BOARD_ONLY = (
    _Library("Adafruit_NeoPixel", "Adafruit_NeoPixel"),
    _Library("AFMotor", "AF_DCMotor"),
    _Library("EEPROM", "EEPROMClass"),
    _Library("EnableInterrupt", "functionPointersPortB", stand_in="PinChangeInterrupt"),
    _Library("Encoder", "Encoder"),
    _Library("FastLED", "CFastLED", marks=r"\bFASTLED_NAMESPACE_BEGIN\b|\btranspose8x1|" + _members_of("CFastLED")),
    _Library("IRremote", "IRrecv", "IRremoteInt", r"\birparams\b|" + _members_of("IRrecv|IRsend")),
    _Library(
        "LiquidCrystal_I2C",
        "LiquidCrystal_I2C",
        marks=r"\bclass\s+LCD\s*:\s*public\s+Print\b|\bfio_register\b|"
        + _members_of(r"LCD|S?I2CIO|LiquidCrystal_(?:S|I2C)\w*"),
    ),
    _Library("LiquidCrystal", "LiquidCrystal"),
    _Library("MsTimer2", "MsTimer2"),
    _Library("NewPing", "NewPing"),
    _Library("PinChangeInt", "PCintPort", stand_in="PinChangeInterrupt"),
    _Library("PololuQTRSensors", "PololuQTRSensors"),
    _Library("QTRSensors", "QTRSensors"),
    _Library("Servo", r"Servo\b[\s\S]*\bwriteMicroseconds"),  # some kits have a class of their own with this name
    _Library("SoftwareSerial", "SoftwareSerial"),
    _Library("SPI", "SPIClass"),
    _Library("TimerOne", "TimerOne"),
    _Library("Wire", "TwoWire"),
)


def is_sketch(file: str | Path) -> bool:
    return str(file).lower().endswith(TABS)


def main_tab(folder: Path) -> Path | None:
    """The tab that is named after the folder, or else the only one with a setup()."""
    tabs = tabs_in(folder)
    named = [tab for tab in tabs if tab.stem.lower() == folder.resolve().name.lower()]
    mains = named or [tab for tab in tabs if _may_be_main(tab)]
    return mains[0] if len(mains) == 1 else None


def is_main_tab(tab: Path) -> bool:
    """Whether it is a sketch to run, and not another tab of one."""
    main = main_tab(tab.parent)
    return tab == main if main else _may_be_main(tab)


def _may_be_main(tab: Path) -> bool:
    try:
        return _SETUP.search(without_words(read_text(tab))) is not None
    except InputError:
        return True  # treat an unreadable tab as a separate sketch, so that it breaks no other


def read_sketch(path: Path, libraries: Collection[str] = ()) -> tuple[ScriptSource, list[Path]]:
    """Returns a sketch's source and the files to watch. A helper's name is its path in the build folder."""
    folder = path.parent
    files: dict[str, Path] = {}
    # A sketch that shares its folder with other sketches is read alone. Otherwise it takes the whole folder.
    if is_alone := main_tab(folder) == path:
        files |= {tab.name: tab for tab in tabs_in(folder) if tab != path}
    if folder.resolve().name.lower() == path.stem.lower():
        own = (file for file in _code_in(folder) if not _replaced(file, folder))
        files |= {file.relative_to(folder).as_posix(): file for file in own}
    sketch = ScriptSource(str(path), read_text(path))
    sketch.helpers.update({name: ScriptSource(str(file), read_text(file)) for name, file in files.items()})
    watched = [path, folder / f"{path.stem}.h", *files.values()]

    _add_included(sketch, [sketch, *sketch.helpers.values()], watched)
    # A folder of another name, such as a download's, may also hold code that has nothing to do with the sketch.
    while is_alone and (needed := _with_missing_bodies(sketch)):
        sketch.helpers.update(needed)
        watched += (Path(source.file) for source in needed.values())
        _add_included(sketch, list(needed.values()), watched)
    return sketch, watched


def _with_missing_bodies(sketch: ScriptSource) -> dict[str, ScriptSource]:
    """A file beside the sketch that defines a function which the sketch only declares."""
    folder = Path(sketch.file).parent
    names = (file.relative_to(folder).as_posix() for file in _code_in(folder))
    if not (unused := [name for name in names if name.lower().endswith(COMPILED) and name not in sketch.helpers]):
        return {}
    code = "\n".join(only_code(source.text) for source in (sketch, *sketch.helpers.values()))
    missing = set(_DECLARED.findall(code)) - set(_DEFINED.findall(code))
    for name in unused if missing else ():
        with suppress(InputError):
            defined = set(_DEFINED.findall(only_code(text := read_text(file := folder / name))))
            if defined & missing and defined.isdisjoint(("main", "setup")) and not _replaced(file, folder):
                return {name: ScriptSource(str(file), text)}
    return {}


def _add_included(sketch: ScriptSource, unread: list[ScriptSource], watched: list[Path]) -> None:
    folder = Path(sketch.file).parent
    while unread:
        source = unread.pop()
        for header in includes_in(source.text):
            watched.append(folder / header)
            for name, file in _files_for(header, folder, Path(source.file).parent, f"<{header}>" in source.text):
                if name.startswith("libraries/") and name.split("/", 2)[-1] == header != name:
                    sketch.helpers.pop(header, None)  # a stray copy would hide it
                if name in sketch.helpers:
                    continue
                if not (library := _replaced(file, folder)):
                    sketch.helpers[name] = ScriptSource(str(file), read_text(file))
                    unread.append(sketch.helpers[name])
                    watched.append(file)
                elif file.suffix.lower() not in COMPILED and file.name.lower() == Path(header).name.lower():
                    # The path keeps this from including itself, when it has the stand-in's own name.
                    stand_in = library.stand_in or library.header
                    sketch.helpers[name] = ScriptSource(str(file), f"#include <../include/{stand_in}.h>")


def _files_for(header: str, folder: Path, includer: Path, is_in_angles: bool) -> Iterator[tuple[str, Path]]:
    for place in (includer, folder):
        if (file := find_file(header, place)) and file.resolve().is_relative_to(folder.resolve()):
            if place != folder and _is_in_library(file, folder):
                return  # it came with the rest of its library
            twins = _twins(file)
            if is_in_angles and not twins and _has_code_in_a_library(header, folder):
                break  # a stray copy of a library's header
            yield from ((part.resolve().relative_to(folder.resolve()).as_posix(), part) for part in (file, *twins))
            return
    for library in _libraries(folder):
        if found := find_file(header, root := _root_of(library)):
            if _replaced(found, folder):
                yield header, found
            else:
                for file in _code_in(root, deep=root != library):
                    yield f"libraries/{library.name}/{file.relative_to(root).as_posix()}", file
            return


def _twins(header: Path) -> list[Path]:
    return [twin for suffix in COMPILED if (twin := header.with_suffix(suffix)).is_file()]


def _has_code_in_a_library(header: str, folder: Path) -> bool:
    """A folder beside the sketch does not count, for it may be an older copy of the sketch."""
    installed = (library for library in _libraries(folder) if library.parent.name == "libraries")
    return any((found := find_file(header, _root_of(library))) and _twins(found) for library in installed)


def _replaced(file: Path, folder: Path) -> _Library | None:
    """The library in _BOARD_ONLY that a file belongs to, if any."""
    for library in _BOARD_ONLY:
        if file.stem.lower() in f"{library.header} {library.others}".lower().split() and _is_at(library, file.parent):
            return library
    file, folder = file.resolve(), folder.resolve()
    places = [place for place in file.parents if place == folder or not folder.is_relative_to(place)]
    for library, place in product((library for library in _BOARD_ONLY if library.marks), places):
        if _is_at(library, place):
            # A folder that is named after the library holds nothing else. Any other may hold the user's files too.
            home = place.parent if place.name == "src" else place
            is_its_own = home != folder and library.header.split("_")[0].lower() in home.name.lower()
            if is_its_own or re.search(library.marks, without_words(read_text(file)), re.MULTILINE):
                return library
    return None


def _is_at(library: _Library, place: Path) -> bool:
    headers = (find_file(f"{name}.h", place) for name in (library.header, *library.others.split()))
    declaration = re.compile(rf"\b(class|struct|namespace)\s+{library.declares}\b")
    return any(header and declaration.search(read_text(header)) for header in headers)


def _libraries(folder: Path) -> list[Path]:
    homes = (folder, folder / "libraries", folder.resolve().parent / "libraries")
    return [library for home in homes for library in sorted(home.glob("*/")) if library.is_dir()]


def _root_of(library: Path) -> Path:
    return library / "src" if (library / "src").is_dir() else library


def _is_in_library(file: Path, folder: Path) -> bool:
    return any(library.name != "src" and file.is_relative_to(library) for library in _libraries(folder))


def tabs_in(folder: Path) -> list[Path]:
    tabs = (file for file in folder.glob("*") if is_sketch(file) and file.is_file() and not is_hidden(file))
    return sorted(tabs, key=lambda tab: tab.name.lower())


def _code_in(root: Path, deep: bool = False) -> list[Path]:
    files = root.rglob("*") if deep else (*root.glob("*"), *root.glob("src/**/*"), *root.glob("utility/*"))
    return sorted(file for file in files if file.suffix.lower() in _CODE and file.is_file() and not is_hidden(file))
