"""The layout of a recording on disk. docs/reference/recordings.md describes it."""

import io
import os
import shutil
import struct
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

import msgspec

from trundle._core import limits
from trundle._core.errors import InputError
from trundle._files.output import OutputFile, free_name, unwritable, write_all, written_as
from trundle._runs.recording.upgrade import FromFormat1

T = TypeVar("T")

VERSION = 2
_MAGIC = b"\x89TRUNDLE\r\n"
_HEADER = struct.Struct(f"<{len(_MAGIC)}sHQ")  # magic, version, how many bytes are complete
_BLOCK = struct.Struct("<4sI")  # tag, length
_TAGS = (b"HEAD", b"PART", b"DONE")
_AGAIN = "Copy it again from where it came, or record the run again."


class Container:
    """A file of compressed MessagePack blocks. The length in the header is updated only after a block is complete.

    So the file still opens if its writer crashes, and a file that was truncated later can be detected.
    """

    def __init__(self, stream: BinaryIO, name: Path, end: int, version: int = VERSION) -> None:
        self.stream = stream
        self.name = name
        self.end = end
        self.failure: InputError | None = None  # why its file stops early. The whole of it is then in memory.
        self._earlier: Path | None = None  # the file that this one replaces, until it is complete
        self._unpacked = 0
        self._upgrade = FromFormat1() if version == 1 else None

    @classmethod
    def new(cls) -> "Container":
        """It is in memory until `move_to`."""
        return cls(io.BytesIO(_HEADER.pack(_MAGIC, VERSION, _HEADER.size)), Path("the timeline"), _HEADER.size)

    @classmethod
    def open(cls, path: Path) -> "Container":
        try:
            stream = path.open("rb")
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}. Check the name.", path) from None
        try:
            return cls(stream, path, *_checked_header(stream.read(_HEADER.size), path))
        except InputError:
            stream.close()
            raise

    def move_to(self, path: Path | None) -> None:
        """With no path, it goes to a temporary file, so that memory does not grow with the run."""
        self.name = path or self.name
        try:
            if path:
                with OutputFile(path).writing() as stream:
                    self.copy_to(stream)
                    self._earlier = _second_name(path)
                self.stream = written_as(path).open("r+b", buffering=0)
            else:
                self.stream.seek(0)
                write_all(file := tempfile.TemporaryFile(buffering=0), self.stream.read())  # noqa: SIM115
                self.stream = file
        except OSError as error:
            self.failure = unwritable(self.name, error)
        except InputError as error:
            self.failure = error

    def close(self) -> None:
        self.stream.close()
        if self._earlier:
            with suppress(OSError):
                self._earlier.unlink()

    def copy_to(self, stream: BinaryIO, *more: tuple[bytes, object]) -> None:
        """`more` are blocks for the copy alone."""
        ending = b"".join(_packed(*block) for block in more)
        stream.write(_HEADER.pack(_MAGIC, VERSION, self.end + len(ending)))
        self.stream.seek(_HEADER.size)
        shutil.copyfileobj(self.stream, stream)
        stream.write(ending)

    def append(self, tag: bytes, value: object) -> int:
        """Returns where the block begins."""
        start, block = self.end, _packed(tag, value)
        try:
            self._write_at(start, block)
            self._commit(start + len(block))
        except OSError as error:
            self._leave_file(error)
            return self.append(tag, value)
        return start

    def cut(self, end: int) -> None:
        try:
            self._commit(end)
            self.stream.truncate(end)
        except OSError as error:
            self._leave_file(error)
            self.cut(end)

    def blocks(self) -> Iterator[tuple[bytes, int]]:
        """Yields the tag and the file offset of each block."""
        start, self._unpacked, size = _HEADER.size, 0, self.stream.seek(0, io.SEEK_END)
        while True:
            tag, length = self._heading(start)
            is_whole = start + _BLOCK.size + length <= size
            # No checksum guards the header's length, so whole blocks beyond it count too.
            if start >= self.end and not (is_whole and tag in _TAGS):
                return
            if not is_whole or _is_garbled(tag) or (tag == b"HEAD") != (start == _HEADER.size):
                raise self.damaged()
            yield tag, start
            if self._unpacked > limits.RECORDING_BYTES:
                raise InputError(f"unpacks to over the limit of {limits.RECORDING_BYTES // 10**9} GB.", self.name)
            start += _BLOCK.size + length

    def read(self, start: int, kind: type[T]) -> T:
        _, length = self._heading(start)
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(self.stream.read(length), limits.RECORDING_BLOCK_BYTES)
            if unpacker.unconsumed_tail:
                limit = limits.RECORDING_BLOCK_BYTES // 10**6
                raise InputError(f"has a part that unpacks to over the limit of {limit} MB.", self.name)
            if not unpacker.eof or unpacker.unused_data:
                raise self.damaged()
            self._unpacked += len(content)
            if self._upgrade:
                return msgspec.convert(self._upgrade(msgspec.msgpack.decode(content)), kind)
            return msgspec.msgpack.decode(content, type=kind)
        except (zlib.error, msgspec.DecodeError, RecursionError, ValueError, LookupError, TypeError, AttributeError):
            raise self.damaged() from None

    def damaged(self) -> InputError:
        return InputError(f"this recording is damaged. {_AGAIN}", self.name)

    def _heading(self, start: int) -> tuple[bytes, int]:
        self.stream.seek(start)
        return _BLOCK.unpack(self.stream.read(_BLOCK.size).ljust(_BLOCK.size))

    def _commit(self, end: int) -> None:
        self._write_at(0, _HEADER.pack(_MAGIC, VERSION, end))
        self.end = end

    def _write_at(self, start: int, content: bytes) -> None:
        self.stream.seek(start)
        write_all(self.stream, content)

    def _leave_file(self, error: OSError) -> None:
        """The file keeps its whole blocks, and so it still opens."""
        file, self.stream = self.stream, io.BytesIO()
        with suppress(OSError), file:
            file.seek(0)
            self.stream.write(file.read(self.end))
            file.truncate(self.end)
        holder = "It"
        if self._earlier:
            with suppress(OSError):
                os.replace(self.name, other := free_name(f"{self.name.stem}-start", self.name.suffix, self.name.parent))
                holder = f"It is left as it was, and {other}"
                os.replace(self._earlier, self.name)
        self.failure = InputError(f"{unwritable(self.name, error)} {holder} holds only the start of the run.")


