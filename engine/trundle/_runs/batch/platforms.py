"""The names that learning platforms give to what students hand in."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_MOODLE = re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_(?P<kind>[a-z]+)_?(?P<file>.*)", re.DOTALL)
_BLACKBOARD = re.compile(r"(?P<name>.+?_.+?)_attempt_(?P<date>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)", re.DOTALL)
_CANVAS = re.compile(r"(?P<name>.+?)_(?:LATE_|late_)?(?P<id>\d{3,})_(?:\d{3,}_(?P<file>.+)|(?:text|link)\.html)")


class Part(NamedTuple):
    """A file or a folder of one student's."""

    path: Path
    name: str
    id: str
    file: str  # as the student named it; empty if it is a folder of their files
    is_text: bool  # typed into the platform, and not handed in as a file
    attempt: str = ""  # its date and time, if the platform keeps several


def parts_in(entries: Sequence[Path]) -> dict[Path, Part]:
    parts: dict[Path, Part] = {}
    canvas = {entry: match for entry in entries if entry.is_file() and (match := _CANVAS.fullmatch(entry.name))}
    # People also name files so, as in lab_2024_001_ada.py. But then the names or the numbers are all the same.
    if all(len({match[key] for match in canvas.values()}) > 1 for key in ("name", "id")):
        for entry, match in canvas.items():
            file = re.sub(r"-\d+(\.\w+)$", r"\1", match["file"] or "")  # Canvas numbers a file that is handed in again
            is_taken = any(part[1:4] == (match["name"], match["id"], file) for part in parts.values())
            parts[entry] = Part(
                entry, match["name"], match["id"], (match["file"] or "") if is_taken else file, not file
            )
    for entry in entries:
        if match := _MOODLE.fullmatch(entry.name):
            parts[entry] = Part(entry, match["name"], match["id"], match["file"], match["kind"] != "file")
    blackboard = {
        entry: match for entry in entries if entry not in parts and (match := _BLACKBOARD.fullmatch(entry.name))
    }
    # The assignment's title comes first, and both it and a student's name may hold underscores.
    titles = [match["name"].rpartition("_")[0] + "_" for match in blackboard.values()]
    title = "".join(os.path.commonprefix(titles).rpartition("_")[:2])  # noqa: RUF071 - these are no paths
    for entry, match in blackboard.items():
        name = match["name"].removeprefix(title)
        parts[entry] = Part(entry, name, "", match["file"] or "", not match["file"], match["date"])
    return parts
