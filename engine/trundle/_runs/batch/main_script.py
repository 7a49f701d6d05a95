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
    mains = named([*scripts, *sketches], main)
    if sketches and main == MAIN:  # beside a sketch, a main.py is often a tool that plots its output
        mains = [file for file in mains if role_in(file) != "helper"]
    if len(mains) > 1:
        return Choice(mains, f"there is more than one {main}: {listed(folder, mains)}. Keep only the one to be marked.")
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
        return Choice(candidates, "" if sketches else f"there is no {main}, so {listed(folder, candidates)} was run.")
    if candidates:
        return Choice(
            candidates,
            f"there is no {main}, and the script could be any of: {listed(folder, candidates)}. Call one {main}.",
        )
    return Choice(
        [], f"{NO_SCRIPT}, {f'only {listed(folder, files)}' if files else 'nor any other file'}. Hand in {main}."
    )


def lookalikes(folder: Path, files: Sequence[Path], chosen: Path, main: str) -> list[Path]:
    """Scripts that may be the real work: nearer the top, in another folder, or with a name such as main (1).py."""
    is_own = chosen.is_relative_to(folder)
    depth = len(chosen.parts) if is_own else len(folder.parts) + 2
    others = [file for file in files if file != chosen and file.suffix.lower() == ".py"]
    stem, is_empty = Path(main).stem.casefold(), chosen.is_file() and not chosen.stat().st_size
    alike = [
        file
        for file in others
        if is_empty
        or len(file.parts) < depth
        or (is_own and not file.is_relative_to(chosen.parent))
        or (len(file.parts) == depth and stem in file.stem.casefold())
    ]
    helpers = imported_by([chosen]) if alike else set()
    return [file for file in alike if file not in helpers and role_in(file) in ("controller", "doubtful")]


def listed(folder: Path, files: Sequence[Path]) -> str:
    names = [file.relative_to(folder).as_posix() for file in files]
    return ", ".join(names[:_MOST_LISTED]) + f" and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)


def imported_by(scripts: Sequence[Path]) -> set[Path]:
    helpers = set()
    for script in scripts:
        with suppress(InputError):
            helpers |= {Path(helper.file) for helper in read_script(script)[0].helpers.values()}
    return helpers


def _not_imported(scripts: list[Path]) -> list[Path]:
    helpers = imported_by(scripts) if len(scripts) > 1 else set()
    return [script for script in scripts if script not in helpers] or scripts
