"""`trundle list`."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from trundle._files.bundled import Kind, bundled_names, bundled_path
from trundle._formats.reading.document import Document
from trundle._runs.controllers import summary_of

_HEADINGS: dict[Kind, str] = {
    "worlds": "Worlds",
    "lessons": "Lessons",
    "models": "Robot models",
    "controllers": "Controllers",
    "referees": "Referees",
}


def print_catalogue() -> None:
    table = Table(box=None, show_header=False, pad_edge=False)
    table.add_column(no_wrap=True)
    for kind, heading in _HEADINGS.items():
        table.add_row(Text(heading, style="bold"))
        for name in bundled_names(kind):
            table.add_row(Text(f"  {name}", style="cyan"), Text(_summary(kind, name)))
        table.add_row()
    Console().print(table)
    print("Try one: trundle play obstacles -c hybrid")


def _summary(kind: Kind, name: str) -> str:
    path = bundled_path(kind, name)
    if path.suffix != ".toml":
        return summary_of(path)
    data = Document(path).data
    return str(data.get("description") or data.get("title", ""))
