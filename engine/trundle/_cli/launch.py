"""`python mine.py`: the script's own `Robot()` starts Trundle, which then runs the script from its top."""

import os
import sys
import sysconfig
import traceback
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from trundle._cli import run_command
from trundle._core.errors import InputError, MisuseError

_USUAL_WORLD = "sandbox"


def launch(world: object) -> NoReturn:
    file = vars(sys.modules["__main__"]).get("__file__")
    if not file or not os.path.isfile(file) or "ipykernel" in sys.modules or _is_a_tool(file):
        raise MisuseError(
            "Robot() works in a script that is saved as a file. Save it, and run: python NAME.py\n"
            'At a prompt, in a notebook or in a test, write: robot = trundle.load("sandbox").take_control()'
        )
    if world is not None and not isinstance(world, str | os.PathLike):
        raise MisuseError(f'Robot() takes only the name of a world, as in Robot(world="line"), and not {world!r:.40}.')
    script = Path(file).absolute()
    run_command(lambda: [*_command_for(script, None if world is None else os.fspath(world)), *sys.argv[1:]])


def _is_a_tool(file: str) -> bool:
    """Whether Python was started with a program such as pytest, which has only imported the script."""
    path = Path(file).resolve()
    is_installed = any(path.is_relative_to(Path(sysconfig.get_path(name)).resolve()) for name in ("stdlib", "purelib"))
    return is_installed or path.suffix.lower() not in (".py", ".pyw")


def _command_for(script: Path, named: str | None) -> list[str]:
    from trundle._files.bundled import NotFoundError, is_bundled, locate
    from trundle._loading.world import load_world
    from trundle._window.display import has_display

    beside = script.with_suffix(".toml")
    try:
        path = locate("worlds", named or (beside.name if beside.is_file() else _USUAL_WORLD), script.parent)
    except NotFoundError as error:
        raise InputError(str(error), _shown(script), _line_in(script)) from None
    world = path.stem if is_bundled(path) else _shown(path)
    controllers = (robot.controller for robot in load_world(world).robots)
    is_named = any(controller and controller.resolve() == script.resolve() for controller in controllers)
    return ["play" if has_display() else "run", world, *([] if is_named else ["-c", _shown(script)])]


def _line_in(script: Path) -> int | None:
    """The line that the script is waiting on."""
    lines = (line for frame, line in traceback.walk_stack(None) if Path(frame.f_code.co_filename).absolute() == script)
    return next(lines, None)


def _shown(path: Path) -> str:
    with suppress(ValueError):
        if not (relative := str(path.absolute().relative_to(Path.cwd()))).startswith("-"):
            return relative
    return str(path.absolute())
