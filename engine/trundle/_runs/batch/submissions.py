"""A class's work as it arrives, in folders and zips, turned into one submission for each student."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from trundle._arduino.files import is_sketch, main_tab
from trundle._core import limits
from trundle._core.errors import InputError, printable
from trundle._files.paths import files_under, is_hidden, is_installed
from trundle._files.zips import Allowance, is_zip, unpack
from trundle._runs.batch.main_script import ALMOST, MAIN, NO_SCRIPT, choose, imported_by, named
from trundle._runs.controllers import is_controller, role_in

# As Moodle names each student's folder, or each of their files.
_FROM_PLATFORM = re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_(?P<kind>[a-z]+)_?(?P<file>.*)", re.DOTALL)
_HANDED_IN = re.compile(r"\.(pdf|docx?|odt|pages|rtf|rar|7z|tar|tgz|gz)$", re.IGNORECASE)  # work, though no script


@dataclass(frozen=True)
class Submission:
    name: str
    controller: str  # its script, or failing that itself, by a path that goes through any zips
    file: str = ""  # the script on disk
    folders: tuple[str, ...] = ()  # where its data files are; none for a script that was named by itself
    id: str = ""  # the learning platform's
    remark: str = ""  # on the choice of its script; with no `file`, why there is none

    def from_inside(self, text: str) -> str:
        """With its files named as its writer knows them, which is the same wherever the class was put."""
        if not self.file:
            return text.removeprefix(f"{printable(self.controller)}: ").replace(os.path.join(self.controller, ""), "")
        is_folder = is_sketch(self.file) and not is_sketch(self.controller)
        folder = os.path.join(self.controller, "") if is_folder else self.controller.removesuffix(Path(self.file).name)
        return text.replace(folder, "") if folder and folder != self.controller else text


class Inbox:
    """Zips stay unpacked until it is closed."""

    def __init__(self, main: str | None = None, left_out: Collection[Path] = ()) -> None:
        self._main, self._left_out = main or MAIN, {path.resolve() for path in left_out}
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._unpacked_from: dict[str, str] = {}  # by the number of each folder in the scratch folder
        self._unpacked_bytes = 0

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def submissions_in(self, entry: str) -> list[Submission]:
        """`entry` is what follows -c."""
        path = Path(entry)
        if is_zip(path):
            allowance = Allowance(limits.ZIP_BYTES, limits.ZIP_FILES)
            return self._class_in(self._without_wrapper(self._unpack(path, allowance), path.stem))
        if os.path.isdir(entry):
            return [replace(s, controller=entry) if s.controller == str(path) else s for s in self._class_in(path)]
        return [] if path.name.startswith("._") else [Submission(_name_of(path), entry, entry)]

    def shown(self, text: str) -> str:
        """With each unpacked file named by its place in its zip, so that it is the same from one day to the next."""
        if self._scratch is None:
            return text
        pattern = re.escape(os.path.join(self._scratch.name, "")) + r"(\d+)" + f"({re.escape(os.sep)}?)"

        def origin(match: re.Match[str]) -> str:
            before = self._unpacked_from[match[1]]
            return before if match[2] else before.removesuffix(os.sep)

        return re.sub(pattern, origin, text)

    def _class_in(self, folder: Path) -> list[Submission]:
        entries = [entry for entry in _entries_of(folder) if entry.resolve() not in self._left_out]
        if _is_one_sketch(folder, entries):
            return [Submission(_name_of(folder.resolve()), self.shown(str(folder)), str(folder))]
        loose = [entry for entry in entries if is_controller(entry) and not entry.is_dir()]
        folders = [entry for entry in entries if entry.is_dir()]
        helpers = imported_by([entry for entry in loose if not is_sketch(entry)]) if folders else set()
        names = {_name_of(entry).casefold() for entry in entries if entry in loose or entry in folders or is_zip(entry)}
        by_student: dict[tuple[str, str], list[Path]] = {}
        found: list[Submission] = []
        for entry in entries:
            if match := _FROM_PLATFORM.fullmatch(entry.name):
                by_student.setdefault((match["name"], match["id"]), []).append(entry)
            elif entry in folders and _is_shared_code(entry, helpers):
                continue
            elif entry in folders or is_zip(entry):
                found += self._inside(entry, _name_of(entry))
            elif entry in loose or (_is_handed_in(entry) and _name_of(entry).casefold() not in names):
                found.append(self._running(entry, folder, _name_of(entry), is_loose=True))
        for (name, number), parts in by_student.items():
            found += (replace(each, id=number) for each in self._from_platform(parts, _composed(name)))
        return sorted(found, key=lambda submission: Path(submission.controller))

    def _from_platform(self, parts: list[Path], name: str) -> list[Submission]:
        """A student's text and comments come beside their files, which may each be loose."""
        matches = {part: match for part in parts if (match := _FROM_PLATFORM.fullmatch(part.name))}
        parts = [part for part in parts if matches[part]["kind"] == "file"] or parts[:1]
        if len(parts) == 1 and (parts[0].is_dir() or is_zip(parts[0])):
            return self._inside(parts[0], name)
        folder = self._new_folder(str(parts[0]).removesuffix(matches[parts[0]]["file"]))
        try:
            for part in parts:
                target = folder / (matches[part]["file"] or part.name)
                shutil.copytree(part, target) if part.is_dir() else shutil.copyfile(part, target)
        except OSError as error:
            return [Submission(name, self.shown(str(parts[0])), remark=f"it cannot be read: {error.strerror}.")]
        return self._inside(folder, name)

    def _inside(self, entry: Path, name: str) -> list[Submission]:
        allowance, shown = Allowance(limits.SUBMISSION_BYTES, limits.SUBMISSION_FILES), self.shown(str(entry))
        try:
            found = self._search(entry, name, allowance, limits.ZIP_DEPTH)
        except InputError as error:
            remark = self.shown(str(error)).removeprefix(f"{shown}: ").removeprefix(shown + os.sep)
            found = [Submission(name, shown, remark=remark)]
        except OSError as error:
            found = [Submission(name, shown, remark=f"it cannot be read: {error.strerror}. Check its permissions.")]
        if self._unpacked_bytes > limits.UNPACKED_BYTES:
            limit = limits.UNPACKED_BYTES // 10**9
            raise InputError(f"takes the class's zips over the limit of {limit} GB. Mark the class in parts.", shown)
        return [each if each.file else replace(each, controller=shown) for each in found]

    def _search(self, entry: Path, name: str, allowance: Allowance, depth: int) -> list[Submission]:
        if is_zip(entry):
            if not depth:
                raise InputError(f"this is over the limit of {limits.ZIP_DEPTH} zips within zips. Zip it once.", entry)
            entry, depth = self._unpack(entry, allowance), depth - 1
        files = list(files_under(entry))
        choice, inner = choose(entry, files, self._main), []
        if not named(choice.files, self._main):
            inner = [each for file in filter(is_zip, files) for each in self._search(file, name, allowance, depth)]
        if len(choice.files) == 1:
            only = self._running(choice.files[0], entry, name)
            own = [replace(only, remark=only.remark or choice.remark)]
        else:
            own = [Submission(name, "", remark=choice.remark)] if choice.files or not inner else []
        # A folder that is a sketch, and has a Python controller too, is marked as both.
        pair = {*choice.files, tab} if (tab := main_tab(entry)) and self._main == MAIN else set()
        if len(pair) == 2 and not inner and all(role_in(file) == "controller" for file in pair):
            return [self._running(file, entry, name) for file in sorted(pair)]
        return [_one_of([*own, *inner], self._main)]

    def _running(self, file: Path, top: Path, name: str, *, is_loose: bool = False) -> Submission:
        if not is_controller(file):
            shown = self.shown(str(file))
            if file.suffix.lower() == ".ipynb":
                return Submission(name, shown, remark=f"{file.name} is a notebook. Copy its code into {self._main}.")
            advice = "Save it as plain text, with a name that ends in .py." if ALMOST.search(file.name) else ""
            return Submission(name, shown, remark=f"{file.name} is not a script. {advice or f'Hand in {self._main}.'}")
        is_whole_folder = not is_loose and is_sketch(file) and main_tab(file.parent) == file
        folders = tuple(dict.fromkeys(os.path.abspath(folder) for folder in (file.parent, top)))
        return Submission(name, self.shown(str(file.parent if is_whole_folder else file)), str(file), folders)

    def _without_wrapper(self, folder: Path, stem: str) -> Path:
        """A zip of a class's folder holds that one folder. But its one folder may also be its one student's."""
        entries = _entries_of(folder)
        if len(entries) != 1 or not entries[0].is_dir() or _FROM_PLATFORM.fullmatch(entries[0].name):
            return folder
        inside = _entries_of(entries[0])
        works = [each for each in inside if each.is_dir() or is_zip(each) or role_in(each) == "controller"]
        has_main = bool(named([entry for entry in inside if entry.is_file()], self._main))
        is_class = entries[0].name.casefold() == stem.casefold() or (len(works) > 1 and not has_main)
        return entries[0] if is_class else folder

    def _unpack(self, path: Path, allowance: Allowance) -> Path:
        folder, before = self._new_folder(str(path) + os.sep), allowance.bytes
        unpack(path, folder, allowance)
        self._unpacked_bytes += allowance.bytes - before
        return folder

    def _new_folder(self, origin: str) -> Path:
        """`origin` goes before the name of each file in it, wherever one is shown."""
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="trundle-", ignore_cleanup_errors=True)
        number = str(len(self._unpacked_from))
        self._unpacked_from[number] = self.shown(origin)
        (folder := Path(self._scratch.name, number)).mkdir()
        return folder


