"""Opens a file in the user's own text editor.

The system's usual way to open a .py file may run it instead, so on Windows and macOS that is never used.
"""

import os
import shlex
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

_IN_A_TERMINAL = {"ed", "emacs", "hx", "joe", "kak", "mcedit", "micro", "nano", "ne", "nvim", "pico", "vi", "vim"}
# How each editor is told the line.
_WITH_A_LINE = {
    **dict.fromkeys(("code", "codium", "cursor"), ("-g", "{file}:{line}")),
    **dict.fromkeys(("subl", "zed"), ("{file}:{line}",)),
    **dict.fromkeys(("gedit", "geany", "gvim", "xed", "pluma"), ("+{line}", "{file}")),
    **dict.fromkeys(("kate", "pycharm", "pycharm64"), ("--line", "{line}", "{file}")),
    "notepad++": ("-n{line}", "{file}"),
}
_COMMON = ("code", "codium", "thonny", "mu-editor")
_COMMON_ON_A_MAC = ("Visual Studio Code", "Thonny", "Mu Editor")
_SPECIAL_IN_A_BATCH_FILE = set('&|^%<>!"()')


def open_in_editor(path: Path, line: int | None = None) -> bool:
    """Returns whether an editor was started."""
    file = str(path.absolute())
    for name, *options in _editors():
        if (program := shutil.which(name)) is None:
            continue
        if program.lower().endswith((".cmd", ".bat")) and _SPECIAL_IN_A_BATCH_FILE & set(file):
            continue  # Windows would read part of the name as a command
        words = _WITH_A_LINE.get(Path(name).stem.lower() if line else "", ("{file}",))
        try:
            process = subprocess.Popen(
                [program, *options, *(word.format(file=file, line=line) for word in words)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        except OSError:
            continue
        threading.Thread(target=process.wait, daemon=True).start()
        return True
    return False


def _editors() -> Iterator[list[str]]:
    for setting in filter(None, map(os.environ.get, ("VISUAL", "EDITOR"))):
        try:
            words = [setting] if shutil.which(setting) else shlex.split(setting, posix=os.name != "nt")
        except ValueError:
            continue
        if words and Path(name := words[0].strip('"')).stem.lower() not in _IN_A_TERMINAL:
            yield [name, *words[1:]]
    yield from ([name] for name in _COMMON)
    if sys.platform == "win32":
        yield ["notepad"]
    elif sys.platform == "darwin":
        yield from (["open", "-a", app] for app in _COMMON_ON_A_MAC if Path(f"/Applications/{app}.app").exists())
        yield ["open", "-t"]
    else:
        yield ["xdg-open"]
