"""Choosing a robot's controller, starting one's own, and opening it in an editor."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path

from trundle._editing.starters import starter_for
from trundle._editing.toml_values import path_from
from trundle._files.bundled import is_bundled, is_lesson
from trundle._files.editor import open_in_editor
from trundle._files.output import free_name, write_file
from trundle._runs.controllers import summary_of
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._runs.suitability import bundled_scripts_for, scripts_in
from trundle._window.lessons import script_stem
from trundle._window.live.live_run import LiveRun
from trundle._window.live.project import Project
from trundle._window.widgets.menu import Item

# These ask the disk, and are needed in every picture.
_is_bundled, _is_starter = lru_cache(maxsize=16)(is_bundled), lru_cache(maxsize=16)(is_lesson)


class Authoring:
    def __init__(self, run: LiveRun, project: Project, setup: Callable[[], RunSetup]) -> None:
        """`setup` gives the one that a choice is added to."""
        self._run, self._project, self._setup = run, project, setup

    def script_of(self, robot: int) -> Path | None:
        return Path(source.file) if (source := self._run.simulation.sources[robot]) else None

    def is_at_a_starter(self, robot: int) -> bool:
        """Whether a lesson's own script drives it, which is copied before it is edited."""
        script, setup = self.script_of(robot), self._run.setup
        if script is None or _is_bundled(script):
            return script is not None and _is_starter(script)
        is_handed_out = robot == 0 and setup.controller is None and robot not in setup.chosen
        return is_handed_out and bool(self._run.simulation.world.player_hints) and not script.name.startswith("my_")

    def can_edit(self, robot: int) -> bool:
        return (script := self.script_of(robot)) is not None and (_is_starter(script) or not _is_bundled(script))

    def edit(self, robot: int, file: str | None, line: int | None) -> None:
        """Opens its script, or one of that script's files."""
        if self.is_at_a_starter(robot):
            self._write_starter(robot, line)
        elif path := Path(file) if file else self.script_of(robot):
            self.open(path, line)

    def ways_to_write(self, robot: int) -> list[Item]:
        script = self.script_of(robot)
        items = [Item("A starter for this world", partial(self._write_starter, robot), "about 30 lines")]
        if self.is_at_a_starter(robot) or is_lesson(self._run.simulation.world.path):
            items = [Item("The lesson's starter", partial(self._write_starter, robot), "as a script of your own")]
        if not self.is_at_a_starter(robot) and (source := self._run.simulation.sources[robot]):
            copy = partial(self._write_copy, robot, Path(source.file), source.text)
            items.append(Item(f"A copy of {Path(source.file).name}", copy, f"{len(source.text.splitlines())} lines"))
        if script and not is_bundled(script) and script.exists():
            items[:0] = [Item(f"Open {script.name}", partial(self.open, script)), Item("Or start another")]
        return items

    def choices(self, robot: int, drive: Callable[[], None]) -> list[Item]:
        simulation, using = self._run.simulation, self.script_of(robot)
        world_folder = [] if is_bundled(simulation.world.path) else [simulation.world.path.parent]
        own = [path for path in scripts_in([Path(), *world_folder]) if not is_bundled(path)]
        if using and not is_bundled(using) and using.exists() and using.resolve() not in own:
            own.insert(0, using.resolve())
        items = [Item("The keyboard", drive, "or a gamepad", using is None)]
        for heading, paths in (("Your own", own), ("Bundled", bundled_scripts_for(simulation.agents[robot]))):
            items += [Item(heading)] * bool(paths)
            for path in paths:
                is_used = using is not None and using.resolve() == path.resolve()
                note = summary_of(path) if is_bundled(path) else _shown_folder(path)
                items.append(Item(path.name, partial(self.choose, robot, str(path)), note, is_used))
        return items

    def choose(self, robot: int, script: str) -> None:
        """Starts the run again with another controller for a robot. A script takes the others of its `count` too."""
        simulation = self._run.simulation
        scripts = dict.fromkeys([robot] if script == KEYBOARD else simulation.world.copies_of(robot), script)
        if self._project.restart(self._setup().choosing(scripts, simulation.sources)):
            self._run.paused = False

    def open(self, path: Path, line: int | None = None) -> None:
        if is_bundled(path):
            self._run.notify(f"{path.name} comes with Trundle. To change it, make a copy with Write.")
        elif not path.exists():
            self._run.notify(f"{path.name} is no longer in {path.absolute().parent}. Choose another controller.")
        elif open_in_editor(path, line):
            self._run.notify(f"Opening {path.name} in your editor. It is in {path.absolute().parent}")
        else:
            self._run.notify(f"Open {path.name} in a text editor. It is in {path.absolute().parent}")

    def open_trouble(self) -> None:
        """Opens the file of the error that is showing."""
        faults = [script.fault for script in self._run.simulation.scripts if script and script.fault]
        if self._project.load_error:
            self.open(*self._project.error_place)
        elif fault := min(faults, key=lambda fault: not fault.halted, default=None):
            self.open(Path(fault.file), fault.line)

    def _write_starter(self, robot: int, line: int | None = None) -> None:
        world = self._run.simulation.world
        source, stem = self._run.simulation.sources[robot], script_stem(world.path)
        if source and self.is_at_a_starter(robot) and not is_bundled(file := Path(source.file)):
            folder = file.parent if source.helpers else Path()  # where the files that it imports are
            self._adopt(robot, free_name(stem, file.suffix, folder, joint="_"), source.text, line)
            return
        path = free_name(stem, ".py", joint="_")
        named = world.path.stem if is_bundled(world.path) else world.path.name
        opens = named if is_bundled(world.path) else path_from(Path(), world.path)
        self._adopt(robot, path, starter_for(world, robot, f"{named} -c {path.name}", opens), line)

    def _write_copy(self, robot: int, script: Path, text: str) -> None:
        folder = Path() if is_bundled(script) else script.parent  # where the files that it imports are
        path = free_name("my_" + script.stem.removeprefix("my_"), script.suffix, folder, joint="_")
        self._adopt(robot, path, text)

    def _adopt(self, robot: int, path: Path, text: str, line: int | None = None) -> None:
        path = write_file(path, text).absolute()
        print(f"Made {path}", flush=True)
        self.choose(robot, str(path))
        self.open(path, line)


def _shown_folder(path: Path) -> str:
    return "" if path.parent == Path().resolve() else f"in {path.parent.name}"
