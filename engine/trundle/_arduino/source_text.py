"""Looks at C++ text without its comments and strings, and edits it without moving any line."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_NOT_CODE = re.compile(r"""//(?:\\\n|[^\n])*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n]){1,4}'""", re.DOTALL)
DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|[^\n])*", re.MULTILINE)
_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*[<"]([^>"\n]+)[>"]', re.MULTILINE)
_BRACKET = re.compile(r"[][(){},;]")


class Edit(NamedTuple):
    start: int
    end: int
    text: str
    warning: str = ""


def blanked(match: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", match[0])


def without_words(text: str) -> str:
    """With spaces in place of comments and strings."""
    return _NOT_CODE.sub(blanked, text)


def includes_in(text: str) -> list[str]:
    """The headers that it includes, outside any comment."""
    return _INCLUDE.findall(_NOT_CODE.sub(lambda match: blanked(match) if match[0][0] == "/" else match[0], text))


def only_code(text: str) -> str:
    """With spaces in place of comments and directives, and a 0 in place of each string or character."""
    code = _NOT_CODE.sub(lambda match: blanked(match) if match[0][0] == "/" else "0" + blanked(match)[1:], text)
    return DIRECTIVE.sub(blanked, code)


def end_of(code: str, start: int, stops: str = "") -> int:
    """Where the bracket that is open at `start` closes, or where one of `stops` first stands directly inside it."""
    depth = 0
    for mark in _BRACKET.finditer(code, start):
        if depth == 0 and mark[0] in ")]}" + stops:
            return mark.start()
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
    return len(code)


def opening_before(code: str, at: int) -> int:
    """Where the brace that is open at `at` stands, or 0."""
    depth = 0
    while depth >= 0 and (at := max(code.rfind("{", 0, at), code.rfind("}", 0, at))) >= 0:
        depth += 1 if code[at] == "}" else -1
    return max(at, 0)


def edited(text: str, edits: Iterable[Edit]) -> tuple[str, list[tuple[int, str]]]:
    """Also returns each warning, with its line."""
    parts, warnings, done = list[str](), [], 0
    for start, end, new, warning in sorted(edits, key=lambda edit: edit[:2]):
        parts += (text[done:start], new + "\n" * text.count("\n", start, end))
        done = max(end, done)
        if warning:
            warnings.append((text.count("\n", 0, start) + 1, warning))
    return "".join(parts) + text[done:], warnings
