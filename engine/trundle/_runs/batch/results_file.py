"""Saves each result of a batch at once, so that an interrupted batch can continue where it stopped."""

from pathlib import Path

import msgspec
from msgspec import Struct

from trundle._core.errors import InputError
from trundle._core.version import VERSION
from trundle._runs.workers.data_files import are_unchanged, may_read_files
from trundle._runs.workers.job import Job, JobResult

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
        self._fingerprints: dict[str, str] = {}
        try:
            self._stream = path.open("a+b")
        except OSError as error:
            raise InputError(
                f"cannot be written: {error.strerror}. Close it, or choose another place with --results.", path
            ) from None
        try:
            self._read(path)
        except InputError:
            self._stream.close()
            raise

    def reusable(self, key: str, job: Job) -> JobResult | None:
        """The stored run, if it is known to be what this job would give."""
        if (run := self.runs.get(key)) is None:
            return None
        if run.files_read is not None:
            return run if are_unchanged(run.files_read, self._fingerprints) else None
        # Trundle 0.1 noted neither which robot earned an outcome, nor which files a script read.
        return run if len(run.result.robots) == 1 and not may_read_files(job.package.sources) else None

    def add(self, key: str, controller: str, run: JobResult) -> None:
        self.runs[key] = run
        self._write(_Entry(key, controller, run, VERSION))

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
            self.runs[entry.key], self.versions[entry.key] = entry.run, entry.version
            if len(robots := entry.run.result.robots) == 1:
                msgspec.structs.force_setattr(robots[0], "outcome", entry.run.result.outcome)
        if not line.endswith(b"\n"):
            self._stream.write(b"\n")

    def _write(self, value: object) -> None:
        self._stream.write(msgspec.json.encode(value) + b"\n")
        self._stream.flush()
