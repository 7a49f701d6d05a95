"""The worlds, robot models and controllers that come with Trundle."""

import os
from pathlib import Path
from typing import Literal

from trundle._core.errors import InputError, closest
from trundle._files.archive import found
from trundle._files.paths import find_file, in_number_order, missing_file_advice

Kind = Literal["worlds", "lessons", "controllers", "referees", "models", "starters"]

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folders inside the package; a checkout has them at its top.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent.parent
ASSETS = _ROOT / "assets"
_PLACES: dict[Kind, tuple[Path, str]] = {
    "worlds": (_ROOT / "worlds", ".toml"),
    "lessons": (_ROOT / "worlds" / "lessons", ".toml"),
    "controllers": (_ROOT / "controllers", ".py"),
    "referees": (_ROOT / "worlds" / "referees", ".py"),
    "models": (_ROOT / "assets" / "robots", ".toml"),
    "starters": (_ROOT / "assets" / "starters", ".py"),
}
# These came after 0.3, when users' own files may have had the same names. So those come first.
_LATER_NAMES = ("rescue-line", "light-seeker", "rescue_line", "light_seeker", "rescuer", "braitenberg", "moth")


class NotFoundError(InputError):
    """A file was not found. The caller adds the place where the file was named."""


def bundled_names(kind: Kind) -> list[str]:
    folder, suffix = _PLACES[kind]
    return sorted((path.stem for path in folder.glob("*") if path.suffix in (suffix, ".ino")), key=in_number_order)


def bundled_path(kind: Kind, name: str) -> Path:
    folder, suffix = _PLACES[kind]
    return path if (path := folder / f"{name}.ino").is_file() else folder / f"{name}{suffix}"


def rules_of(task_kind: str | None) -> Path:
    """The referee behind a `kind` of task. These have a folder of their own, so that no user's `laps.py` is hidden."""
    return _PLACES["referees"][0] / "kinds" / f"{task_kind or 'no_task'}.py"


def is_bundled(path: Path) -> bool:
    return not {folder for folder, _ in _PLACES.values()}.isdisjoint(path.resolve().parents)


def is_lesson(path: Path) -> bool:
    return path.resolve().parent == _PLACES["lessons"][0]


def locate(kind: Kind, name: str, folder: Path = Path()) -> Path:
    """The file for a bundled name or a path. A bare bundled name wins, so that it means the same everywhere."""
    names, suffix = bundled_names(kind), _PLACES[kind][1]

    def look() -> Path | None:
        is_known = name.lower() in names
        if is_known and name.lower() not in _LATER_NAMES:
            return bundled_path(kind, name.lower())
        file = find_file(name, folder) or find_file(name + suffix, folder)
        if not file and is_known:
            return find_file(f"{name}.ino", folder) or bundled_path(kind, name.lower())
        if not file and kind == "worlds" and name.lower() in bundled_names("lessons"):
            return bundled_path("lessons", name.lower())  # only now, so that a user's own lesson-1 still opens
        if file or kind != "controllers":
            return file
        return find_file(f"{name}.ino", folder) or (folder / name if os.path.isdir(folder / name) else None)

    if path := found(f"{kind}:{name}", folder, look):
        if kind == "controllers" and path.suffix.lower() == ".toml":
            raise NotFoundError(f"'{name}' is a world or a robot model, and a script belongs here. Name a .py file.")
        return path
    lessons = bundled_names("lessons") if kind == "worlds" else []
    looks_like_path = any(mark in name for mark in "./\\")
    if archive := next((part for part in Path(name).parents if os.path.isfile(folder / part)), None):
        advice = f"If it is inside {archive}, unpack that, and name the file in the folder that you get."
    elif kind == "controllers" and not looks_like_path and (near := _class_near(name, folder)):
        advice = f"Did you mean '{near}'?"
    elif match := closest(name.removesuffix(suffix), [*names, *lessons], 1.0 if looks_like_path else 0.6):
        advice = f"Did you mean '{match}'?"
    elif looks_like_path:
        advice = missing_file_advice(name, folder)
    else:
        advice = f"Give the path of a {suffix} file, or one of: {', '.join(names)}."
    raise NotFoundError(f"there is no {kind.removesuffix('s')} '{name}'. {advice}")


def _class_near(name: str, folder: Path) -> str | None:
    """A folder or a zip with almost this name."""
    entries = (entry for entry in folder.glob("*") if entry.suffix.lower() == ".zip" or os.path.isdir(entry))
    names = {entry.stem: entry.name for entry in entries}
    return names.get(closest(name, names, 0.8) or "")
