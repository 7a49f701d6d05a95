"""Saves each result of a batch at once, so that an interrupted batch can continue where it stopped."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

import msgspec
from msgspec import Struct

from trundle._core.errors import InputError
from trundle._core.version import VERSION
from trundle._files.bundled import is_bundled
from trundle._files.output import unwritable, write_all
from trundle._runs.judge import may_hold_points
from trundle._runs.workers.job import Job, JobResult
from trundle._scripts.runtime.fingerprints import OWN, fingerprint, may_read_files

FORMAT = 1


class _Heading(Struct):
    trundle_results: int


class _Entry(Struct):
    key: str
    controller: str
    run: JobResult
    version: str = "0.1.0"  # of the Trundle that made it


class ResultsFile:
    """JSON Lines: a heading, then a line for each run."""

    def __init__(self, path: Path) -> None:
        self.runs: dict[str, JobResult] = {}
        self.versions: dict[str, str] = {}
        self._fingerprint = cache(fingerprint)
        self.failure: InputError | None = None  # after which nothing more is stored
        self._path = path
        try:
            self._stream = path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(
                f"cannot be written: {error.strerror}. Close it, or choose another place with --results.", path
            ) from None
        try:
            with path.open("rb") as stream:
                self._read(stream, path)
        except InputError:
            self._stream.close()
            raise

    def reusable(self, key: str, job: Job) -> JobResult | None:
        """The stored run, if it is known to be what this job would give."""
        # What caused an error may have been mended outside the job, as by installing a library.
        if (run := self.runs.get(key)) is None or run.result.outcome == "error" or run.others_faults:
            return None
        if not run.sides and not _still_holds(run, job):
            return None
        files = {name: then for name, then in (run.files_read or {}).items() if run.sides or not _is_our_folder(name)}
        had_home = files.pop(OWN, None) is not None
        if files and had_home != bool(job.homes):
            return None
        folders = {home.folders for home in job.homes.values()} or {()}
        is_same = (any(self._fingerprint(name, each) == then for each in folders) for name, then in files.items())
        return run if all(is_same) else None

    def add(self, key: str, controller: str, run: JobResult) -> None:
        self.runs[key] = run
        self._write(msgspec.json.encode(_Entry(key, controller, run, VERSION)))

    def close(self) -> None:
        self._stream.close()

    def _read(self, stream: BinaryIO, path: Path) -> None:
        if not (first := stream.readline(1000)):
            self._write(msgspec.json.encode(_Heading(FORMAT)))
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
        for line in stream:
            try:
                entry = msgspec.json.decode(line, type=_Entry)
            except msgspec.DecodeError:
                continue  # cut off by a crash; that run is simply done again
            self.runs[entry.key], self.versions[entry.key] = entry.run, entry.version
            if len(robots := entry.run.result.robots) == 1:
                msgspec.structs.force_setattr(robots[0], "outcome", entry.run.result.outcome)
        if not line.endswith(b"\n"):
            self._write(b"")

    def _write(self, line: bytes) -> None:
        if self.failure:
            return
        end = self._stream.seek(0, os.SEEK_END)
        try:
            write_all(self._stream, line + b"\n")
        except OSError as error:
            self.failure = unwritable(self._path, error)
            with suppress(OSError):
                self._stream.truncate(end)


def _still_holds(run: JobResult, job: Job) -> bool:
    """Whether a run that Trundle 0.1 or 0.2 stored would be judged as it was. They judged the first robot alone."""
    result = run.result
    if may_hold_points(result.metrics) or "estimate_rms" in result.metrics:
        return False
    if run.files_read is None:  # 0.1 noted neither which robot earned an outcome, nor which files a script read
        return len(result.robots) == 1 and not any(map(may_read_files, filter(None, job.package.sources)))
    return len(result.robots) == 1 or len(job.package.unpack().side_of(0).robots) == 1


def _is_our_folder(name: str) -> bool:
    """Trundle 0.2 also noted what was in the folders of bundled files."""
    return os.path.isdir(name) and is_bundled(Path(name, "any"))
