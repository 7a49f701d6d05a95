"""What a run depended on besides its scripts, so that its stored result is reused only while that is unchanged."""

import hashlib
import os
import re
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from trundle._core import limits
from trundle._core.inputs import ScriptSource
from trundle._scripts.runtime.own_folder import origin_of
from trundle._scripts.syntax import vocabulary_in

# What comes before a name that is not a path from the current folder.
OWN = "own:"  # a path as a submission sees it
LIBRARY = "import:"
_READS_FILES = re.compile(r"open|load\w*|read_(text|bytes|csv|json|excel)|fromfile|genfromtxt|imread|connect")


def may_read_files(source: ScriptSource) -> bool:
    return any(map(_READS_FILES.fullmatch, vocabulary_in(source).names))


def files_named_in(source: ScriptSource) -> list[Path]:
    """Those that it may read, beside it or in the current folder."""
    names = vocabulary_in(source).strings if may_read_files(source) else ()
    paths = (folder / name for name in names for folder in (Path(), Path(source.file).parent))
    return [path for path in paths if os.path.isfile(path)]


def fingerprint(name: str, folders: Sequence[str] = ()) -> str:
    """`folders` are the submission's."""
    try:
        if name.startswith(LIBRARY):
            spec = find_spec(name.removeprefix(LIBRARY))
            return "absent" if spec is None else fingerprint(spec.origin) if spec.origin else "a folder"
        if name.startswith(OWN):
            name = origin_of(name.removeprefix(OWN), (*folders, "."))
        if os.path.isdir(name):
            return hashlib.blake2b(os.fsencode("/".join(listing(name))), digest_size=12).hexdigest()
        if not os.path.isfile(name):
            return "absent"
        if (status := os.stat(name)).st_size > limits.FILE_BYTES:  # reading it would hold up the script
            return f"{status.st_size} bytes at {status.st_mtime_ns}"
        with open(name, "rb") as stream:
            return hashlib.file_digest(stream, "blake2b").hexdigest()[:24]
    except (OSError, ValueError, ImportError):
        return "unreadable"


def listing(folder: str) -> list[str]:
    return sorted(name for name in os.listdir(folder) if not name.startswith((".", "__pycache__")))
