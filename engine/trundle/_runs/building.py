"""Lays out a world by its referee's `build`, before any body exists."""

import dataclasses
import re
from pathlib import PurePath

from trundle._core.errors import InputError, place_of
from trundle._core.frame import Fault
from trundle._core.inputs import ScriptSource
from trundle._files.archive import ArchiveReader, files_through
from trundle._files.bundled import locate
from trundle._formats.world import World
from trundle._loading.built import BuiltDocument
from trundle._loading.world import read_world
from trundle._runs.package import PackedRun
from trundle._scripts.connection import BaseConnection
from trundle._scripts.controller import Options
from trundle._scripts.faults import fault_at
from trundle._scripts.game import Game
from trundle._scripts.layout import line_of_build
from trundle._scripts.referee import Built, Referee


def build(package: PackedRun, world: World, source: ScriptSource, options: Options) -> tuple[World, Built]:
    """A copy of the referee does it, in a dry run. If that fails, the world stays as its file has it."""
    if (line := line_of_build(source)) is None:
        return world, Built(world, [])
    connection = BaseConnection(index=len(world.robots), events=[], dt=1.0, time_limit=package.time_limit)
    builder = Referee(source, Game._blank(connection), options._replace(is_dry=True), Built(world, None))
    builder.close(discard=True)
    if builder.additions is None:
        return world, Built(world, None)  # the referee itself will meet the same error, and report it
    try:
        with files_through(ArchiveReader(package.files)):
            built = read_world(BuiltDocument(locate("worlds", package.world), builder.additions), world.seed)
    except InputError as error:
        return world, Built(world, None, _fault_of(error, source, line))
    scripts = {part.file for part in (source, *source.helpers.values())}
    notes = [note for note in built.hints if any(note.startswith(f"{file}:") for file in scripts)]
    robots = (dataclasses.replace(old, start=new.start) for old, new in zip(world.robots, built.robots, strict=True))
    built = dataclasses.replace(
        built, path=world.path, files=world.files, referee=world.referee, robots=tuple(robots), hints=world.hints
    )
    return built, Built(world, builder.additions, notes=notes)


def _fault_of(error: InputError, source: ScriptSource, line_of_hook: int) -> Fault:
    file, line = place_of(error)
    place = f"{file}:{line}: " if line else f"{file}: "
    message = str(error).removeprefix(place)
    for part in (source, *source.helpers.values()):
        if line and PurePath(part.file) == PurePath(file or ""):
            return fault_at([(part.file, line, "")], message, source)
    for part in (source, *source.helpers.values()):
        if added := re.search(rf"from line (\d+) of {re.escape(PurePath(part.file).name)}", message):
            return fault_at([(part.file, int(added[1]), "")], message.replace(added[0], "that this line adds"), source)
    where = f"{PurePath(file).name}{f':{line}' if line else ''}: " if file else ""
    return fault_at([(source.file, line_of_hook, "")], f"with what build() adds, {where}{message}", source)
