"""A class's work as it arrives, in folders and zips, turned into one submission for each student."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from trundle._arduino.files import is_sketch, main_tab
from trundle._core import limits
from trundle._core.errors import InputError, printable
from trundle._files.output import is_full
from trundle._files.paths import files_under, is_hidden, is_installed
from trundle._files.zips import Allowance, is_zip, unpack
from trundle._runs.batch.main_script import ALMOST, MAIN, NO_SCRIPT, choose, imported_by, listed, lookalikes, named
from trundle._runs.batch.platforms import Part, parts_in
from trundle._runs.controllers import is_controller, role_in

_HANDED_IN = re.compile(r"\.(pdf|docx?|odt|pages|rtf|rar|7z|tar|tgz|gz)$", re.IGNORECASE)  # work, though no script


@dataclass(frozen=True)
class Submission:
    name: str
    controller: str  # its script, or failing that itself, by a path that goes through any zips
    file: str = ""  # the script on disk
    folders: tuple[str, ...] = ()  # where its data files are; none for a script that was named by itself
    id: str = ""  # the learning platform's
    remark: str = ""  # on the choice of its script; with no `file`, why there is none
    origin: str = ""  # what tells it from another submission of this name, if there is one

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
        self.notes: list[str] = []  # for the one who marks

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def submissions_in(self, entries: list[str]) -> list[Submission]:
        """`entries` are what follows each -c."""
        found: dict[str, Submission] = {}
        for entry in entries:
            for each in self._submissions_in(entry):
                if each.name.casefold() == Path(self._main).stem.casefold() and entries[1:] and each.file:
                    each = replace(each, name=_name_of(Path(each.file).resolve().parent))  # -c ada -c bo
                origin = os.path.join(entry, each.origin) if each.origin else entry
                found[each.controller] = replace(each, origin=origin if entries[1:] else each.origin)
        names = Counter((each.name.casefold(), each.id) for each in found.values())
        return [
            each if names[each.name.casefold(), each.id] > 1 else replace(each, origin="") for each in found.values()
        ]

    def _submissions_in(self, entry: str) -> list[Submission]:
        path = Path(entry)
        if is_zip(path):
            allowance = Allowance(limits.ZIP_BYTES, limits.ZIP_FILES)
            folder = self._without_wrapper(self._unpack(path, allowance), path.stem)
            return self._inside(folder, _name_of(path)) if self._is_one_program(folder) else self._class_in(folder)
        if os.path.isdir(entry):
            found = self._class_in(self._without_wrapper(path))
            return [replace(each, controller=entry) if each.controller == str(path) else each for each in found]
        return [] if path.name.startswith("._") else [Submission(_name_of(path), entry, entry)]

    def _is_one_program(self, folder: Path) -> bool:
        """Whether a zip holds just a main file and what that imports, as one student's late work does."""
        mains = named([entry for entry in _entries_of(folder) if entry.is_file()], self._main)
        works = {file for file in files_under(folder) if is_controller(file) or is_zip(file) or _is_handed_in(file)}
        return len(mains) == 1 and not is_sketch(mains[0]) and works <= {*mains, *imported_by(mains)}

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
        by_student: dict[tuple[str, str], list[Part]] = {}
        found, passed_over, parts = list[Submission](), list[Path](), parts_in(entries)
        for entry in entries:
            if part := parts.get(entry):
                by_student.setdefault((part.name, part.id), []).append(part)
            elif entry in folders and (_is_shared_code(entry, helpers) or _is_feedback(entry)):
                passed_over.append(entry)
            elif entry in folders or is_zip(entry):
                found += (replace(each, origin=entry.name) for each in self._inside(entry, _name_of(entry)))
            elif entry in loose or (_is_handed_in(entry) and _name_of(entry).casefold() not in names):
                only = self._running(entry, folder, _name_of(entry), is_loose=True)
                found.append(replace(only, origin=entry.name, remark=only.remark or _borrowing(entry, loose)))
            else:
                passed_over.append(entry)
        if passed_over:
            self.notes.append(f"not taken for submissions: {listed(folder, passed_over)}")
        for (name, number), own in by_student.items():
            found += (replace(each, id=number) for each in self._from_platform(own, _composed(name)))
        return sorted(found, key=lambda submission: Path(submission.controller))

    def _from_platform(self, parts: list[Part], name: str) -> list[Submission]:
        """A student's text and comments come beside their files, which may each be loose."""
        parts = [part for part in parts if not part.is_text] or parts[:1]
        if len(attempts := {part.attempt for part in parts}) > 1:
            remark = f"there are {len(attempts)} attempts. The last, of {max(attempts)}, was marked."
            found = self._from_platform([part for part in parts if part.attempt == max(attempts)], name)
            return [replace(each, remark=f"{each.remark} {remark}".lstrip()) for each in found]
        first = parts[0].path
        if len(parts) == 1 and (first.is_dir() or is_zip(first)):
            return self._inside(first, name)
        folder = self._new_folder(str(first.with_name(first.name.removesuffix(parts[0].file) or first.name)))
        try:
            for part in parts:
                for file in files_under(part.path) if part.path.is_dir() else [part.path]:
                    copy = folder / (part.file or part.path.name) / file.relative_to(part.path)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)
        except OSError as error:
            return [Submission(name, self.shown(str(first)), remark=_unreadable(error))]
        return self._inside(folder, name)

    def _inside(self, entry: Path, name: str) -> list[Submission]:
        allowance, shown = Allowance(limits.SUBMISSION_BYTES, limits.SUBMISSION_FILES), self.shown(str(entry))
        try:
            found = self._search(entry, name, allowance, limits.ZIP_DEPTH)
        except InputError as error:
            remark = self.shown(str(error)).removeprefix(f"{shown}: ").removeprefix(shown + os.sep)
            found = [Submission(name, shown, remark=remark)]
        except OSError as error:
            found = [Submission(name, shown, remark=_unreadable(error))]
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
        chosen = _one_of([*own, *inner], self._main)
        unrun = [*lookalikes(entry, files, Path(chosen.file), self._main), *(() if inner else filter(is_zip, files))]
        if chosen.file and unrun:
            ran = self.shown(chosen.file).removeprefix(self.shown(os.path.join(entry, ""))).replace(os.sep, "/")
            remark = f"{chosen.remark or f'{ran} was run.'} Check that it is not {listed(entry, unrun)} that was meant."
            return [replace(chosen, remark=remark)]
        return [chosen]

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

    def _without_wrapper(self, folder: Path, stem: str = "") -> Path:
        """A class may lie one folder or zip further in. But that may also be its one student's."""
        entries = _entries_of(folder)
        if len(entries) != 1 or parts_in(entries) or not ((only := entries[0]).is_dir() or is_zip(only)):
            return folder
        try:
            inner = only if only.is_dir() else self._unpack(only, Allowance(limits.ZIP_BYTES, limits.ZIP_FILES))
            inside = _entries_of(inner)
        except InputError:
            return folder
        works = [each for each in inside if each.is_dir() or is_zip(each) or role_in(each) == "controller"]
        has_main = bool(named([entry for entry in inside if entry.is_file()], self._main))
        is_likely = len(works) > 1 and not has_main
        if parts_in(inside) or (stem and only.is_dir() and (is_likely or only.name.casefold() == stem.casefold())):
            return self._without_wrapper(inner)
        if is_likely and not stem:
            self.notes.append(f"{only} is taken for one student's work. If it is the class, name it after -c.")
        return folder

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


def _unreadable(error: OSError) -> str:
    if is_full(error):
        raise error  # the marker's trouble must cost no student a mark
    return f"it cannot be read: {error.strerror}. Check its permissions."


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


def _borrowing(script: Path, loose: list[Path]) -> str:
    """Loose scripts lie side by side, so one can import another student's."""
    imported = set() if is_sketch(script) else imported_by([script])
    others = [file.name for file in loose if file in imported and role_in(file) == "controller"]
    return f"it imports {', '.join(others)}, which is a submission too." if others else ""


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


def _is_feedback(folder: Path) -> bool:
    return {file.suffix for file in files_under(folder)} == {".html", ".trundle"}


def _controllers_under(folder: Path) -> Iterator[Path]:
    return (file for file in files_under(folder) if is_controller(file) and role_in(file) == "controller")


def _name_of(path: Path) -> str:
    return _composed(
        path.name
        if path.is_dir()
        else ALMOST.sub("", path.name)
        if ALMOST.search(path.name)
        else path.stem.removesuffix(".tar")
    )


def _composed(name: str) -> str:
    """macOS writes an é as two characters."""
    return unicodedata.normalize("NFC", name)
