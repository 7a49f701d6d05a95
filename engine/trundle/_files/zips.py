"""Unpacks zips that strangers made. Every check comes before the first byte is written."""

import re
import shutil
import sys
import unicodedata
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from trundle._core.errors import InputError
from trundle._files.output import is_full
from trundle._files.paths import INSTALLED, is_hidden

_ENCRYPTED, _IS_UTF8 = 0x1, 0x800  # flags
_AGAIN = "Ask for it again, as an ordinary zip."
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.IGNORECASE)


@dataclass
class Allowance:
    """What may be unpacked, and what has been."""

    most_bytes: int
    most_files: int
    bytes: int = 0
    files: int = 0


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def safe_name(name: str) -> str:
    """One that every system can give to a file."""
    return _NOT_ON_WINDOWS.sub("_", re.sub(r"[/\\]", "_", name))


def unpack(path: Path, folder: Path, allowance: Allowance) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = _checked_members(archive, path, allowance)
            folder.mkdir(parents=True, exist_ok=True)
            for member, parts in members:
                target = folder.joinpath(*(map(safe_name, parts) if sys.platform == "win32" else parts))
                if member.filename.endswith(("/", "\\")):
                    target.mkdir(parents=True, exist_ok=True)
                    continue
                target.parent.mkdir(parents=True, exist_ok=True)
                # A link becomes a plain file, and no more is read than the size that was checked.
                with archive.open(member) as source, target.open("wb") as stream:
                    shutil.copyfileobj(source, stream)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError, OverflowError):
        raise InputError(f"this zip is damaged. {_AGAIN}", path) from None
    except OSError as error:
        if is_full(error):
            raise OSError(error.errno, error.strerror, str(folder.parent)) from None  # no fault of the zip's
        raise InputError(f"this zip cannot be unpacked: {error.strerror}. {_AGAIN}", path) from None


def _checked_members(
    archive: zipfile.ZipFile, path: Path, allowance: Allowance
) -> list[tuple[zipfile.ZipInfo, tuple[str, ...]]]:
    members = []
    for member in archive.infolist():
        name = _name_of(member)
        if name.startswith("/") or re.match(r"[A-Za-z]:/", name) or ".." in (parts := PurePosixPath(name).parts):
            raise InputError(f"this zip holds '{name:.80}', which would land outside its folder. {_AGAIN}", path)
        if not parts or parts[-1].startswith("._") or any(map(_is_clutter, parts[:-1])):
            continue
        if member.flag_bits & _ENCRYPTED:
            raise InputError("this zip has a password. Ask for it again, without one.", path)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bound
            raise InputError(f"this zip is compressed in an unusual way. {_AGAIN}", path)
        allowance.bytes, allowance.files = allowance.bytes + member.file_size, allowance.files + 1
        if allowance.bytes > allowance.most_bytes or allowance.files > allowance.most_files:
            limit = f"{allowance.most_bytes // 10**6:,} MB or {allowance.most_files:,} files"
            raise InputError(
                f"this zip unpacks to over the limit of {limit}. If you trust it, unpack it yourself.", path
            )
        members.append((member, parts))
    return members


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _IS_UTF8:  # macOS writes UTF-8, and does not say so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return unicodedata.normalize("NFC", name.replace("\\", "/"))


def _is_clutter(folder: str) -> bool:
    return is_hidden(PurePosixPath(folder)) or folder in INSTALLED