def _one_of(found: list[Submission], main: str) -> Submission:
    """Of what a folder offers and what each zip in it does."""
    runnable = [each for each in found if each.file]
    runnable = [each for each in runnable if named([Path(each.file)], main)] or runnable
    if len(runnable) == 1 and (named([Path(runnable[0].file)], main) or not any(_is_unclear(each) for each in found)):
        return runnable[0]
    if not runnable:
        return found[0]
    places = ", ".join(os.sep.join(Path(each.controller).parts[-2:]) for each in runnable)
    return Submission(found[0].name, "", remark=f"there are several scripts, such as {places}. Keep only one {main}.")


def _is_handed_in(file: Path) -> bool:
    return bool(ALMOST.search(file.name) or _HANDED_IN.search(file.name))


def _is_unclear(submission: Submission) -> bool:
    return not submission.file and not submission.remark.startswith(NO_SCRIPT)


def _entries_of(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not is_hidden(entry))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check its permissions.", folder) from None


def _is_one_sketch(folder: Path, entries: list[Path]) -> bool:
    if (tab := main_tab(folder)) is None:
        return False
    others = (entry for entry in entries if is_controller(entry) or is_zip(entry) or main_tab(entry))
    has_students = any(file.suffix.lower() == ".py" for file in files_under(folder))
    return tab.stem.lower() == folder.resolve().name.lower() or (all(map(is_sketch, others)) and not has_students)


def _is_shared_code(folder: Path, helpers: set[Path]) -> bool:
    """Whether it is a library that loose scripts and sketches use, and no student's folder."""
    if is_installed(folder) or folder.name == "libraries":
        return True
    return any(folder in helper.parents for helper in helpers) and not any(_controllers_under(folder))


def _controllers_under(folder: Path) -> Iterator[Path]:
    return (file for file in files_under(folder) if is_controller(file) and role_in(file) == "controller")


def _name_of(path: Path) -> str:
    return _composed(
        path.name if path.is_dir() else ALMOST.sub("", path.name) if ALMOST.search(path.name) else path.stem
    )


def _composed(name: str) -> str:
    """macOS writes an é as two characters."""
    return unicodedata.normalize("NFC", name)
