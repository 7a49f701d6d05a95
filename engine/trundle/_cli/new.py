"""`trundle new`: a script and a world to start from."""

import os
import sys
from pathlib import Path
from typing import Any

import msgspec
import tomlkit

from trundle._core.errors import InputError
from trundle._editing.sections import dumps, parse
from trundle._editing.starters import name_world, starter_for
from trundle._editing.toml_values import pop_value, rebase_paths, set_pose, set_value
from trundle._files.bundled import bundled_path, rules_of
from trundle._files.output import make_folder, write_file
from trundle._files.text import read_text
from trundle._formats.world import TaskTable, World
from trundle._loading.world import load_world
from trundle._runs.suitability import is_wired_for


def make_project(name: str, world_name: str | None, has_referee: bool = False) -> None:
    """With no world to copy, it is the starter game."""
    ending = ".ino" if name.endswith(".ino") else ".py"
    stem = Path(name.removesuffix(ending).removesuffix(".toml"))
    if stem.name in ("", ".."):
        raise InputError(f"'{name}' cannot name a project. Give a name such as my_robot.")
    if ending == ".py" and stem.name in (*sys.stdlib_module_names, "trundle", "numpy"):
        raise InputError(f"{stem.name}.py would hide the library of that name. Choose another, such as my_{stem.name}.")
    script, world_file = (stem.with_name(stem.name + suffix) for suffix in (ending, ".toml"))
    rules = stem.with_name(f"{stem.name}_rules.py") if has_referee else None
    for path in filter(None, (script, world_file, rules)):
        if os.path.lexists(path):
            raise InputError("already exists, and was left alone. Choose another name.", path)
    world = load_world(world_name or str(bundled_path("starters", "game").with_suffix(".toml")))
    play = f'"{world_file.name}"' if " " in world_file.name else world_file.name
    texts = {
        script: starter_for(world, 0, play) if ending == ".py" else _example_sketch(world),
        world_file: _copy(world, script, rules),
    }
    if rules:
        usual = rules_of(world.task.kind) if world.task else bundled_path("starters", "rules")
        texts[rules] = name_world(read_text(world.referee or usual), play)
    make_folder(stem.parent)
    for path, text in texts.items():
        write_file(path, text)
    shown = f'"{world_file}"' if " " in str(world_file) else world_file
    made, edit = (f"{script}, {rules}", f"{rules.name} or {script.name}") if rules else (script, script.name)
    print(f"Made {made} and {world_file}. Start it, then edit {edit} and save:\n\n    trundle play {shown}")


def _example_sketch(world: World) -> str:
    model = world.robots[0].model
    for name in ("kit_avoider", "pid_sketch"):
        if is_wired_for(text := read_text(bundled_path("controllers", name)), model.wiring):
            return text
    raise InputError(f"'{model.name}' is not wired for a sketch. Start from --world kit-car, or --world line.")


def _copy(world: World, script: Path, rules: Path | None) -> str:
    """The world's text with its comments, the new script as controller, and its paths adjusted to the new folder."""
    document: Any = parse(read_text(world.path))
    rebase_paths(document, world.path.parent, script.parent)
    document["robot"][0]["controller"] = script.name
    document["robot"][0].pop("params", None)
    if rules:
        task = document.setdefault("task", tomlkit.table())
        if isinstance(world.task, TaskTable):
            _as_settings(task, world.task)
            if "checkpoints" in task.get("settings", ()) and "at" not in document["robot"][0]:
                set_pose(document["robot"][0], world.robots[0].start)  # only the kind puts it on the first one
        set_value(task, "referee", rules.name)
    return dumps(document)


def _as_settings(task: Any, table: TaskTable) -> None:
    """Turns a [task] with a `kind` into one for a copy of that kind's referee."""
    for key in set(task) - {"time_limit", "goal"}:
        pop_value(task, key)
    set_value(task, "time_limit", table.time_limit)
    settings = tomlkit.inline_table()
    settings.update({key: value for key, value in msgspec.to_builtins(table.settings).items() if value != ()})
    set_value(task, "settings", settings)
