"""Python looks for modules in the user's folder first. A random.py there must not take the place of the library's."""

import os
import sys
from collections.abc import Iterable


class LibrariesFirst:
    """Moves the user's folder to the end of `sys.path`. As a context manager, it moves it back afterwards."""

    def __init__(self, names: Iterable[str]) -> None:
        """Those of `names` that have already been imported from that folder are forgotten."""
        self._before = list(sys.path)
        folder = os.path.realpath(sys.path[0] if sys.path else "")
        try:
            hiding = {name.removesuffix(".py") for name in os.listdir(folder)} & sys.stdlib_module_names
        except OSError:
            return
        if not hiding or "os" in hiding:  # which is the library's own folder
            return
        sys.path.sort(key=lambda entry: os.path.realpath(entry) == folder)
        for name in sys.modules.keys() & hiding & {*names}:
            file = vars(sys.modules[name]).get("__file__") if sys.modules[name] else None
            if file and os.path.dirname(os.path.realpath(file)) == folder:
                del sys.modules[name]

    def __enter__(self) -> None: ...

    def __exit__(self, *_: object) -> None:
        sys.path[:] = self._before
