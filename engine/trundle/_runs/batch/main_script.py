"""Which file of a submission to run. A wrong guess would be a wrong mark, so in doubt there is none."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from trundle._arduino.files import is_main_tab, is_sketch
from trundle._core.errors import InputError
from trundle._runs.controllers import role_in
from trundle._scripts.source import read_script

MAIN = "main.py"
NO_SCRIPT = "there is no script"
ALMOST = re.compile(r"\.(py|ino)(\.(txt|rtf|docx?|pdf|html?))+$|\.ipynb$", re.IGNORECASE)
_MOST_LISTED = 8


class Choice(NamedTuple):
    """One file is the answer. Otherwise `remark` says what is wrong."""

    files: list[Path]
    remark: str = ""


def named(files: Sequence[Path], main: str) -> list[Path]:
    """Those called `main`, in any letter case, that lie nearest to the top."""
    wanted = main.replace("\\", "/").removeprefix("./").casefold()
    endings = (f"/{wanted}",) if wanted.endswith((".py", ".ino")) else (f"/{wanted}.py", f"/{wanted}.ino")
    matches = [file for file in files if f"/{file.as_posix()}".casefold().endswith(endings)]
    return [file for file in matches if len(file.parts) == min(len(each.parts) for each in matches)]


def choose(folder: Path, files: Sequence[Path], main: str) -> Choice:
    """`files` are all that are under `folder`."""
    own = [file for file in files if "libraries" not in file.relative_to(folder).parts]
    scripts = [file for file in own if file.suffix.lower() == ".py"]
    sketches = [file for file in own if is_sketch(file) and is_main_tab(file)]

    def listed(some: Sequence[Path]) -> str:
        names = [file.relative_to(folder).as_posix() for file in some]
        return ", ".join(names[:_MOST_LISTED]) + f" and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)

    mains = named([*scripts, *sketches], main)
    if sketches and main == MAIN:  # beside a sketch, a main.py is often a tool that plots its output
        mains = [file for file in mains if role_in(file) != "helper"]
    if len(mains) > 1:
        return Choice(mains, f"there is more than one {main}: {listed(mains)}. Keep only the one to be marked.")
    if mains:
        return Choice(mains)
    roles = {file: role_in(file) for file in scripts}
    candidates = [file for file in scripts if roles[file] in ("controller", "doubtful")]
    candidates = candidates or [file for file in scripts if roles[file] == "helper" and not sketches]
    candidates = _not_imported(candidates) + sketches
    # A main.py.txt is the student's work, and the controller beside it may well be the hand-out.
    almost = [file for file in own if ALMOST.search(file.name)]
    candidates += [
        file for file in almost if not candidates or file.name.casefold().startswith(Path(main).stem.casefold())
    ]
    if len(candidates) == 1:
        return Choice(candidates, "" if sketches else f"there is no {main}, so {listed(candidates)} was run.")
    if candidates:
        return Choice(
            candidates, f"there is no {main}, and the script could be any of: {listed(candidates)}. Call one {main}."
        )
    return Choice([], f"{NO_SCRIPT}, {f'only {listed(files)}' if files else 'nor any other file'}. Hand in {main}.")


def imported_by(scripts: Sequence[Path]) -> set[Path]:
    helpers = set()
    for script in scripts:
        with suppress(InputError):
            helpers |= {Path(helper.file) for helper in read_script(script)[0].helpers.values()}
    return helpers


def _not_imported(scripts: list[Path]) -> list[Path]:
    helpers = imported_by(scripts) if len(scripts) > 1 else set()
    return [script for script in scripts if script not in helpers] or scripts
