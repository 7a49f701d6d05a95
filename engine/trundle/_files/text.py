"""The one place where files are read and bytes become text."""

import codecs
from pathlib import Path

from trundle import _limits
from trundle._errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder. Name a file in it.", path)
    try:
        with path.open("rb") as stream:
            content = stream.read(_limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the name and the permissions.", path) from None
    if len(content) > _limits.FILE_BYTES:
        raise InputError(f"is over the limit of {_limits.FILE_BYTES // 10**6} MB. Use a smaller file.", path)
    return content


def read_text(path: Path) -> str:
    """The file's text, whatever its encoding, with every line ending in a plain newline."""
    try:
        text = _decode(read_bytes(path))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("is not a text file. Save it as plain text, in UTF-8.", path)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    if 0 in content[:2] and content.count(0) > len(content) // 4:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252")
