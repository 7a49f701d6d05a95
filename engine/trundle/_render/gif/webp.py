"""Lossless animated WebP (RFC 9649), written a picture at a time. Pillow's `save_all` would hold them all."""

import errno
import io
import shutil
import struct
import tempfile
from contextlib import suppress
from typing import IO

import numpy as np
from PIL import Image

from trundle._render.camera import Size
from trundle._render.gif.stream import Picture

ANIMATED, HAS_ALPHA = 0x02, 0x10
BLEND_AND_KEEP = b"\0"  # a frame's transparent pixels show the picture before it
WHITE_AND_LOOP_FOR_EVER = b"\xff\xff\xff\xff\0\0"
MAX_DURATION = 0xFFFFFF  # milliseconds
MAX_BYTES = 2**32 - 100  # of frames; the file's length must fit in 32 bits


class WebpStream:
    def __init__(self, stream: IO[bytes], size: Size) -> None:
        self._stream = stream
        self._size = size
        self._shown = np.full(size[::-1], 1 << 24, dtype=np.uint32)
        # The header holds the file's length, and the output may be a pipe, so the frames wait on disk.
        self._frames = tempfile.TemporaryFile()  # noqa: SIM115

    def write(self, picture: Picture, delay: int) -> None:
        changed = picture != self._shown
        top, bottom = _span(np.flatnonzero(changed.any(axis=1)).tolist())
        left, right = _span(np.flatnonzero(changed.any(axis=0)).tolist())
        box = np.s_[top:bottom, left:right]
        patch = np.where(changed[box], picture[box] | 0xFF000000, 0).astype("<u4")
        image = Image.frombytes("RGBA", (right - left, bottom - top), patch.tobytes(), "raw", "BGRA")
        head = _uint24(left // 2, top // 2, image.width - 1, image.height - 1, min(delay * 10, MAX_DURATION))
        self._frames.write(_chunk(b"ANMF", head + BLEND_AND_KEEP + _compressed(image)))
        self._shown = picture
        if self._frames.tell() > MAX_BYTES:
            raise OSError(errno.EFBIG, "a WebP holds at most 4 GB")

    def finish(self) -> None:
        width, height = self._size
        canvas = struct.pack("<I", ANIMATED | HAS_ALPHA) + _uint24(width - 1, height - 1)
        head = b"WEBP" + _chunk(b"VP8X", canvas) + _chunk(b"ANIM", WHITE_AND_LOOP_FOR_EVER)
        self._stream.write(b"RIFF" + struct.pack("<I", len(head) + self._frames.tell()) + head)
        self._frames.seek(0)
        shutil.copyfileobj(self._frames, self._stream)

    def close(self) -> None:
        with suppress(OSError):  # on a full disk, it tries again to write what is waiting
            self._frames.close()


def _span(indices: list[int]) -> tuple[int, int]:
    """The range that covers `indices`. A frame must start at an even place, and cannot be empty."""
    return (indices[0] & ~1, indices[-1] + 1) if indices else (0, 1)


def _compressed(image: Image.Image) -> bytes:
    """The VP8L chunk of a still WebP."""
    still = io.BytesIO()
    image.save(still, "WEBP", lossless=True, method=1, quality=75)  # when lossless, both measure effort
    data, start = still.getvalue(), 12
    while True:
        name, length = struct.unpack_from("<4sI", data, start)
        end = start + 8 + length + length % 2
        if name == b"VP8L":
            return data[start:end]
        start = end


def _chunk(name: bytes, payload: bytes) -> bytes:
    return name + struct.pack("<I", len(payload)) + payload + b"\0" * (len(payload) % 2)


def _uint24(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)