def _second_name(path: Path) -> Path | None:
    """Keeps what a file holds, at no cost in room, if the disk allows that."""
    hidden = path.with_name(f".{path.name}.earlier")
    try:
        hidden.unlink(missing_ok=True)
        os.link(path, hidden)
    except OSError:
        return None
    return hidden


def _packed(tag: bytes, value: object) -> bytes:
    try:
        content = zlib.compress(msgspec.msgpack.encode(value), 1)
    except UnicodeEncodeError as error:
        raise InputError(f"{error.object!a:.80} is not valid text. If it is a file's name, rename it.") from None
    return _BLOCK.pack(tag, len(content)) + content


def _is_garbled(tag: bytes) -> bool:
    """A later Trundle may add tags, but none that could be taken for one of these."""
    is_near = any(sum(a == b for a, b in zip(tag, known, strict=True)) >= 3 for known in _TAGS)
    return tag not in _TAGS and (is_near or not tag.isalnum())


def _checked_header(header: bytes, path: Path) -> tuple[int, int]:
    """Returns the number of complete bytes, and the format version."""
    if not header or not _MAGIC.startswith(header[: len(_MAGIC)]):
        raise InputError("is not a Trundle recording. Make one with: trundle run WORLD --record FILE", path)
    size = path.stat().st_size
    _, version, end = _HEADER.unpack(header) if len(header) == _HEADER.size else (b"", VERSION, _HEADER.size)
    if version > VERSION:
        raise InputError(f"is a recording of format {version}, and this Trundle reads {VERSION}. Update Trundle.", path)
    if not version:
        raise InputError(f"this recording is damaged. {_AGAIN}", path)
    if size < end:
        raise InputError(f"this recording is truncated: it stops after {size:,} of its bytes. {_AGAIN}", path)
    return end, version
