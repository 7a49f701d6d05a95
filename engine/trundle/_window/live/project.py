"""The files of a live run: reloads the world when it is saved, edits it, and writes slider values back."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from trundle._core.errors import InputError, place_of, printable
from trundle._editing.defaults import literal
from trundle._editing.draft import Draft
from trundle._editing.rescue import Rescue
from trundle._editing.rewrite import Rewrite
from trundle._runs.setup import RunSetup
from trundle._runs.write_back import WriteBack
from trundle._window.live.live_run import LiveRun
from trundle._window.live.script_watcher import file_stamp

_POLL = 0.05


class Project:
    def __init__(self, run: LiveRun, on_restart: Callable[[], None], rescue: Rescue | None = None) -> None:
        """With the `rescue` of an earlier visit to this world, it goes on with that draft."""
        self.rescue = rescue or Rescue(Draft(run.simulation.world.path))
        self.draft = self.rescue.draft
        self.load_error = ""
        self.error_place: tuple[Path, int | None] = (self.draft.path, None)
        self._run = run
        self._on_restart = on_restart
        self._due = 0.0
        self._running = self.draft.text
        self._files = run.simulation.world.files  # a resumed run reads an archive, and knows of no files on disk
        self._loaded = self._seen = self._stamps()
        if rescue is None and (left := Path(f"{self.draft.path.stem}-unsaved.toml")).is_file():
            run.notify(f"{left} holds changes that were never saved. Open it from the gallery, or delete it.")

    def restart(self, setup: RunSetup | None = None) -> bool:
        """Restarts from the files and the draft. If loading fails, sets `load_error` and returns False."""
        try:
            self._adopt_file()
            self._start(setup or self._run.setup, self.draft.text)
        except InputError as error:
            self.load_error, self._loaded = str(error), self._stamps()
            file, line = place_of(error)
            self.error_place = (Path(file or self.draft.path), line)
        self._keep_unsaved()
        return not self.load_error

    def poll(self) -> None:
        """Reloads changed files once two polls agree, so that a half-written file is never loaded."""
        if time.monotonic() < self._due:
            return
        self._due, stamps = time.monotonic() + _POLL, self._stamps()
        if stamps == self._seen != self._loaded and self.restart():
            self._run.notify(f"Reloaded {self.draft.path.name}")
        self._seen = stamps

    def edit(self, text: str) -> None:
        """Restarts with a new text for the world. An invalid world is refused with a message."""
        try:
            self._check_current()
            self._start(self._run.setup, text)
        except InputError as error:
            self._run.notify(str(error).rpartition(f"{self.draft.path.name}:")[2].lstrip("0123456789: "))
        else:
            self.draft.change(text)
            self._keep_unsaved()

    def undo(self) -> None:
        self._travel(self.draft.undo, "Undid the change to")

    def redo(self) -> None:
        self._travel(self.draft.redo, "Changed")

    def save(self) -> None:
        self._check_current()
        written = self.draft.save()
        self._tell("Saved", [written])
        if written.target != written.source and (script := self._run.setup.chosen.get(0, self._run.setup.controller)):
            self._run.notify(f"It names the bundled controller. To change that, put {Path(script).name} in its text.")
        self.restart(replace(self._run.setup, world=str(written.target.absolute())))

    def write_values(self, robot: int) -> None:
        """Writes a script's sliders where their values came from. `robot` may be the referee."""
        if (script := self._run.simulation.scripts[robot]) is None:
            return
        self._check_current()
        setup, text = self._run.setup, self.draft.text
        back = WriteBack(setup, self.draft, robot)
        # What has just been typed in the file comes first, as it will when the script reloads.
        values = {
            name: script.params[name]
            for name, param in back.script.declared.items()
            if (name in script.tuned and script.tuned[name][0] == param.default)
            or (name in script.params and name not in script.tuned and back.script.params[name] != back.in_files[name])
        }
        changes = [(name, back.in_files[name], value) for name, value in values.items() if value != back.in_files[name]]
        if not changes:
            self._run.notify("The files have these values already.")
            return
        written = back.write(values, {}, {})
        words = ", ".join(f"{name} from {literal(old)} to {literal(new)}" for name, old, new in changes)
        others = back.others_changed_by(values)
        also = [f"It changes {', '.join(others[:3])} too, which runs the same script."] if others else []
        self._tell("Saved", written.files, f"Changed {words}. Ctrl+Z undoes it.", *also)
        if text != self.draft.text != self.draft.saved and all(f.target != self.draft.path for f in written.files):
            self._run.notify(f"That is with your other changes to {self.draft.path.name}. Ctrl+S saves them.")
        if written.setup != replace(setup, draft=text) or self.draft.text != text:
            for each in (each for each in self._run.simulation.scripts if each and each.source == script.source):
                each.tuned = {name: move for name, move in each.tuned.items() if values.get(name) != move[1]}
            self.restart(written.setup)

    def _check_current(self) -> None:
        """A change must start from the text that is in the file, and not from an older one that is still on show."""
        if self.draft.path.exists() and self._adopt_file():
            self.restart()
            raise InputError(f"{self.draft.path.name} has just been saved by another program, so this was not done.")
        if self._running != self.draft.text:
            advice = "Mend it and save it. Or Ctrl+Z goes back to the text before."
            raise InputError(f"{self.draft.path.name} does not load, so this was not done. {advice}")

    def _adopt_file(self) -> bool:
        unsaved = self.draft.text if self.draft.is_changed else None
        is_new = self.draft.adopt_file()
        if unsaved not in (None, self.draft.text):
            self._run.notify("The file takes the place of your unsaved changes. Ctrl+Z brings them back.")
        return is_new

    def _travel(self, step: Callable[[], list[Rewrite]], verb: str) -> None:
        text = self.draft.text
        self._tell(verb, step())
        if self.draft.text != text:  # a script reloads by itself
            self.restart()

    def _tell(self, verb: str, files: Sequence[Rewrite], *more: str) -> None:
        for file in files:
            print(printable(f"{verb} {file}"), flush=True)
        lines = [f"{verb} {', '.join(file.target.name for file in files)}"] if files else []
        if backups := [file.backup.name for file in files if file.backup]:
            lines.append(f"The earlier text is in {', '.join(backups)}")
        if message := "\n".join([*lines, *more]):
            self._run.notify(message)

    def _keep_unsaved(self) -> None:
        try:
            self.rescue.update()
        except InputError as error:
            self._run.notify(f"Your changes have no safety copy, so save them soon. {error}")

    def _start(self, setup: RunSetup, text: str) -> None:
        self._run.start(replace(setup, draft=text))
        self._running, self._files = text, self._run.simulation.world.files
        self.load_error, self._loaded = "", self._stamps()
        self._on_restart()

    def _stamps(self) -> list[tuple[int, int] | None]:
        return [file_stamp(path) for path in self._files]
