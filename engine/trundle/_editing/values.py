"""The keys of an editable thing, as text that a person reads and types."""

import re
from typing import Any

from trundle._core.errors import InputError
from trundle._core.geometry import Pose
from trundle._editing.edits import Handle, expanded, moved, table_of, with_keys
from trundle._editing.sections import dumps
from trundle._editing.toml_values import pop_value, tidy
from trundle._formats.world import World

_SHAPES = ("box", "circle", "polygon", "line", "width")  # each is offered if it is there
_KEYS = {
    "obstacle": ("at", "heading_deg", *_SHAPES, "color", "name", "mass", "hinge", "range_deg"),
    "patch": ("at", "heading_deg", *_SHAPES, "color", "name", "friction"),
    "ball": ("at", "radius", "color", "name"),
    "light": ("at", "power", "name"),
    "robot": ("at", "heading_deg", "color", "name", "team"),
    "goal": ("goal",),
}
_WORDS = ("color", "name", "team")
_PAIRS, _POINTS = ("at", "goal", "box", "hinge", "range_deg"), ("line", "polygon")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")


def values_of(text: str, world: World, handle: Handle) -> dict[str, str]:
    known: dict[str, Any] = {"at": tidy(handle.pose.position)}
    if handle.kind == "point":
        return {"at": _shown(known["at"])}
    known |= table_of(expanded(text, world), handle).unwrap()
    return {key: _shown(known.get(key, "")) for key in _KEYS[handle.kind] if key in known or key not in _SHAPES}


def with_value(text: str, world: World, handle: Handle, key: str, typed: str) -> str:
    """The world's own checks judge the value. Only what is no value at all is refused here."""
    value = typed.strip() if key in _WORDS else _numbers_in(key, typed)
    if handle.kind == "point":
        return moved(text, world, handle, Pose(*value) if value else handle.pose)
    if value not in ("", None):
        return with_keys(text, world, handle, {key: value})
    pop_value(table_of(document := expanded(text, world), handle), key)
    return dumps(document)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ("; " if value and isinstance(value[0], list) else ", ").join(map(_shown, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _numbers_in(key: str, typed: str) -> Any:
    if not (words := re.sub(r"[][(),;x]", " ", typed).split()):
        return None
    numbers = [float(word) for word in words if _NUMBER.fullmatch(word)]
    count = len(words) if key in _POINTS and len(words) % 2 == 0 else 2 if key in _PAIRS + _POINTS else 1
    if len(numbers) != len(words) or len(numbers) != count:
        wanted = "pairs of numbers" if key in _POINTS else "two numbers, such as 0.5, 0.2" if count == 2 else "a number"
        raise InputError(f"'{key}' takes {wanted}. Write decimals with a point, and leave out the unit.")
    if key in _POINTS:
        return [numbers[first : first + 2] for first in range(0, count, 2)]
    return numbers if count == 2 else numbers[0]
