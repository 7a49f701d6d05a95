"""A real Dask scheduler with two workers on loopback, each in a folder of its own. For tests and benchmarks."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path


@contextmanager
def cluster(folder: Path) -> Iterator[tuple[str, list[subprocess.Popen]]]:
    """Yields the scheduler's address, and the workers' processes."""
    with ExitStack() as stack:

        def start(name: str, *arguments: str) -> subprocess.Popen:
            (folder / name).mkdir()
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *local]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder / name, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        card, deadline = folder / "scheduler" / "address.json", time.monotonic() + 60
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", str(card))
        while not card.exists() or not card.read_text().endswith("}"):
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.05)
        address = json.loads(card.read_text())["address"]
        yield address, [start(f"worker-{n}", "worker", address, "--nthreads", "1", "--no-nanny") for n in (1, 2)]
