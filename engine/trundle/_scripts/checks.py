"""Checks on the numbers and words that a script hands over."""

import itertools
import math
from enum import Enum
from typing import Any

from trundle._core.errors import MisuseError
from trundle._core.geometry import Point, Pose
from trundle._core.robot_info import Color, Fix, Sighting

_LONGEST_TEXT = 10_000
_LARGEST_MESSAGE = 100_000  # values


def finite(value: Any, what: str) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        raise MisuseError(f"{what} must be a number, not {value!r:.60}.") from None
    name = "NaN (not a number)" if math.isnan(value) else "infinite"
    raise MisuseError(f"{what} is {name}. Look at the sum that made it, for a division by zero or an overflow.")


def point(value: Any, what: str) -> Point:
    try:
        x, y = value[0], value[1]
    except (TypeError, IndexError, KeyError):
        raise MisuseError(f"{what} must be a pair (x, y), not {value!r:.60}.") from None
    if type(x) is type(y) is float and math.isfinite(x + y):
        return (x, y)
    return (finite(x, what), finite(y, what))


def words(value: object) -> str:
    """Text that can be stored, which Python's own need not be."""
    if type(value) is str and len(value) < _LONGEST_TEXT and (value.isascii() or value.isprintable()):
        return value
    return str(value)[:_LONGEST_TEXT].encode(errors="replace").decode()


def points(values: Any, what: str) -> tuple[Point, ...]:
    """Plain pairs are checked with no call for each, and a long list of them without a loop in Python."""
    is_table = type(values).__module__ == "numpy" and values.shape[1:] == (2,) and values.dtype.kind == "f"
    if is_table and math.isfinite(values.sum()):
        return tuple(zip(*values.T.tolist(), strict=True))
    values = tuple(values)
    if len(values) <= 4:
        for value in values:
            if type(value) is not tuple or len(value) != 2:
                break
            x, y = value
            if not (type(x) is type(y) is float and math.isfinite(x + y)):
                break
        else:
            return values  # type: ignore[no-any-return]
    elif set(map(type, values)) == {tuple} and set(map(len, values)) == {2}:
        numbers = list(itertools.chain.from_iterable(values))
        if set(map(type, numbers)) == {float} and math.isfinite(sum(numbers)):
            return values  # type: ignore[no-any-return]
    return tuple([point(value, what) for value in values])


def plain_data(message: object) -> Any:
    """A copy of a radio message that shares nothing with it, and that names no class of the script's own."""
    budget = itertools.count()

    def copied(value: Any, depth: int) -> Any:
        if next(budget) > _LARGEST_MESSAGE or depth > 50:
            raise MisuseError(
                f"this message holds itself, or has over {_LARGEST_MESSAGE:,} values. Send less at a time."
            )
        kind = type(value)
        if value is None or kind in (bool, int, float, complex, str, bytes):
            return value
        if kind.__module__ == "numpy" and "tolist" in dir(kind):
            return copied(value.tolist(), depth + 1)
        if isinstance(value, dict):
            return {copied(key, depth + 1): copied(item, depth + 1) for key, item in value.items()}
        if kind in (Pose, Sighting, Fix, Color):
            return kind(*(copied(item, depth + 1) for item in value))
        for plain in (list, tuple, set, frozenset):
            if isinstance(value, plain):
                return plain(copied(item, depth + 1) for item in value)
        advice = "Send its .name." if isinstance(value, Enum) else "Send the values in it, such as vars(thing)."
        raise MisuseError(
            f"send() takes numbers, text, lists, tuples and dictionaries, and not this {kind.__name__}. {advice}"
        )

    return copied(message, 0)
