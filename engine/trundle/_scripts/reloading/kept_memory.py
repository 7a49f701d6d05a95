"""Hands a plain script's `memory` from one of its programs to the next, at the line that assigns it."""

from collections.abc import Callable
from typing import Any

from trundle._scripts.reloading.migrate import Migration
from trundle._scripts.runtime.modules import Namespaces


class KeptMemory:
    def __init__(self, namespaces: Callable[[], Namespaces]) -> None:
        self._namespaces = namespaces
        self.waiting: tuple[Any, ...] = ()  # the earlier value, until a program has got as far as that line

    def restore(self, fresh: Any, module: str) -> Any:
        if module != "__main__" or not self.waiting:
            return fresh
        (old,), self.waiting = self.waiting, ()
        return Migration(self._namespaces()).memory_from(old, fresh)
