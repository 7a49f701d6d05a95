"""Compiles a sketch against the simulated Arduino core, and reports errors at the sketch's own lines."""

import os
import re
import shutil
import sys
from functools import cache
from pathlib import Path, PurePath, PurePosixPath
from typing import NamedTuple

from trundle._arduino.complaints import BuildError, check, unset_variables
from trundle._arduino.files import COMPILED, is_sketch
from trundle._arduino.permissive import mended
from trundle._arduino.prepare import joined
from trundle._arduino.repeatable import repeatable
from trundle._arduino.source_text import edited, includes_in, without_words
from trundle._arduino.toolchain import Answer, Toolchain, cached, toolchain
from trundle._arduino.uno import as_on_an_uno, constants_in
from trundle._arduino.unsimulated import without_hardware
from trundle._core.errors import InputError, install_command
from trundle._core.inputs import ScriptSource
from trundle._core.progress import report_progress
from trundle._files.bundled import ASSETS

ARDUINO = ASSETS / "arduino"
_STANDARD = "-std=gnu++11"
# A sketch's global of one of these names would be linked in place of the function that the host's units call.
_CLASHING = ("signal", "dup", "dup2", "usleep", "stdin", "fread", "fwrite")
_ALLOCATING = ("malloc", "calloc", "realloc", "free", "strdup")  # core/runtime.cpp has these
_DEFINES = ("-DARDUINO=10819", "-Ulinux", "-Uunix", *(f"-D{name}=sketch_{name}" for name in (*_CLASHING, *_ALLOCATING)))
_AVR = tuple(f"-D{name}" for name in ("__AVR", "__AVR__", "__AVR_ATmega328P__", "ARDUINO_ARCH_AVR", "ARDUINO_AVR_UNO"))
_ASKS_IF_AVR = re.compile(r"\b(__AVR|ARDUINO_(ARCH_)?AVR)")
_HOST_UNITS = ("host", "runtime")  # they see the machine's own headers
_LINK = {"win32": ("-static",), "darwin": ("-Wl,-dead_strip",)}.get(sys.platform, ("-pthread", "-Wl,--gc-sections"))
_PROGRAM = "sketch.exe" if sys.platform == "win32" else "sketch"
_ROUNDS_OF_MENDING = 3
_MAY_BE_THE_SIZES = re.compile(r"ambiguous|redefin|redeclar|conflicting|overloaded|no matching|cannot (convert|bind)")
# For each header of the simulated core, the others whose contents it provides.
_ALIASES = {
    "avr_libc.h": "math stdlib stdint stdio stddef stdarg string inttypes ctype",
    "Arduino.h": "WProgram WCharacter Print Printable HardwareSerial avr/io avr/interrupt util/delay "
    "utility/Adafruit_MS_PWMServoDriver utility/Adafruit_PWMServoDriver",
    "LiquidCrystal_I2C.h": "LCD",
    "IRremote.h": "IRremote.hpp IRremoteInt",
    "PinChangeInterrupt.h": "PinChangeInt EnableInterrupt",
}


class Program(NamedTuple):
    path: Path
    warnings: list[str]


class _Way(NamedTuple):
    is_uno: bool
    is_avr: bool  # whether it tells the code so
    omits_hardware: bool = False


def build(source: ScriptSource, is_uno: bool) -> Program:
    """Raises BuildError if the sketch is wrong, or InputError if the tools fail."""
    tools = toolchain()
    core = _core(tools, is_uno)
    files = {PurePath(source.file).name: source, **source.helpers}

    def make(folder: Path) -> None:
        errors = []
        for way in _ways(files, is_uno):
            try:
                return _make(folder, tools, core, files, way)
            except BuildError as error:
                errors.append(error)
                shutil.rmtree(folder)
        raise errors[0]

    try:
        folder = cached((core.name, [(name, file.text) for name, file in files.items()]), make)
    except BuildError as error:
        if not is_uno or not _MAY_BE_THE_SIZES.search(error.fault.message):
            raise
        path, warnings = build(source, is_uno=False)
        return Program(
            path, [f"its variables cannot be given an Uno's sizes: {error.fault.without_folder()}", *warnings]
        )
    warnings = (folder / "warnings").read_text(encoding="utf-8").splitlines()
    if (named := os.environ.get("CXX")) and shutil.which(named) != tools.command[0]:
        warnings.append(f"CXX is '{named}', which is not a compiler here, so that of the arduino extra is used.")
    return Program(folder / _PROGRAM, warnings)


def _ways(files: dict[str, ScriptSource], is_uno: bool) -> list[_Way]:
    """What to try, in order. A library's code for any board may build where its code for an AVR does not."""
    asks = any(_ASKS_IF_AVR.search(without_words(file.text)) for file in files.values())
    ways = [_Way(is_uno, is_avr) for is_avr in (is_uno, not is_uno)[: 1 + asks]]
    if any(any(without_hardware(file.text)) for name, file in files.items() if not is_sketch(name)):
        ways += [way._replace(omits_hardware=True) for way in ways]
    return ways


