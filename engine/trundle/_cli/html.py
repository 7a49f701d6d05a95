"""The parts of a report that is one HTML page, and needs no other file. Users' text stays text in it."""

from collections.abc import Sequence
from html import escape
from pathlib import PurePath

from trundle._cli.options import command_line
from trundle._core.errors import printable

ZIP_ADVICE = "<p>To run a script that is in a zip, unpack that first, and give the script's new path after -c.</p>"
_NOTHING_RUNS = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #242a38; background: #f8f7f3; }
body { max-width: 1180px; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; background: white; }
th, td { padding: .35em .9em; border-bottom: 1px solid #e3e2dd; text-align: left; font-variant-numeric: tabular-nums; }
summary { cursor: pointer; font-weight: 600; margin-top: 1em; }
.runs { display: grid; grid-template-columns: repeat(auto-fill, minmax(260px, 1fr)); gap: 1em; margin: 1em 0; }
figure { margin: 0; background: white; border: 1px solid #e3e2dd; border-radius: 8px; overflow: hidden; }
img { width: 100%; display: block; }
figcaption { padding: .5em .8em; font-size: 13px; overflow-wrap: anywhere; }
code { display: block; margin-top: .3em; padding: .2em .4em; background: #eeede8; user-select: all; font-size: 12px; }
code span { display: inline-block; }
ul { margin: .4em 0; padding-left: 1.3em; }
.good { color: #1d7d4f; } .bad { color: #c22f35; }
"""


def page_html(title: str, parts: list[str], style: str = "") -> str:
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_RUNS}">',
        f"<title>{text_html(title)}</title><style>{_STYLE}{style}</style><h1>{text_html(title)}</h1>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])


def table_html(headings: list[str], rows: list[list[str]]) -> str:
    return "\n".join(["<table>", _row("th", headings), *(_row("td", row) for row in rows), "</table>"])


def list_html(lines: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{text_html(line)}</li>' for line in lines)}</ul>" if lines else ""


def is_zipped(controller: str) -> bool:
    return any(part.lower().endswith(".zip") for part in PurePath(controller).parent.parts)


def command_html(arguments: list[str]) -> str:
    command = command_line(arguments)
    return f"<code>{' '.join(f'<span>{text_html(word)}</span>' for word in command.split(' '))}</code>"


def text_html(words: str) -> str:
    return escape(printable(words[:2000]))


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{text_html(cell)}</{tag}>' for cell in cells)}</tr>"
