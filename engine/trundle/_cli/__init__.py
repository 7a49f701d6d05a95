"""The command line. It parses options and calls the other packages."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from trundle._core.errors import InputError, printable
from trundle._core.shadowing import LibrariesFirst


def main() -> NoReturn:
    run_command(_typed_arguments)


def run_command(arguments: Callable[[], list[str] | None]) -> NoReturn:
    """`arguments` gives None for those of the command line."""
    LibrariesFirst(sys.stdlib_module_names)
    # Starting numpy's threads and collecting garbage during imports would each slow down a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)  # skips the collection at exit
    from trundle._cli.commands import app
    from trundle._cli.outputs import missed
    from trundle._files.output import is_full

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old Windows console cannot show every name
    try:
        try:
            app(arguments(), prog_name="trundle")
        except SystemExit:
            _flush_output()
            if not missed:
                raise
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
    except OSError as error:
        if not is_full(error):
            raise
        place = error.filename or "Trundle's output, or a temporary file,"
        print(printable(f"{place} cannot be written: {error.strerror}. Make room on the disk."), file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python tries again as it exits
    sys.exit(2)


def _typed_arguments() -> None:
    if sys.argv[1:] and sys.argv[1].lower().endswith((".toml", ".py", ".ino")):
        raise InputError(f"a command comes first, such as play or run. Try: trundle play {sys.argv[1]}")


def _flush_output() -> None:
    if sys.stdout:
        with suppress(BrokenPipeError):
            sys.stdout.flush()
