"""The one way in which Trundle changes a file of the user's."""

import difflib
import glob
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from trundle._core.errors import InputError
from trundle._files.output import free_name, write_file
from trundle._files.text import encoded_like, read_bytes, read_text

_MOST_LINES = 24
_ours: dict[Path, bytes] = {}  # what was last written to each file. It holds nothing that a person typed since.


class Rewrite(NamedTuple):
    source: Path
    before: str  # as it was read from there
    after: str
    target: Path  # the source, or a file that is made from it
    backup: Path | None = None  # once it is written: where the target's earlier content is

    @property
    def reversed(self) -> "Rewrite":
        return Rewrite(self.target, self.after, self.before, self.target)

    @property
    def headline(self) -> str:
        copy = f", a copy of {self.source.name}" if self.target != self.source else ""
        return f"{self.target}{copy}." + (f" Its earlier text is in {self.backup}." if self.backup else "")

    def __str__(self) -> str:
        lines = list(_changed_lines(self.before.split("\n"), self.after.split("\n")))
        more = [f"and {len(lines) - _MOST_LINES} more lines"] if len(lines) > _MOST_LINES else []
        return "\n  ".join([self.headline, *lines[:_MOST_LINES], *more])


def rewrite(changes: Sequence[Rewrite], check: Callable[[], object] = lambda: None) -> list[Rewrite]:
    """Makes all of the changes, or raises InputError and makes none.

    `check` may raise too. It is called when the new files exist, since the others may name them, and no old one has
    changed.
    """
    with ExitStack() as undo:
        new = [change for change in changes if not os.path.exists(change.target)]
        for change in new:
            _write(change.target, encoded_like(change.source, change.after))
            undo.callback(change.target.unlink, missing_ok=True)
        check()
        done = [change if change in new else _replace(change, undo) for change in changes]
        undo.pop_all()
    return done


def _replace(change: Rewrite, undo: ExitStack) -> Rewrite:
    target, earlier = change.target, read_bytes(change.target)
    if target == change.source and read_text(target) != change.before:
        raise InputError("has changed since Trundle read it, so nothing was written.", target)
    if (content := encoded_like(change.source, change.after)) == earlier:
        return change
    backup = None if _ours.get(target.resolve()) == earlier else _backup(target, earlier, undo)
    _write(target, content)
    undo.callback(_write, target, earlier, is_ours=backup is None)
    return change._replace(backup=backup)


def _backup(path: Path, content: bytes, undo: ExitStack) -> Path:
    for copy in sorted(path.parent.glob(f"{glob.escape(path.name)}*.bak")):
        if copy.is_file() and copy.stat().st_size == len(content) and read_bytes(copy) == content:
            return copy
    try:
        copy = write_file(free_name(path.name, ".bak", path.parent), content)
    except InputError as error:
        raise InputError(f"is left as it was, because it cannot be copied first.\n{error}", path) from None
    undo.callback(lambda: copy.unlink() if read_bytes(path) == content else None)
    return copy


def _write(path: Path, content: bytes, is_ours: bool = True) -> None:
    write_file(path, content, may_divert=False)
    _ours[path.resolve()] = content if is_ours else b""


def _changed_lines(before: list[str], after: list[str]) -> Iterator[str]:
    for kind, start, end, new_start, new_end in difflib.SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            yield from (f"line {n + 1:<3} was  {before[n]:.200}" for n in range(start, end) if before[n])
            yield from (f"line {n + 1:<3} now  {after[n]:.200}" for n in range(new_start, new_end) if after[n])
