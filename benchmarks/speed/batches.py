"""A batch on one core and on two, and the tuning of pid_line."""

import json
import statistics
import subprocess
import sys
import tempfile
import time


def timed(*arguments: str) -> tuple[float, object]:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "trundle", *arguments, "--json"], cwd=folder, capture_output=True)
        return time.perf_counter() - started, json.loads(done.stdout)


if __name__ == "__main__":
    pairs = [[timed("batch", "line", "--seeds", "0-31", "--jobs", jobs)[0] for jobs in "12"] for _ in range(3)]
    print(f"two cores are {statistics.median(one / two for one, two in pairs):.2f} times as fast as one: {pairs}")
    seconds, tuning = timed("tune", "line", "-c", "pid_line")
    before, after = tuning["defaults"], tuning["best"]
    print(
        f"tune took {seconds:.0f} s, and cut the time by {1 - after['time'] / before['time']:.0%}: {before} to {after}"
    )
