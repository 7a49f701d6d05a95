"""Turns parser and validation errors into messages that tell a beginner what to fix."""

import json
import re
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from trundle._core.errors import suggest
from trundle._formats.reading.tables import RuleError

KeyPath = tuple[str | int, ...]

METRES = "Lengths are in metres, not centimetres or pixels: 12 cm is 0.12."
_LENGTHS = ("radius", "size", "width", "height", "at", "box", "circle", "goal", "resolution", "sensor_at")

# Each is a pattern for the offending line, and the fix.
_SYNTAX_HINTS = (
    (r"[“”‘’„]", 'These are curly quotes. Use straight ones: "like this".'),
    (r"[\u00a0\u200b\u202f]", "The line has a non-breaking or invisible space. Type it again with plain spaces."),
    (r"[−–]\s*\d", "That dash is not a minus sign. Use a plain hyphen: -1.0"),
    (r"=\s*-?\d+,\d+\s*(#|$)", "Write decimals with a point, not a comma: 0.5. A pair goes in brackets: [1, 2]."),
    (r'=\s*"[^"]*\\', "In double quotes a backslash is special. Write paths with / instead."),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in lower case."),
    (r"[=\[,]\s*-?\.\d", "A number needs a digit before its point: 0.5"),
    (r"\d\.\s*([,\]]|$)", "A number needs a digit after its point: 2.0"),
    (r"=\s*\(", "Lists go in square brackets: [1.0, 2.0]"),
    (r"=\s*\[.*;", "Separate the items of a list with commas, and write decimals with a point: [1.5, 2.0]"),
    (r"=\s*-?[\d.]+\s*[a-zA-Z°%]", "Leave out the unit. Lengths are metres, times seconds, and angles degrees."),
    (r"=\s*[A-Za-z_]", 'Text goes in quotes: key = "text"'),
    (r"^\s*\w+\s*:", "Join a key to its value with =, not with a colon."),
    (r"^\s*(//|;)", "A comment starts with #."),
)


# Each is a kind of file that a world can name: its endings, how its text begins, and the lines that name it.
_OTHER_FILES = (
    ("a ROS map", ".yaml .yml", r"(?m:^(image|resolution):)", '[occupancy]\n    file = "{}"'),
    ("a tile map", ".map", r"\A\s*(type octile|#{4}([# .S\d]*\n){3}|#{8}[# .S\d]{90})", '[tiles]\n    file = "{}"'),
    ("a maze", ".maze .maz .num", r"(?m:^\s*[o+]---[o+])", '[maze]\n    file = "{}"'),
    ("a table", ".csv .tsv", r"(?m:(^[ \t]*[-+.\d][-+.,;\deE \t]+\n){2})", '[track]\n    file = "{}"'),
    ("a picture", ".png .jpg .jpeg .bmp .gif .pgm .svg", r"(?!)", '[track]\n    image = "{}"\n    scale = 0.001'),
)  # fmt: skip


def explain_other_file(path: Path, text: str) -> str:
    """What to do with a file that is not TOML at all. Empty if it may be meant as TOML."""
    suffix = path.suffix.lower()
    if suffix == ".trundle":
        return f"this is a recording. Try: trundle replay {path}"
    for kind, endings, start, lines in _OTHER_FILES:
        if suffix in endings.split() or (suffix != ".toml" and re.search(start, text[:5000])):
            return (
                f"this is {kind}, and a world or a robot model belongs here. To use it, write a world such as "
                f'my.toml beside it:\n    {lines.format(path.name)}\n    [[robot]]\n    model = "khepera3"'
            )
    return "this is JSON, but worlds and robot models are TOML. See docs/reference/worlds.md." * (suffix == ".json")


def explain_syntax(complaint: str, line: str) -> str:
    if "twice" in complaint or "overwrite" in complaint.lower():
        fix = "It is given twice. Remove one; a table that may repeat has double brackets, like [[obstacle]]."
    else:
        general = "Each line is a [table] or key = value. Check its brackets, commas and quotes, and the line before."
        fix = next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), general)
    return f"this is not valid TOML ({complaint[:1].lower()}{complaint[1:]}): {_shortened(line.strip())}\n  {fix}"


