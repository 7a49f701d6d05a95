"""Reads and writes text files in the common encodings."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.archive import fetched

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


_DECLARED = re.compile(rb"\A(?:#[^\n]*\n)?[ \t]*#[^\n]*?coding[:=][ \t]*([-\w.]+)")  # as Python reads it
_SAVE_AS_UTF8 = "Save it again with the encoding UTF-8."


def read_bytes(path: Path) -> bytes:
    return fetched(path, lambda: _load(path))


def _load(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder. Name a file in it.", path)
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the name and the permissions.", path) from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"is over the limit of {limits.FILE_BYTES // 10**6} MB. Use a smaller file.", path)
    return content


def read_text(path: Path) -> str:
    """The file's text, whatever its encoding, with every line ending in a plain newline."""
    content = read_bytes(path)
    try:
        text = content.decode(_encoding_of(content))
    except UnicodeDecodeError as error:
        if b"\0" not in content:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(_misencoded(content.split(b"\n")[line - 1], surely=True), path, line) from None
        text = "\0"
    if "\0" in text:
        raise InputError("is not a text file. Save it as plain text, in UTF-8.", path)
    text = text.removeprefix(codecs.BOM_UTF8.decode("cp1252"))  # a file that two editors have had
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def encoding_advice(text: str) -> str:
    """Returns advice if the text seems to be decoded with the wrong encoding, or else an empty string."""
    try:
        return _misencoded(text.encode("cp1252"))
    except UnicodeEncodeError:
        return ""


def _misencoded(content: bytes, surely: bool = False) -> str:
    # Western text has single accented letters. Curly quotes and dashes alone come from a word processor.
    is_foreign = re.search(rb"[\x80-\x9f\xa1-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", content)
    if not surely and (not is_foreign or not re.search(rb"[\x80-\x83\x86-\x90\x95\x98-\xff]", content)):
        return ""
    with suppress(UnicodeDecodeError):
        if re.search("[\u3040-\u30ff\u4e00-\u9fff]", content.decode("cp932")) and re.search(b"[\x81-\x9f]", content):
            return f"looks as if it is saved in Shift-JIS, which Trundle does not read. {_SAVE_AS_UTF8}"
    return f"is saved in an encoding that Trundle does not read, such as GBK or Windows-1251. {_SAVE_AS_UTF8}"


def encoded_like(original: Path, text: str) -> bytes:
    """A changed text, in the encoding and with the line endings of the file that it came from."""
    before = read_bytes(original) if original.is_file() else b""
    encoding = _encoding_of(before)
    old = before.decode(encoding, "replace")
    endings, lines = re.findall(r"\r\n?|\n", old) or ["\n"], text.split("\n")
    if len(endings) != len(lines) - 1:
        endings = endings[:1] * (len(lines) - 1)
    text = "\ufeff" * old.startswith("\ufeff") + "".join(map(str.__add__, lines, [*endings, ""]))
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.encode()


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2] and content.count(0) > len(content) // 4:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        with suppress(LookupError, UnicodeError):
            if (declared := _DECLARED.match(content)) and content.decode(encoding := declared[1].decode()):
                return encoding
        return "cp1252"
    return "utf-8"
