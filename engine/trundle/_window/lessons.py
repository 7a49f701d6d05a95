"""Worlds that are taken in order, and which of them the user has passed. That is kept beside the personal bests."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Struct

from trundle._core.errors import InputError
from trundle._files.bundled import bundled_names, bundled_path, is_bundled, is_lesson
from trundle._files.output import write_file
from trundle._files.paths import in_number_order, is_hidden
from trundle._files.text import read_text
from trundle._runs.workers.preview import SEEDS
from trundle._window.live.live_run import LiveRun
from trundle._window.race import bests

MOST_IN_A_FOLDER = 60
_ROBOT_TABLE = re.compile(r"^\s*(\[\[?\s*robot\s*(\]|$)|robot\s*=)", re.MULTILINE)
_HINT = re.compile(r"^hint\s*=", re.MULTILINE)


class Pass(Struct, frozen=True, kw_only=True):
    format: int = 1
    world: str
    script: str


def is_world(path: Path) -> bool:
    """Judged by its text, so that a world with a mistake in it still counts."""
    return _holds(path, _ROBOT_TABLE)


def course_in(folder: Path) -> list[Path]:
    """Its worlds, in the order of their names. In the current folder, only those with a `hint` are lessons."""
    worlds: list[Path] = []
    with suppress(OSError):
        files = sorted((path for path in folder.iterdir() if path.suffix.lower() == ".toml"), key=_order)
        worlds = [path for path in files[:MOST_IN_A_FOLDER] if not is_hidden(path) and is_world(path)]
    if folder.resolve() == Path().resolve():
        worlds = [path for path in worlds if _holds(path, _HINT)]
    return [path for path in worlds if not path.stem.endswith("-unsaved")]


def bundled_course() -> list[Path]:
    return [bundled_path("lessons", name) for name in bundled_names("lessons")]


def next_after(world: Path) -> Path | None:
    course = bundled_course() if is_lesson(world) else [] if is_bundled(world) else course_in(world.parent)
    places = [place for place, path in enumerate(course[:-1]) if path.resolve() == world.resolve()]
    return course[places[0] + 1] if places else None


def script_stem(world: Path) -> str:
    """What the user's script for a world is called. Two folders of lessons may each have a task-1."""
    folder = world.resolve().parent
    is_apart = not is_bundled(world) and folder != Path().resolve() and _holds(world, _HINT)
    return "my_" + re.sub(r"[- ]", "_", f"{folder.name}_" * is_apart + world.stem).removeprefix("my_")


def own_script_for(world: Path) -> Path | None:
    """The newest script that the window has made for a lesson: in the current folder, or beside the lesson."""
    if not _holds(world, _HINT):
        return None
    pattern = re.compile(rf"{re.escape(script_stem(world))}(_\d+)?\.(py|ino)")
    with suppress(OSError):
        copies = [
            path for folder in (Path(), world.parent) for path in folder.iterdir() if pattern.fullmatch(path.name)
        ]
        return max(copies, key=lambda path: path.stat().st_mtime, default=None)
    return None


def has_passed(world: Path) -> bool:
    try:
        return _path(world).is_file()
    except (InputError, OSError):
        return False


def is_passing(run: LiveRun) -> bool:
    """Whether the user's own script has succeeded on all of the strip's seeds, in the world as its file has it."""
    sweep, setup, world = run.preview.sweep, run.setup, run.world_as_read
    if sweep is None or len(sweep.runs) < len(SEEDS) or sweep.tally(0)[0] < len(SEEDS):
        return False
    script, rules = sweep.package.sources[0], sweep.package.params[len(world.robots) :]
    is_eased = (
        setup.ideal
        or setup.time_limit
        or setup.rival
        or any(robot not in world.side_of(0).robots for robot in setup.chosen)
    )
    is_changed = any(params != world.referee_params for params in rules) or setup.draft not in (
        None,
        read_text(world.path),
    )
    return script is not None and not is_bundled(Path(script.file)) and not is_eased and not is_changed


def save_pass(world: Path, script: str) -> None:
    write_file(_path(world), msgspec.json.encode(Pass(world=world.name, script=Path(script).name)))


def _path(world: Path) -> Path:
    """A bundled world goes by its name, so that it may be improved. Any other goes by its text, wherever it lies."""
    key = world.stem if is_bundled(world) else hashlib.blake2b(read_text(world).encode(), digest_size=8).hexdigest()
    return bests.data_folder() / f"passed-{key}.json"


def _order(path: Path) -> list[str | int]:
    return in_number_order(path.stem)


def _holds(path: Path, pattern: re.Pattern[str]) -> bool:
    try:
        return pattern.search(read_text(path)) is not None
    except InputError:
        return False