def explain_validation(error: msgspec.ValidationError, data: Any, table: type, base: KeyPath) -> tuple[KeyPath, str]:
    """Where the fault is, and the message for it."""
    complaint, found, place = str(error).rpartition(" - at `$")
    if not found:
        complaint, place = place, ""
    expected = inspect.type_info(table)
    keys = base
    for name, index in re.findall(r"\.(\w+)|\[(\d+)\]", place):
        inner = _inner_type(expected, name or int(index))
        if not name and not _is_table(inner):
            break  # an error in a list of values is reported for the whole list
        keys, expected, data = (*keys, name or int(index)), inner, data[name or int(index)]
    expected = _required(expected)

    if isinstance(rule := error.__cause__, RuleError):
        return (*keys, rule.key) if rule.key else keys, f"{table_name(keys)} {rule}"
    if isinstance(expected, inspect.StructType):
        fields = {field.encode_name: field.type for field in expected.fields}
        if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
            return (*keys, unknown[1]), f"{table_name(keys)} has no key '{unknown[1]}'. {suggest(unknown[1], fields)}"
        if missing := re.fullmatch(r"Object missing required field `(.*)`", complaint):
            return keys, f"{table_name(keys)} needs the key '{missing[1]}': {_describe(fields[missing[1]])}."
    if isinstance(expected, inspect.VarTupleType) and _is_table(expected.item_type):
        return keys, f"{table_name(keys)} can be given many times, so it needs double brackets: [{table_name(keys)}]"
    if _is_table(expected) and isinstance(data, list):
        return keys, f"there is only one {table_name(keys)}, so write it with single brackets."
    message = f"{name_of(keys)} must be {_describe(expected)}, not {_shown(data)}."
    if isinstance(expected, inspect.LiteralType) and isinstance(data, str):
        message += f" {suggest(data, map(str, expected.values))}"
    elif isinstance(data, str) and re.fullmatch(r"-?[\d.]+|true|false", data):
        message += " Remove the quotes."
    elif keys[-1] == "color":
        message += ' Write a name, or a code such as "#ff0000".'
    elif isinstance(data, list) and len(data) in (3, 4) and all(isinstance(item, int) for item in data):
        message += " Write decimals with a point, not a comma."
    elif keys[-1] in _LENGTHS and "<=" in complaint:
        message += f" {METRES}"
    return keys, message


def table_name(keys: KeyPath) -> str:
    dotted = ".".join(key for key in keys if isinstance(key, str))
    if not keys:
        return "the file"
    return f"[[{dotted}]]" if isinstance(keys[-1], int) else f"[{dotted}]"


def name_of(keys: KeyPath) -> str:
    last = max(index for index, key in enumerate(keys) if isinstance(key, str))
    return f"'{keys[last]}' in {table_name(keys[:last])}" if last else f"'{keys[last]}'"


def _required(expected: inspect.Type) -> inspect.Type:
    if isinstance(expected, inspect.UnionType):
        options = [option for option in expected.types if not isinstance(option, inspect.NoneType)]
        if len(options) == 1:
            return options[0]
    return expected


def _is_table(expected: inspect.Type) -> bool:
    return isinstance(_required(expected), inspect.StructType | inspect.DictType)


def _inner_type(expected: inspect.Type, key: str | int) -> inspect.Type:
    match _required(expected):
        case inspect.StructType(fields=fields):
            return next(field.type for field in fields if field.encode_name == key)
        case inspect.VarTupleType(item_type=item):
            return item
    return inspect.AnyType()


def _describe(expected: inspect.Type) -> str:
    match expected := _required(expected):
        case inspect.FloatType() | inspect.IntType():
            noun = "a number" if isinstance(expected, inspect.FloatType) else "a whole number"
            limits = {"above": expected.gt, "at least": expected.ge, "below": expected.lt, "at most": expected.le}
            said = " and ".join(f"{word} {n:g}" for word, n in limits.items() if n is not None and n < 1e9)
            return f"{noun} ({said})" if said else noun
        case inspect.BoolType():
            return "true or false"
        case inspect.StrType():
            return "text in quotes"
        case inspect.LiteralType(values=values):
            return " or ".join(map(_shown, values))
        case inspect.TupleType(item_types=items):
            return f"a list of {len(items)} in square brackets, each {_describe(items[0])}"
        case inspect.VarTupleType(item_type=item, min_length=least, max_length=most):
            count = f" of {least or 0} to {most} items" if most else f" of {least} or more items" if least else ""
            return f"a list{count}, each {_describe(item)}"
        case inspect.UnionType(types=options):
            return " or ".join(_describe(option) for option in options if not isinstance(option, inspect.NoneType))
        case inspect.DictType(value_type=value) if not isinstance(value, inspect.AnyType):
            return f"a table, with each value {_describe(value)}"
    return "a table"


def _shown(value: object) -> str:
    return _shortened(json.dumps(value, default=str, ensure_ascii=False))


def _shortened(text: str) -> str:
    return text if len(text) <= 70 else f"{text[:67]}..."
