"""A TOML text as its headed sections, each with the comment that stands directly above it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import tomli
import tomlkit

_HEADING = re.compile(r"""\s*(\[\[?)\s*["']?([\w-]+)["']?\s*(\.[^\]]*)?\]\]?\s*(#.*)?$""")
_MARK = "#trundle-section-{}\n"


class Section(NamedTuple):
    key: str  # the first part of its heading; empty for what comes before any heading
    is_element: bool  # whether it begins a [[key]]
    text: str


def parse(text: str) -> Any:
    """As `tomlkit.parse`, which gathers the tables of one name in one place. `dumps` puts them back."""
    if tomlkit.dumps(document := tomlkit.parse(text)) == text:
        return document
    sections = list(enumerate(_sections(text.removesuffix("\n") + "\n")))
    keys = [section.key for _, section in sections]
    sections.sort(key=lambda numbered: keys.index(numbered[1].key))
    return tomlkit.parse("".join(_MARK.format(number) + section.text for number, section in sections))


def dumps(document: Any) -> str:
    first, *rest = re.split(_MARK.format(r"(\d+)"), tomlkit.dumps(document))
    return first + "".join(text for _, text in sorted(zip(map(int, rest[::2]), rest[1::2], strict=True)))


def without_element(text: str, key: str, index: int) -> str | None:
    """Removes one `[[key]]`, with the comments that touch it. Returns None if the list is written inline."""
    kept, count = "", 0
    for section in _sections(text):
        count += section.key == key and section.is_element
        if section.key != key or count != index + 1:
            kept += section.text
        elif apart := re.search(r"\n[ \t]*\n((?:[ \t]*(?:#.*)?\n)*(?:[ \t]*#.*)?)\Z", section.text):
            kept += apart[1].lstrip("\n")  # a comment that stands by itself, such as a title for what follows
    if not count:
        return None
    return kept if text.endswith("\n\n") else re.sub(r"\n+\Z", "\n", kept)


def _sections(text: str) -> Iterator[Section]:
    lines = [f"{line}\n" for line in text.split("\n")]
    lines[-1] = lines[-1][:-1]
    start, key, is_element = 0, "", False
    for number, line in enumerate(lines):
        if not (heading := _HEADING.match(line)):
            continue
        top = number
        while top > start and re.match(r"\s*#(?!:schema)", lines[top - 1]):
            top -= 1
        # What looks like a heading or a comment may be inside a long string.
        if (end := next((n for n in range(top, number + 1) if _is_whole(lines[start:n])), None)) is not None:
            yield Section(key, is_element, "".join(lines[start:end]))
            start, key, is_element = end, heading[2], heading[1] == "[[" and not heading[3]
    yield Section(key, is_element, "".join(lines[start:]))


def _is_whole(lines: list[str]) -> bool:
    with suppress(tomli.TOMLDecodeError):
        tomli.loads("".join(lines))
        return True
    return False
