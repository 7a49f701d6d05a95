"""JSON Schemas for worlds and robot models, made from the tables that validate them."""

import json
from collections.abc import Mapping
from typing import Any

import msgspec

from trundle._arduino.wiring import PinWiring
from trundle._formats.world import RefereeTable
from trundle._loading.file_tables import ModelFile, WorldFile
from trundle._parts.sensors import SENSORS
from trundle._tasks import TASKS
from trundle._things.basket import Basket


def schema_text(is_world: bool) -> str:
    kinds: dict[str, Any] = {**SENSORS, **(TASKS if is_world else {})}
    tables = [WorldFile if is_world else ModelFile, PinWiring, *(kind.table_type for kind in kinds.values())]
    (root, pin, *_), parts = msgspec.json.schema_components([*tables, *[Basket, RefereeTable] * is_world])
    for name, kind in kinds.items():
        parts[kind.table_type.__name__]["properties"]["kind"] = {"const": name}

    # What the loader takes as a plain table at first, and checks in a second step.
    parts["RobotTable" if is_world else "ModelFile"]["properties"]["sensor"] = {
        "type": "array",
        "items": _any_of(SENSORS),
    }
    parts["WiringTable"]["properties"]["pins"] = {"type": "object", "additionalProperties": pin}
    if is_world:
        basket = {"$ref": "#/$defs/Basket"}
        parts["WorldFile"]["required"] = ["robot"]
        parts["WorldFile"]["properties"] |= {
            "task": {"anyOf": [*_any_of(TASKS)["anyOf"], {"$ref": "#/$defs/RefereeTable"}]},
            "basket": {"anyOf": [basket, {"type": "array", "items": basket}]},
        }
    top = parts.pop(root["$ref"].rpartition("/")[2]) | {"title": f"A Trundle {'world' if is_world else 'robot model'}"}
    schema = {"$schema": "http://json-schema.org/draft-07/schema#", **top, "$defs": parts}
    return json.dumps(_for_toml(json.loads(msgspec.json.encode(schema))), indent=1) + "\n"


def _any_of(kinds: Mapping[str, Any]) -> dict[str, Any]:
    return {"anyOf": [{"$ref": f"#/$defs/{kind.table_type.__name__}"} for kind in kinds.values()]}


def _for_toml(schema: Any) -> Any:
    """TOML has no null, and the editors for it read draft 7, which spells a fixed list another way."""
    if isinstance(schema, list):
        return [_for_toml(item) for item in schema if item != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    if "prefixItems" in schema:
        schema["items"] = schema.pop("prefixItems")
    schema = {key: _for_toml(value) for key, value in schema.items() if key != "default" or not _holds_null(value)}
    return {**schema.pop("anyOf")[0], **schema} if len(schema.get("anyOf", ())) == 1 else schema


def _holds_null(default: Any) -> bool:
    return default is None or (isinstance(default, dict) and None in default.values())
