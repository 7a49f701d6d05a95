"""Compiles a sketch against the simulated Arduino core, and reports errors at the sketch's own lines."""

import re
import sys
from functools import cache
from pathlib import Path, PurePath, PurePosixPath

from trundle._arduino.files import COMPILED, INCLUDE, is_sketch
from trundle._arduino.prepare import joined
from trundle._arduino.toolchain import Toolchain, cached, toolchain
from trundle._core.errors import InputError
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._files.bundled import ASSETS

ARDUINO = ASSETS / "arduino"
_STANDARD = ("-std=gnu++11", "-DARDUINO=10819", "-Ulinux", "-Uunix")
# A sketch's global of one of these names would be linked in place of the function that core/host.cpp calls.
_RENAMES = tuple(f"-D{name}=sketch_{name}" for name in ("signal", "dup", "dup2", "usleep", "stdin", "fread", "fwrite"))
_LINK = ("-static",) if sys.platform == "win32" else ("-pthread",)
_PROGRAM = "sketch.exe" if sys.platform == "win32" else "sketch"
# Headers whose contents the simulated core already provides.
_C_HEADERS = "math stdlib stdint stdio stddef string inttypes ctype limits avr/pgmspace"
_CORE_HEADERS = (
    "WProgram Print Printable HardwareSerial SPI avr/io avr/interrupt util/delay pins_arduino "
    "utility/Adafruit_MS_PWMServoDriver utility/Adafruit_PWMServoDriver"
)
_ERROR = re.compile(r"^(.+?):(\d+):(?:\d+:)? (?:fatal )?error: (.*)", re.MULTILINE)
_MISSING = re.compile(r"(\S+): No such file|'(\S+)' file not found")
_HARDWARE = re.compile(r"\bISR\s*\(|\b(?:(?:TCNT|OCR|ICR|TIMSK|TCCR|PCMSK|WGM|COM)\d\w*|ADMUX|PCICR|EIMSK|EICRA)\b")
_UNDEFINED = re.compile(r"undefined reference to [`'](.+?)'|\"(.+?)\", referenced from")


class BuildError(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


def build(source: ScriptSource) -> Path:
    """Returns the program's path. Raises BuildError if the sketch is wrong, or InputError if the tools fail."""
    tools = toolchain()
    core = _core(tools)
    files = {PurePath(source.file).name: source, **source.helpers}

    def make(folder: Path) -> None:
        for name, file in source.helpers.items():
            _write(folder, name, f'#line 1 "{name}"\n{file.text}\n')
        _write(folder, "sketch.ino.cpp", joined([(name, file.text) for name, file in files.items() if is_sketch(name)]))
        _match_letter_case(folder, files, core)
        libraries = sorted({"/".join(name.split("/")[:2]) for name in files if name.startswith("libraries/")})
        utilities = [f"{library}/utility" for library in libraries]
        places = [".", *libraries, *utilities, ARDUINO / "include", core]
        includes = [*(f"-I{place}" for place in places), *_RENAMES]
        units = ["sketch.ino.cpp", *(f"./{name}" for name in files if name.lower().endswith(COMPILED))]
        for index, unit in enumerate(units):
            if unit.endswith(".c"):
                _check(tools.run(["-x", "c", "-c", *includes, unit, "-o", f"{unit}.o"], folder), source, files)
                units[index] += ".o"
        objects = sorted(map(str, core.glob("*.o")))
        _check(tools.run([*_STANDARD, *includes, *objects, *units, *_LINK, "-o", _PROGRAM], folder), source, files)

    return cached((core.name, [(name, file.text) for name, file in files.items()]), make) / _PROGRAM


@cache
def _core(tools: Toolchain) -> Path:
    """Compiles the simulated Arduino core once, generates its trivial headers, and returns their folder."""

    def make(folder: Path) -> None:
        for names, header in ((_C_HEADERS, "avr_libc.h"), (_CORE_HEADERS, "Arduino.h")):
            for name in names.split():
                _write(folder, f"{name}.h", f"#include <{header}>\n")
        numbers = ((f"{value:0{digits}b}", value) for digits in range(1, 9) for value in range(2**digits))
        _write(folder, "binary.h", "".join(f"#define B{bits} {value}\n" for bits, value in numbers))
        for unit in sorted((ARDUINO / "core").glob("*.cpp")):
            includes = [] if unit.stem == "host" else [f"-I{ARDUINO / 'include'}", "-I.", "-O1"]
            if complaint := tools.run([*_STANDARD, *includes, "-c", str(unit)], folder):
                raise InputError(
                    f"{tools.program} cannot build the Arduino core. Set CXX to g++ or clang++.\n{complaint[:800]}"
                )

    texts = [file.read_bytes() for file in sorted(ARDUINO.rglob("*.*"))]
    return cached((tools, texts, _STANDARD, _C_HEADERS, _CORE_HEADERS), make)


def _write(folder: Path, name: str, text: str) -> None:
    path = folder.joinpath(*(part for part in PurePosixPath(name).parts if part not in ("/", "..")))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _match_letter_case(folder: Path, files: dict[str, ScriptSource], core: Path) -> None:
    """Adds aliases for headers, because a sketch from Windows may include arduino.h and mean Arduino.h."""
    known = [re.sub(r"^libraries/[^/]+/", "", name) for name in files]
    known += [file.name for file in (ARDUINO / "include").iterdir()]
    known += [file.relative_to(core).as_posix() for file in core.rglob("*.h")]
    by_lower = {name.lower(): name for name in reversed(known)}
    is_case_blind = (folder / "SKETCH.ino.cpp").exists()
    for header in {header for file in files.values() for header in INCLUDE.findall(file.text)} - set(known):
        if (real := by_lower.get(header.lower().replace("\\", "/"))) and not is_case_blind:
            _write(folder, header, f"#include <{real}>\n")


def _check(complaint: str | None, source: ScriptSource, files: dict[str, ScriptSource]) -> None:
    if complaint is None:
        return
    errors = [(name.removeprefix("./"), int(line), words) for name, line, words in _ERROR.findall(complaint)]
    if not errors:
        message = complaint[:400]
        if undefined := _UNDEFINED.search(complaint):
            message = f"{undefined[1] or undefined[2]} is used, but never defined. Write its body."
        raise BuildError(Fault(source.file, None, message))
    name, line, words = errors[0]
    if name not in files:  # the error is in the core's macro or template, so report where the sketch used it
        places = re.findall(r"^(?:.* from )?(.+?):(\d+)[:,]", complaint, re.MULTILINE)
        name, line = next(((file, int(number)) for file, number in places if file in files), (next(iter(files)), 1))
    if missing := _MISSING.match(words):
        advice = "Put the library's folder beside the sketch, or use a built-in one; see docs/reference/arduino.md."
        words = f"the library or header {missing[1] or missing[2]} is missing. {advice}"
    quoted = [f"    {text.strip()}" for text in files[name].text.split("\n")[line - 1 : line]]
    if hardware := _HARDWARE.search(" ".join((words, *quoted))):
        advice = "Use analogWrite, analogRead, attachInterrupt or millis in its place."
        words += f". The chip's own timers and interrupts ({hardware[0].rstrip('( ')}) are not simulated. {advice}"
    others = [f"{file}:{number}: {text}" for file, number, text in errors[1:4] if file in files]
    raise BuildError(Fault(files[name].file, line, words, (f"{name}:{line}", *quoted, *others)))
