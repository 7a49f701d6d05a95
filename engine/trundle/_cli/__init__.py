"""The command line: wiring, and nothing else."""

import atexit
import gc
import io
import os
import sys


def main() -> None:
    # Starting numpy's threads, and collecting garbage while importing, would each be a good part of a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)  # nor is there any point in collecting at the exit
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