def _make(folder: Path, tools: Toolchain, core: Path, files: dict[str, ScriptSource], way: _Way) -> None:
    source = next(iter(files.values()))
    texts, warnings = _rewritten(files, way)
    _write_sources(folder, texts)
    _match_letter_case(folder, files, core)
    libraries = sorted({"/".join(name.split("/")[:2]) for name in files if name.startswith("libraries/")})
    places = [".", *libraries, *(f"{library}/utility" for library in libraries), ARDUINO / "include", core]
    flags = [*(f"-I{place}" for place in places), *_board_flags(way.is_uno), *_AVR * way.is_avr, *tools.division_check]
    objects, failures = sorted(map(str, core.glob("*.o"))), []
    for unit in ("sketch.ino.cpp", *(f"./{name}" for name in files if name.lower().endswith(COMPILED))):
        answer = _compile(tools, unit, flags, folder, texts)
        if answer.has_failed and unit.startswith("./libraries/"):
            failures.append(answer)  # a part of a library that needs the real chip matters only if it is used
            continue
        check(answer, source, files)
        objects.append(f"{unit}.o")
        warnings += unset_variables(answer, files)
    if (linked := tools.run([*objects, *_LINK, "-o", _PROGRAM], folder)).has_failed:
        check([*failures, linked][0], source, files)
    (folder / "warnings").write_text("\n".join(dict.fromkeys(warnings)), encoding="utf-8")


def _compile(tools: Toolchain, unit: str, flags: list[str], folder: Path, texts: dict[str, str]) -> Answer:
    """What only a stricter compiler refuses is mended in `texts`."""
    language = ["-x", "c"] if unit.endswith(".c") else [_STANDARD]
    arguments = [*language, *flags, "-ffunction-sections", "-c", unit, "-o", f"{unit}.o"]
    first = answer = tools.run(arguments, folder)
    for _ in range(_ROUNDS_OF_MENDING):
        if not answer.has_failed or (changed := mended(texts, answer.words)) == texts:
            break
        texts |= changed
        _write_sources(folder, texts)
        answer = tools.run(arguments, folder)
    # An error about a cast is one that the cast could not mend, and the first words for it are clearer.
    return first if answer.has_failed and re.search(r"error: .*(board_any|long long)", answer.words) else answer


def _write_sources(folder: Path, texts: dict[str, str]) -> None:
    for name, text in list(texts.items())[1:]:
        _write(folder, name, f'#line 1 "{name}"\n{text}\n')
    _write(folder, "sketch.ino.cpp", joined([(name, text) for name, text in texts.items() if is_sketch(name)]))


def _rewritten(files: dict[str, ScriptSource], way: _Way) -> tuple[dict[str, str], list[str]]:
    """Each file's text as it is compiled, with the warnings about the sketch's own files."""
    constants, texts, warnings = constants_in(file.text for file in files.values()), {}, []
    for name, file in files.items():
        text, _ = edited(file.text, without_hardware(file.text) if way.omits_hardware and not is_sketch(name) else ())
        text, found = edited(text, repeatable(text))
        texts[name], more = edited(text, as_on_an_uno(text, constants) if way.is_uno else ())
        if not name.startswith("libraries/"):
            warnings += [f"{name}:{line}: {words}" for line, words in sorted(found + more)]
    return texts, warnings


def _board_flags(is_uno: bool) -> list[str]:
    return [*_DEFINES, *["-DTRUNDLE_UNO"] * is_uno, "-include", str(ARDUINO / "include" / "board_types.h")]


@cache
def _core(tools: Toolchain, is_uno: bool) -> Path:
    """Compiles the simulated Arduino core once, generates its trivial headers, and returns their folder."""

    def make(folder: Path) -> None:
        for header, names in _ALIASES.items():
            for name in names.split():
                _write(folder, name if "." in name else f"{name}.h", f"#include <{header}>\n")
        numbers = ((f"{value:0{digits}b}", value) for digits in range(1, 9) for value in range(2**digits))
        _write(folder, "binary.h", "".join(f"#define B{bits} {value}\n" for bits, value in numbers))
        _write(folder, "trial.cpp", "void setup() {}\nvoid loop() {}\n")
        units, flags = (
            sorted((ARDUINO / "core").glob("*.cpp")),
            [f"-I{ARDUINO / 'include'}", "-I.", *_board_flags(is_uno)],
        )
        objects = [f"{unit.stem}.o" for unit in units]
        steps = [
            [_STANDARD, *([] if unit.stem in _HOST_UNITS else [*flags, "-O1"]), "-c", str(unit), "-o", output]
            for unit, output in zip(units, objects, strict=True)
        ]
        steps.append(["trial.cpp", *objects, *_LINK, "-o", _PROGRAM])  # so that the first slow link is counted too
        board = "Uno" if is_uno else "Arduino"
        for number, step in enumerate(steps, 1):
            report_progress(f"Building the simulated {board}, only this once: step {number} of {len(steps)}")
            if (answer := tools.run(step, folder)).has_failed:
                advice = f"Set CXX to another compiler, or install one: {install_command('arduino')}"
                raise InputError(f"{tools.command[0]} cannot build the Arduino core. {advice}\n{answer.words[:800]}")

    own = (*sorted(ARDUINO.rglob("*.*")), *sorted(Path(__file__).parent.glob("*.py")))
    return cached((tools, is_uno, [file.read_bytes() for file in own]), make)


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
    for header in {header for file in files.values() for header in includes_in(file.text)} - set(known):
        if (real := by_lower.get(header.lower().replace("\\", "/"))) and not is_case_blind:
            _write(folder, header, f"#include <{real}>\n")
