"""Peak memory and file size of a 60 s GIF at 800x600, made by `trundle run`. Not for Windows.

Arguments replace the world and its options: python benchmarks/window/gif_memory.py sandbox -c avoid_obstacles
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageSequence

SECONDS = 60
MEMORY_LIMIT, DISK_LIMIT = 250, 5  # MB
NEVER_ARRIVES = ["obstacles", "-c", "avoid_obstacles"]
RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "run.gif")
        options = [*(sys.argv[1:] or NEVER_ARRIVES), "--time", str(SECONDS), "--gif", str(path)]
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "trundle", "run", *options], stdout=subprocess.DEVNULL)
        took = time.perf_counter() - started
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * RSS_UNIT / 1e6
        disk = path.stat().st_size / 1e6
        with Image.open(path) as gif:
            delays = [page.info["duration"] / 1000 for page in ImageSequence.Iterator(gif)]
    print(f"{len(delays)} frames that play for {sum(delays):.2f} s, made in {took:.1f} s")
    print(f"memory {memory:.0f} MB (limit {MEMORY_LIMIT}), file {disk:.2f} MB (limit {DISK_LIMIT})")
    sys.exit(memory > MEMORY_LIMIT or disk > DISK_LIMIT or sum(delays) < SECONDS)
