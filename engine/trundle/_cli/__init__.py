"""The command line. It parses options and calls the other packages."""

import atexit
import gc
import io
import os
import sys


def main() -> None:
    # Starting numpy's threads and collecting garbage during imports would each slow down a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)  # skips the collection at exit
    from trundle._cli.commands import app
    from trundle._core.errors import InputError, printable

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old Windows console cannot show every name
    try:
        if sys.argv[1:] and sys.argv[1].lower().endswith((".toml", ".py", ".ino")):
            raise InputError(f"a command comes first, such as play or run. Try: trundle play {sys.argv[1]}")
        app(prog_name="trundle")
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        sys.exit(2)
