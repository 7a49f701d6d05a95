"""Finds the machine's C++ compiler, and a place to keep what it builds."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from trundle._core.errors import InputError

_HOW_TO_GET_ONE = {
    "win32": "Install MSYS2 (msys2.org), run 'pacman -S mingw-w64-ucrt-x86_64-gcc', and put its ucrt64\\bin on PATH.",
    "darwin": "Install one with: xcode-select --install",
}
# No optimisation: it turns mistakes that work on a board, such as a missing return, into crashes.
_FLAGS = ("-O0", "-w", "-fno-builtin", "-fsigned-char", "-fwrapv", "-fvisibility=hidden", "-fdiagnostics-color=never")
# Flags that only some compilers know. They accept what avr-gcc accepts, and make unset variables repeatable.
_IF_KNOWN = (
    "-fpermissive",
    "-fno-unreachable-traps",
    "-fno-strict-return",
    "-ftrivial-auto-var-init=zero",
    "-Wno-everything",  # -w leaves on the warnings that clang counts as errors
)
_TIMEOUT = 120  # seconds


@dataclass(frozen=True)
class Toolchain:
    program: str
    version: str
    flags: tuple[str, ...]

    def run(self, arguments: Sequence[str], folder: Path) -> str | None:
        """Runs the compiler. Returns its error output, or None if it succeeded."""
        return _compiler_errors([self.program, *self.flags, *arguments], folder)


def toolchain() -> Toolchain:
    names = [os.environ["CXX"]] if os.environ.get("CXX") else ["g++", "clang++", "c++"]
    for program in filter(None, map(shutil.which, names)):
        if found := _examined(program):
            return found
    advice = _HOW_TO_GET_ONE.get(sys.platform, "Install one, on Debian or Ubuntu with: sudo apt install g++")
    raise InputError(f"a sketch needs a C++ compiler, and none works here (tried {', '.join(names)}). {advice}")


def cached(parts: Sequence[object], make: Callable[[Path], None]) -> Path:
    """Returns the cache folder for `parts`, filled by `make` if it is new. Several processes may call it at once."""
    folder = _cache_home() / hashlib.blake2b(repr(parts).encode(errors="replace"), digest_size=12).hexdigest()
    if not folder.is_dir():
        draft = Path(tempfile.mkdtemp(dir=folder.parent, prefix="building-"))
        try:
            make(draft)
            draft.rename(folder)
        except OSError:
            if not folder.is_dir():
                raise
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return folder


@cache
def _examined(program: str) -> Toolchain | None:
    answer = subprocess.run([program, "--version"], capture_output=True, text=True, errors="replace")
    if answer.returncode:  # macOS has a g++ that only offers to install one
        return None

    def probe(folder: Path) -> None:
        (folder / "empty.cpp").touch()
        check_syntax = ["-fsyntax-only", "empty.cpp"]
        known = (flag for flag in _IF_KNOWN if _compiler_errors([program, flag, *check_syntax], folder) is None)
        (folder / "flags").write_text(" ".join(known))

    known = (cached((program, answer.stdout, _IF_KNOWN), probe) / "flags").read_text().split()
    return Toolchain(program, answer.stdout, (*_FLAGS, *known))


def _compiler_errors(command: list[str], folder: Path) -> str | None:
    environment = {**os.environ, "LC_ALL": "C"}
    try:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=_TIMEOUT)
    except subprocess.TimeoutExpired:
        return f"the compiler took over {_TIMEOUT} s"
    return done.stderr.decode(errors="replace") if done.returncode else None


def _cache_home() -> Path:
    usual = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    home = Path(os.environ.get("TRUNDLE_CACHE") or Path(usual, "trundle")).absolute()
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot hold built sketches: {error.strerror}. Set TRUNDLE_CACHE to a folder that can.", home
        ) from None
    return home
