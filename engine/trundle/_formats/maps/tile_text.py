"""Reads a tile map's text: as rows, as one line, or in the Moving AI benchmark format."""

import math
import re
import textwrap
from collections import Counter

from trundle._core import limits
from trundle._core.tile_map import TARGETS

_CLASSIC = 14
_MOVING_AI = str.maketrans(".GS@OTW", "   ####")
_LEGEND = "Use # for a wall, a space or . for floor, S for the start, and 1 to 9 for targets."


class MapError(ValueError):
    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line  # of the text


def parse_tiles(text: str) -> tuple[str, ...]:
    lines = text.replace("\u00a0", " ").split("\n")
    filled = [number for number, line in enumerate(lines) if line.strip()]
    if not filled:
        raise MapError(f"the map is empty. {_LEGEND}")
    first = filled[0]
    lines = lines[first : filled[-1] + 1]
    if re.match(r"type\s", lines[0], re.IGNORECASE):
        return _moving_ai(lines, first + 1)
    if all(line.lstrip().startswith("#") for line in lines if line.strip()):
        lines = textwrap.dedent("\n".join(lines)).split("\n")  # indented to look tidy in a world file
    is_one_line = len(lines) == 1 and len(lines[0]) > 7 * _CLASSIC
    rows = _cut(lines[0], first + 1) if is_one_line else lines
    numbers = [first + 1 + (0 if is_one_line else row) for row in range(len(rows))]
    _check_marks(rows, numbers)
    return tuple(row.replace(".", " ") for row in _evened(rows, numbers))


def _cut(line: str, number: int) -> list[str]:
    bare = line.rstrip()
    side = math.isqrt(len(bare))
    if side**2 != len(bare):
        side = _CLASSIC
        # A line that ends in a wall has lost no spaces, so something is missing from its middle.
        if len(bare) > side**2 or (bare.endswith("#") and len(line) != side**2):
            message = f"a map on one line must be a square, such as 14 x 14 = 196 tiles, and this has {len(bare)}"
            raise MapError(f"{message}. Write it as rows to find the place.", number)
    return [bare[start : start + side].ljust(side) for start in range(0, side**2, side)]


def _check_marks(rows: list[str], numbers: list[int]) -> None:
    start = ""
    for index, row in enumerate(rows):
        for match in re.finditer(f"[^# .{TARGETS}]", row.rstrip()):
            place = f"row {index + 1}, column {match.start() + 1}"
            if match[0] != "S":
                name = "a tab" if match[0] == "\t" else f"the unknown tile {match[0]!r}"
                raise MapError(f"the map has {name} in {place}. {_LEGEND}", numbers[index])
            if start:
                raise MapError(f"the map has a second S in {place}; the first is in {start}. Keep one.", numbers[index])
            start = place


def _evened(rows: list[str], numbers: list[int]) -> list[str]:
    """Pads short rows, which may have lost trailing spaces. Raises MapError if the right wall is uneven."""
    bare = [row.rstrip() for row in rows]
    walled_widths = Counter(len(row) for row in bare if row.endswith("#"))
    width, count = (walled_widths.most_common(1) or [(0, 0)])[0]
    is_walled = count > len(rows) / 2 and "#" * width in (bare[0], bare[-1])
    if not is_walled:
        width = max(map(len, bare if len(set(map(len, rows))) > 1 else rows))
    _check_size(width, len(rows), numbers[0])
    for index, (row, kept) in enumerate(zip(bare, rows, strict=True)):
        is_stripped = kept == row and (row == "#" or (row != "" and not row.endswith("#")))
        if is_walled and (len(row) > width or (len(kept) < width and not is_stripped)):
            length = len(row) if len(row) > width else len(kept)
            fix = "Remove the extra" if length > width else "Add the missing tiles; write . for floor at a row's end"
            message = f"the map's row {index + 1} has {length} tiles and the others {width}"
            raise MapError(f"{message}, so it is ragged from column {min(length, width) + 1}. {fix}.", numbers[index])
    return [row.ljust(width) for row in bare]


def _moving_ai(lines: list[str], first: int) -> tuple[str, ...]:
    header = dict(re.findall(r"(height|width)\s+(\d{1,9})\b", "\n".join(lines[:4]).lower()))
    if len(header) < 2 or [line.strip().lower() for line in lines[3:4]] != ["map"]:
        raise MapError("a Moving AI map starts with four lines: type octile, height N, width N, and map.", first)
    width, height, rows = int(header["width"]), int(header["height"]), [line.rstrip() for line in lines[4:]]
    _check_size(width, height, first)
    if len(rows) != height or not rows:
        raise MapError(f"the map has {len(rows)} rows, and its header says {height}. Mend one of them.", first + 1)
    for index, row in enumerate(rows):
        if unknown := re.search("[^.GS@OTW]", row):
            place = f"row {index + 1}, column {unknown.start() + 1}"
            message = f"the map has the unknown tile {unknown[0]!r} in {place}. Use . G S for floor, @ O T W for walls."
            raise MapError(message, first + 4 + index)
        if len(row) != width:
            message = f"the map's row {index + 1} has {len(row)} tiles, and its header says {width}"
            raise MapError(f"{message}. Mend it from column {min(len(row), width) + 1}.", first + 4 + index)
    return tuple(row.translate(_MOVING_AI) for row in rows)


def _check_size(width: int, height: int, line: int) -> None:
    if width * height > limits.TILES:
        raise MapError(f"the map has {width} x {height} tiles. The limit is {limits.TILES:,}.", line)
