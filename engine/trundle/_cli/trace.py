"""`--csv`: a row for each robot on each of its control ticks."""

import csv
import io
import tempfile
from pathlib import Path

from trundle._files.output import OutputFile
from trundle._runs.simulation import Simulation

_COLUMNS = ("time", "robot", "x", "y", "heading")


class TraceWriter:
    """A script may start a new plot at any time, so the rows wait on disk until the header is known."""

    def __init__(self, path: Path) -> None:
        self._output = OutputFile(path)
        self._waiting = tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace", newline="")  # noqa: SIM115
        self._rows = csv.writer(self._waiting)
        self._plots: dict[str, None] = {}

    def add(self, simulation: Simulation) -> None:
        for agent in simulation.agents:
            if agent.is_due:
                plots = simulation.plots_of(agent)
                self._plots.update(dict.fromkeys(plots))
                values = (plots.get(name, "") for name in self._plots)
                self._rows.writerow((simulation.time, as_text(agent.entry.name), *agent.chassis.pose, *values))

    def close(self) -> None:
        header = [*_COLUMNS, *(f"plot {name}" if name in _COLUMNS else as_text(name) for name in self._plots)]
        text = io.TextIOWrapper(self._output.stream, encoding="utf-8", errors="replace", newline="")
        writer = csv.writer(text)
        writer.writerow(header)
        with self._waiting:
            self._waiting.seek(0)
            writer.writerows(row + [""] * (len(header) - len(row)) for row in csv.reader(self._waiting))
        text.flush()
        text.detach()
        self._output.commit()


def as_text(cell: str) -> str:
    """Escapes a cell that a spreadsheet would run as a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else cell
