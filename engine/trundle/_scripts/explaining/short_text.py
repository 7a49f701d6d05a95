"""Any value as a short line of text."""

import dataclasses
import re
from collections import deque
from collections.abc import Callable, Iterable
from enum import Enum
from itertools import islice
from types import FunctionType
from typing import Any

from trundle._scripts.checks import words

LONGEST = 80  # characters
_BRACKETS: dict[type, str] = {list: "[]", tuple: "()", set: "{}", frozenset: "{}", deque: "[]", dict: "{}"}
_DEEPEST = 3
_LONG_NUMBER = re.compile(r"(?<![\w.])\d+\.\d{5,}(?![\w.])")

# Gives the text of an object that makes its own, or None if that fails.
OwnText = Callable[[object], str | None]


def short_text(value: object, own_text: OwnText = lambda _: None) -> str:
    """It runs none of the script's code, except through `own_text`."""
    text = _text(value, own_text, _DEEPEST)
    return words(text if len(text) <= LONGEST else f"{text[: LONGEST - 3]}...")


def _text(value: Any, own_text: OwnText, depth: int) -> str:
    kind = type(value)
    if kind is float:
        return repr(round(value, 3) if abs(value) >= 0.01 else float(f"{value:.2g}"))
    if kind is complex:
        return f"({_text(value.real, own_text, 0)}{'+' * (value.imag >= 0)}{_text(value.imag, own_text, 0)}j)"
    if kind is int:
        return repr(value) if value.bit_length() < 3 * LONGEST else f"<a number of {value.bit_length():,} bits>"
    if kind in (str, bytes):
        return repr(value[:LONGEST])
    if value is None or kind is bool:
        return repr(value)
    if issubclass(kind, Enum):
        return f"{kind.__name__}.{vars(value).get('_name_')}"
    if kind.__module__ == "numpy" and kind.__name__ != "ndarray" and "item" in dir(kind):
        return _text(item, own_text, depth) if type(item := value.item()) in (float, int, bool, str) else str(value)

    def parts(pairs: Iterable[tuple[str, object]]) -> str:
        return _joined(f"{label}{_text(part, own_text, depth - 1)}" for label, part in pairs) if depth else "..."

    if kind in _BRACKETS and value:
        opening, closing = tuple(_BRACKETS[kind])
        if kind is dict:
            inner = parts((f"{_text(key, own_text, 0)}: ", part) for key, part in value.items())
        else:
            inner = parts(("", part) for part in value)
        return f"{opening}{inner}{',' * (kind is tuple and len(value) == 1)}{closing}"
    if kind in _BRACKETS:
        return repr(value)
    if (fields := _fields_of(value)) is not None:
        name = value.__name__ if issubclass(kind, type) else kind.__name__
        return f"{name}({parts((f'{field}=', part) for field, part in fields if not field.startswith('_'))})"
    if (text := own_text(value)) is None:
        return f"<{kind.__name__}>"
    text = re.sub(r" at 0x[0-9a-fA-F]+", "", " ".join(text[: 20 * LONGEST].split()))
    return _LONG_NUMBER.sub(lambda number: _text(float(number[0]), own_text, 0), text)


def _joined(texts: Iterable[str]) -> str:
    """Stops once it is long enough to be cut, so that a huge list costs no more than a short one."""
    joined = ""
    for text in islice(texts, LONGEST):
        joined += f", {text}" if joined else text
        if len(joined) > LONGEST:
            break
    return joined


def _fields_of(value: Any) -> Iterable[tuple[str, object]] | None:
    """Those of an object whose author wrote no `__repr__` for it."""
    kind = type(value)
    if kind is type:  # a bare `class memory:`
        return ((name, part) for name, part in vars(value).items() if not callable(part))
    method = next(vars(cls)["__repr__"] for cls in kind.__mro__ if "__repr__" in vars(cls))
    is_function = isinstance(method, FunctionType)
    if issubclass(kind, tuple) and is_function and method.__code__.co_qualname.startswith("namedtuple."):
        return zip(vars(next(cls for cls in kind.__mro__ if "_fields" in vars(cls)))["_fields"], value, strict=False)
    is_made = method is object.__repr__ or (
        dataclasses.is_dataclass(kind) and is_function and "__wrapped__" in vars(method)
    )
    if is_made and kind.__dictoffset__:
        return [(str(name), part) for name, part in object.__getattribute__(value, "__dict__").items()]
    return None
