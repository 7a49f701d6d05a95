"""Starts Trundle's command line from a checkout."""

import sys
from importlib.util import find_spec
from pathlib import Path

HERE = Path(__file__).resolve().parent
NEEDED = (
    "greenlet",
    "msgspec",
    "numpy",
    "PIL",
    "pygame",
    "pygments",
    "pymunk",
    "rich",
    "tomli",
    "tomlkit",
    "typer",
    "yaml",
)

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python runs first
        sys.exit("Trundle needs Python 3.11 or later. Get it from https://www.python.org/downloads/")
    if missing := [name for name in NEEDED if find_spec(name) is None]:
        print(f"Trundle needs packages that this Python lacks: {', '.join(missing)}.", file=sys.stderr)
        print(f'Install them with:\n\n    "{sys.executable}" -m pip install -e "{HERE}"\n', file=sys.stderr)
        print("Or let make set everything up:\n\n    make run", file=sys.stderr)
        sys.exit(2)
    sys.path.insert(0, str(HERE / "engine"))
    from trundle._cli import main

    main()
