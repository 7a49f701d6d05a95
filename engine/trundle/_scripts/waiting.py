"""What a script awaits. The engine resumes the script once a tick, and a wait yields until it is over."""

import sys
from collections.abc import Callable, Generator

NEXT_TICK = object()


class Wait:
    """It stays in `unawaited` until it is awaited, so that a forgotten await can be reported with its line."""

    def __init__(self, name: str, steps: Callable[[], Generator[object, None, bool]], unawaited: list["Wait"]) -> None:
        self.__name__ = name
        self._steps = steps
        self._unawaited = unawaited
        caller = sys._getframe(2)
        self.made_at = (caller.f_code, caller.f_lineno)
        unawaited.append(self)

    def __await__(self) -> Generator[object, None, bool]:
        if self in self._unawaited:
            self._unawaited.remove(self)
        return self._steps()
