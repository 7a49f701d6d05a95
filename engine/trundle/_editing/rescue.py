"""Keeps a draft's unsaved texts in files, from the moment of each edit. So no way of ending Trundle can lose them."""

from contextlib import suppress
from pathlib import Path

from trundle._core.errors import InputError
from trundle._editing.draft import Draft
from trundle._files.output import free_name, write_file
from trundle._files.text import encoded_like


class Rescue:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._files: dict[str, tuple[Path, bytes]] = {}  # for each text

    @property
    def paths(self) -> list[Path]:
        return [path for path, _ in self._files.values()]

    def update(self) -> None:
        """Raises InputError if a text cannot be written."""
        unsaved = self.draft.unsaved
        # A file that someone has changed is theirs now.
        self._files = {text: file for text, file in self._files.items() if _holds(*file)}
        stale = [text for text in self._files if text not in unsaved]
        for text in (text for text in unsaved if text not in self._files):
            path = self._files[stale[-1]][0] if stale else free_name(f"{self.draft.path.stem}-unsaved", ".toml")
            written = text
            with suppress(ValueError, LookupError):  # it may have a typo, or name a file that has gone
                written = self.draft.moved(text, path)
            write_file(path, content := encoded_like(self.draft.path, written), may_divert=False)
            self._files[text] = (path, content)
            if stale:
                del self._files[stale.pop()]
        for text in stale:
            with suppress(OSError):
                self._files.pop(text)[0].unlink()

    def close(self) -> None:
        try:
            self.update()
        except InputError as error:
            for text in (text for text in self.draft.unsaved if text not in self._files):
                print(f"{error}\nYour changes to the world could not be saved. Here it is:\n\n{text}", flush=True)
        for path in self.paths:
            print(f"Your changes to the world were not saved, so they are kept in {path}", flush=True)


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
