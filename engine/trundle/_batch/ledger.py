"""A batch's results on disk as they come, so that an interrupted batch carries on where it stopped."""

from pathlib import Path

import msgspec
from msgspec import Struct

from trundle._batch.job import Finished
from trundle._errors import InputError

FORMAT = 1


class _Heading(Struct):
    trundle_results: int


class _Entry(Struct):
    key: str
    controller: str
    run: Finished


class Ledger:
    """JSON Lines: a heading, then a line for each run."""

    def __init__(self, path: Path) -> None:
        self.runs: dict[str, Finished] = {}
        try:
            self._stream = path.open("a+b")
        except OSError as error:
            raise InputError(
                f"cannot be written: {error.strerror}. Choose another place with --results.", path
            ) from None
        try:
            self._read(path)
        except InputError:
            self._stream.close()
            raise

    def add(self, key: str, controller: str, run: Finished) -> None:
        self.runs[key] = run
        self._write(_Entry(key, controller, run))

    def close(self) -> None:
        self._stream.close()

    def _read(self, path: Path) -> None:
        self._stream.seek(0)
        if not (first := self._stream.readline(1000)):
            self._write(_Heading(FORMAT))
            return
        try:
            version = msgspec.json.decode(first, type=_Heading).trundle_results
        except msgspec.DecodeError:
            raise InputError(
                "is not a file of Trundle's results, and was left alone. Choose another name.", path
            ) from None
        if version > FORMAT:
            raise InputError(
                f"holds results of format {version}, and this Trundle reads {FORMAT}. Update Trundle.", path
            )
        line = first
        for line in self._stream:
            try:
                entry = msgspec.json.decode(line, type=_Entry)
            except msgspec.DecodeError:
                continue  # cut off by a crash; that run is simply done again
            self.runs[entry.key] = entry.run
        if not line.endswith(b"\n"):
            self._stream.write(b"\n")

    def _write(self, value: object) -> None:
        self._stream.write(msgspec.json.encode(value) + b"\n")
        self._stream.flush()
