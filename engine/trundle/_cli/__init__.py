"""The command line: wiring, and nothing else."""

import io
import sys


def main() -> None:
    from trundle._cli.commands import app
    from trundle._errors import InputError, printable

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old Windows console cannot show every name
    try:
        app(prog_name="trundle")
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        sys.exit(2)
