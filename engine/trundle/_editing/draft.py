"""A world's edited text, with undo and redo. They also undo what was written into its scripts."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from trundle._core.errors import InputError
from trundle._editing.rewrite import Rewrite, rewrite
from trundle._editing.sections import dumps, parse
from trundle._editing.toml_values import rebase_paths
from trundle._files.bundled import is_bundled
from trundle._files.output import free_name
from trundle._files.text import read_text


class _Step(NamedTuple):
    text: str
    rewrites: Sequence[Rewrite] = ()  # that take the files there too


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = self.saved = read_text(path)
        self.earlier: list[_Step] = []
        self.later: list[_Step] = []
        self._displaced: list[str] = []  # unsaved changes that the file has replaced

    @property
    def is_changed(self) -> bool:
        return self.text != self.saved

    @property
    def unsaved(self) -> list[str]:
        """The texts that would be lost on closing."""
        return [text for text in dict.fromkeys([*self._displaced, self.text]) if text != self.saved]

    def change(self, text: str) -> None:
        if text != self.text:
            self._step(text, [], self.earlier)
            self.later.clear()

    def undo(self) -> list[Rewrite]:
        return self._travel(self.earlier, self.later)

    def redo(self) -> list[Rewrite]:
        return self._travel(self.later, self.earlier)

    def adopt_file(self) -> bool:
        """Loads the file if another program changed it, and says so. Undo brings back any unsaved changes."""
        if (text := read_text(self.path)) == self.saved:
            return False
        self._displaced = self.unsaved
        self.change(text)
        self.saved = text
        return True

    def save(self) -> Rewrite:
        """A bundled world is saved as a copy, which becomes the draft's file."""
        target = self.target
        (written,) = rewrite([self.saving(self.moved(self.text, target), target)])
        self._take([written])
        return written

    def write(self, text: str, changes: Sequence[Rewrite], check: Callable[[], object]) -> list[Rewrite]:
        """Changes the text and some files, as one step."""
        self._take(written := rewrite(changes, check))
        self._step(text, written, self.earlier)
        self.later.clear()
        return written

    def saving(self, text: str, target: Path) -> Rewrite:
        return Rewrite(self.path, self.moved(self.saved, target), text, target)

    @property
    def target(self) -> Path:
        return free_name(f"my-{self.path.stem}", ".toml") if is_bundled(self.path) else self.path

    def moved(self, text: str, target: Path) -> str:
        """One of its texts, as it must be written in another file's folder."""
        if target.parent.resolve() == self.path.parent.resolve():
            return text
        rebase_paths(document := parse(text), self.path.parent, target.parent)
        return dumps(document)

    def _travel(self, ahead: list[_Step], behind: list[_Step]) -> list[Rewrite]:
        if not ahead:
            return []
        step = ahead.pop()
        # If the world has been saved since, this is undone as any edit is: in the draft alone.
        changes = [each for each in step.rewrites if each.target != self.path or each.before == self.saved]
        try:
            self._take(written := rewrite(changes))
        except InputError:
            if typed_in := [each.target.name for each in changes if read_text(each.target) != each.before]:
                advice = "That step is left out, so that nothing that you typed is lost."
                raise InputError(f"{typed_in[0]} has been edited since its values were written. {advice}") from None
            ahead.append(step)  # it may work next time
            raise
        self._step(step.text, written, behind)
        return written

    def _step(self, text: str, written: Sequence[Rewrite], behind: list[_Step]) -> None:
        behind.append(_Step(self.text, [each.reversed for each in written]))
        self.text = text
        self._displaced = [each for each in self._displaced if each != text]

    def _take(self, written: Sequence[Rewrite]) -> None:
        for each in (each for each in written if each.source == self.path):
            for steps in (self.earlier, self.later):
                steps[:] = [step._replace(text=self.moved(step.text, each.target)) for step in steps]
            self.text = self.moved(self.text, each.target)
            self.path, self.saved = each.target, each.after
