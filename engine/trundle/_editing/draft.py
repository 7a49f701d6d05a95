"""A world's edited text, with undo and redo."""

from pathlib import Path

import tomlkit

from trundle._editing.toml_values import rebase_paths
from trundle._files.bundled import is_bundled
from trundle._files.output import free_name
from trundle._files.text import read_text, write_like


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = self._saved = read_text(path)
        self.earlier: list[str] = []
        self.later: list[str] = []

    @property
    def is_changed(self) -> bool:
        return self.text != self._saved

    def change(self, text: str) -> None:
        if text != self.text:
            self.earlier.append(self.text)
            self.later.clear()
            self.text = text

    def undo(self) -> None:
        if self.earlier:
            self.later.append(self.text)
            self.text = self.earlier.pop()

    def redo(self) -> None:
        if self.later:
            self.earlier.append(self.text)
            self.text = self.later.pop()

    def adopt_file(self) -> None:
        """Loads the file if another program changed it. Undo brings back any unsaved changes."""
        if (text := read_text(self.path)) != self._saved:
            self.change(text)
            self._saved = text

    def save(self) -> Path:
        """Saves the text and returns the path. A bundled world is saved as a copy, which becomes the draft's file."""
        target = free_name(f"my-{self.path.stem}", ".toml") if is_bundled(self.path) else self.path
        self.text = self._saved = self.save_as(target)
        self.path = target
        return target

    def save_as(self, target: Path) -> str:
        text = self.text
        if target.parent != self.path.parent:
            rebase_paths(document := tomlkit.parse(text), self.path.parent, target.parent)
            text = tomlkit.dumps(document)
        write_like(self.path, target, text)
        return text
