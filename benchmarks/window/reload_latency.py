"""Seconds from saving a script to the first tick that runs it, in a real window. Needs Xvfb and xdotool."""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

import xvfb

SAVES = 30
LIMIT = 0.3


def measure(folder: Path) -> list[float]:
    script = folder / "script.py"
    script.write_text(xvfb.TALKER.format(version=0))
    (folder / "world.toml").write_text(xvfb.OPEN_FLOOR)
    delays = []
    with xvfb.display() as env, xvfb.window(env, folder, "-m", "trundle", "play", "world.toml") as window:
        window.read_until("version0 ")
        for version in range(1, SAVES + 1):
            time.sleep(random.uniform(0.1, 0.3))  # so that saves fall anywhere between two looks at the file
            saved = time.perf_counter()
            script.write_text(xvfb.TALKER.format(version=version))
            window.read_until(f"version{version} ")
            delays.append(time.perf_counter() - saved)
    return delays


if __name__ == "__main__":
    if not xvfb.AVAILABLE:
        sys.exit("Install Xvfb and xdotool first.")
    with tempfile.TemporaryDirectory() as scratch:
        delays = measure(Path(scratch))
    print(f"{SAVES} saves: median {statistics.median(delays):.3f} s, worst {max(delays):.3f} s (limit {LIMIT} s)")
    sys.exit(max(delays) > LIMIT)
