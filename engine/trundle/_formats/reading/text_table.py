"""Reads a table of numbers as people save it: any usual separator, comments, titles, headers and decimal commas."""

import csv
import math
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from trundle._core.errors import InputError
from trundle._files.text import read_text

LENGTH_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_NUMBER = re.compile(r"[+-]?(\d+\.?|\d*[.,]\d+)([eE][+-]?\d+)?")
_COMMENT = re.compile(r"(^|\s)(#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|//|%)")  # but not a spreadsheet's #DIV/0!


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


class TextTable:
    def __init__(self, path: Path, how_to_write: str) -> None:
        lines = unicodedata.normalize("NFKC", read_text(path)).replace("−", "-").replace("\ufeff", "").split("\n")
        bare = [_COMMENT.split(line)[0] for line in lines]
        separator = _separator(bare)
        rows = [Row(number, cells) for number, line in enumerate(bare, 1) if any(cells := _split(line, separator))]
        first = next((index for index, row in enumerate(rows) if _is_data(row.cells)), None)
        if first is None:
            raise InputError(f"has no rows of numbers. {how_to_write}", path)
        while first and separator != " " and _is_mistyped_data(rows[first - 1].cells, rows[first].cells):
            first -= 1  # so that it is reported, and not skipped as a title
        self.path = path
        self.rows = rows[first:]
        # The cells of each line above the data, even of a comment. One of them may be a header.
        self.titles = [_split(line.strip().lstrip("#/% "), separator) for line in lines[: self.rows[0].line - 1]]
        self._marks: set[str] = set()

    def drop_repeats_of(self, header: list[str]) -> None:
        """Two files that are joined repeat their header."""
        self.rows = [row for row in self.rows if row.cells != header]

    def check_against(self, header: list[str], other_advice: str = "") -> None:
        """Drops the header's repeats, and refuses a row that is wider than it."""
        self.drop_repeats_of(header)
        if wide := next((row for row in self.rows if any(row.cells[len(header) :])), None):
            advice = f"If the commas are decimal ones, separate the columns with semicolons. {other_advice}".strip()
            raise InputError(f"this row has more columns than the header. {advice}", self.path, wide.line)

    def number(self, row: Row, index: int) -> float:
        cell = row.cells[index] if index < len(row.cells) else ""
        if not _NUMBER.fullmatch(cell) or not math.isfinite(value := float(cell.replace(",", "."))):
            what = f"is '{cell[:40]}', not a number" if cell else "is empty"
            advice = "Mend it, or start the line with # to skip it."
            raise InputError(f"column {index + 1} {what}. {advice}", self.path, row.line)
        self._marks.update(set(cell) & {".", ","})
        if len(self._marks) > 1:
            advice = "Use one decimal mark throughout, and nothing between thousands."
            message = f"'{cell}' has another decimal mark than the numbers before it. {advice}"
            raise InputError(message, self.path, row.line)
        return value


def words_in(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def _separator(lines: list[str]) -> str:
    """Picks the separator that gives most rows of numbers. A comma comes last, as it may be a decimal mark."""
    sample = lines[:: max(len(lines) // 200, 1)]
    return max(";\t| ,", key=lambda mark: sum(_count_numbers(_split(line, mark)) >= 2 for line in sample))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        # A unit in brackets belongs to the name before it.
        return [cell.strip('"') for cell in re.split(r"\s+(?![\[(\s])", line.strip())]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def _count_numbers(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _is_data(cells: list[str]) -> bool:
    numeric = sum(bool(re.match(r"[+-]?\.?\d|(nan|n/a|-?inf)$", cell, re.IGNORECASE)) for cell in cells)
    given = sum(map(bool, cells))
    return _count_numbers(cells) >= 1 and numeric >= min(given, 2) and 2 * numeric > given and len(cells) > 1


def _is_mistyped_data(cells: list[str], next_cells: list[str]) -> bool:
    return _count_numbers(cells) > 0 and len(cells) == len(next_cells)
