"""Tables whose keys depend on their `kind`: sensors and tasks."""

from collections.abc import Mapping
from typing import Any

from trundle._errors import suggest
from trundle._spec.document import Document
from trundle._spec.explain import KeyPath, table_name


def convert_kind(document: Document, data: dict[str, Any], kinds: Mapping[str, Any], keys: KeyPath) -> Any:
    kind = data.get("kind")
    if kind is None:
        raise document.error(keys, f"{table_name(keys)} needs the key 'kind': one of {', '.join(kinds)}.")
    if not isinstance(kind, str) or kind not in kinds:
        raise document.error((*keys, "kind"), f"{table_name(keys)} has no kind '{kind}'. {suggest(str(kind), kinds)}")
    return document.convert(data, kinds[kind].table_type, keys)
