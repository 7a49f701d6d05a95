"""The files of a live run: reloads the world when it is saved, edits it, and writes slider values back."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from trundle._core.errors import InputError, place_of
from trundle._editing.draft import Draft
from trundle._editing.write_back import write_back
from trundle._files.bundled import is_bundled
from trundle._files.output import free_name
from trundle._runs.setup import RunSetup
from trundle._window.live.live_run import LiveRun
from trundle._window.live.script_watcher import file_stamp

_POLL = 0.05


class Project:
    def __init__(self, run: LiveRun, on_restart: Callable[[], None]) -> None:
        self.draft = Draft(run.simulation.world.path)
        self.load_error = ""
        self.error_place: tuple[Path, int | None] = (self.draft.path, None)
        self.rescued: Path | None = None  # where unsaved changes were put on closing
        self._run = run
        self._on_restart = on_restart
        self._due = 0.0
        self._files = run.simulation.world.files  # a resumed run reads an archive, and knows of no files on disk
        self._loaded = self._seen = self._stamps()

    def restart(self, setup: RunSetup | None = None) -> bool:
        """Restarts from the files and the draft. If loading fails, sets `load_error` and returns False."""
        try:
            self.draft.adopt_file()
            self._start(setup or self._run.setup, self.draft.text)
        except InputError as error:
            self.load_error, self._loaded = str(error), self._stamps()
            file, line = place_of(error)
            self.error_place = (Path(file or self.draft.path), line)
        return not self.load_error

    def poll(self) -> None:
        """Reloads changed files once two polls agree, so that a half-written file is never loaded."""
        if time.monotonic() < self._due:
            return
        self._due, stamps = time.monotonic() + _POLL, self._stamps()
        if stamps == self._seen != self._loaded:
            unsaved = self.draft.text if self.draft.is_changed else None
            if self.restart():
                self._run.notify(f"Reloaded {self.draft.path.name}")
            if unsaved not in (None, self.draft.text):
                self._run.notify("The file has replaced your unsaved changes. Ctrl+Z brings them back.")
        self._seen = stamps

    def edit(self, text: str) -> None:
        """Restarts with a new text for the world. An invalid world is refused with a message."""
        try:
            self._start(self._run.setup, text)
        except InputError as error:
            self._run.notify(str(error).rpartition(f"{self.draft.path.name}:")[2].lstrip("0123456789: "))
        else:
            self.draft.change(text)

    def undo(self) -> None:
        self.draft.undo()
        self.restart()

    def redo(self) -> None:
        self.draft.redo()
        self.restart()

    def save(self) -> None:
        if copy := self.draft.back_up():
            self._run.notify(f"What your editor saved is kept in {copy.name}")
        path = self.draft.save()
        self._run.notify(f"Saved {path.name}")
        print(f"Saved {path}", flush=True)
        self.restart(replace(self._run.setup, world=str(path.absolute())))

    def write_values(self, robot: int) -> None:
        """Makes a script's sliders its defaults, or those of a copy if it is bundled. `robot` may be the referee."""
        if (script := self._run.simulation.scripts[robot]) is None:
            return
        is_copy = is_bundled(Path(script.source.file))
        written = write_back(script.declared.values(), script.params)
        if not written:
            self._run.notify("The script has these values already.")
            return
        self._run.notify(f"Wrote the values {'to a copy,' if is_copy else 'into'} {written[0].name}")
        print(f"Saved {written[0]}", flush=True)
        if is_copy and script is self._run.simulation.referee:
            self._run.notify(f"To use it, name {written[0].name} as the world's referee.")
        elif is_copy:
            simulation, setup = self._run.simulation, self._run.setup
            alike = [n for n in simulation.world.side_of(robot).robots if simulation.sources[n] == script.source]
            self.restart(replace(setup, chosen={**setup.chosen, **dict.fromkeys(alike, str(written[0]))}))
        elif overridden := self._run.simulation.package.params[robot].keys() & script.tuned.keys():
            self._run.notify(f"The world or --set still overrides {', '.join(sorted(overridden))}.")

    def close(self) -> None:
        """Writes unsaved changes to a new file, so that they are not lost."""
        if (text := self.draft.unsaved) is None:
            return
        try:
            self.draft.save_as(path := free_name(f"{self.draft.path.stem}-unsaved", ".toml"), text)
        except (InputError, OSError) as error:
            print(f"{error}\nYour changes to the world could not be saved. Here it is:\n")
            print(text, flush=True)
        else:
            self.rescued = path
            print(f"Your changes to the world were not saved, so they are kept in {path}", flush=True)

    def _start(self, setup: RunSetup, text: str) -> None:
        self._run.start(replace(setup, draft=text))
        self._files = self._run.simulation.world.files
        self.load_error, self._loaded = "", self._stamps()
        self._on_restart()

    def _stamps(self) -> list[tuple[int, int] | None]:
        return [file_stamp(path) for path in self._files]
