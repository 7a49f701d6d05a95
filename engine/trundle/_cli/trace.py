"""`--csv`: a row for each robot on each of its control ticks."""

import codecs
import csv
import tempfile
from contextlib import suppress
from pathlib import Path

from trundle._files.output import OutputFile, unwritable
from trundle._runs.simulation import Simulation

_COLUMNS = ("time", "robot", "x", "y", "heading")


class TraceWriter:
    """A script may start a new plot at any time, so the rows wait on disk until the header is known."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._waiting = tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace", newline="")  # noqa: SIM115
        except OSError as error:
            raise unwritable(path, error) from None
        self._rows = csv.writer(self._waiting)
        self._plots: dict[str, None] = {}
        self._failure: OSError | None = None

    def add(self, simulation: Simulation) -> None:
        for agent in simulation.agents:
            if agent.is_due and not self._failure:
                plots = simulation.plots_of(agent)
                self._plots.update(dict.fromkeys(plots))
                values = (plots.get(name, "") for name in self._plots)
                try:
                    self._rows.writerow((simulation.time, as_text(agent.entry.name), *agent.chassis.pose, *values))
                except OSError as error:
                    self._failure = error

    def close(self) -> None:
        header = [*_COLUMNS, *(f"plot {name}" if name in _COLUMNS else as_text(name) for name in self._plots)]
        try:
            if self._failure:
                raise unwritable(self._path, self._failure)
            with OutputFile(self._path).writing() as stream:
                self._waiting.seek(0)
                writer = csv.writer(codecs.getwriter("utf-8")(stream, "replace"))
                writer.writerow(header)
                writer.writerows(row + [""] * (len(header) - len(row)) for row in csv.reader(self._waiting))
        finally:
            with suppress(OSError):
                self._waiting.close()


def as_text(cell: str) -> str:
    """Escapes a cell that a spreadsheet would run as a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else cell
