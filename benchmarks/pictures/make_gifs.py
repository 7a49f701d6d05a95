"""Makes the manual's GIFs with the product itself: python benchmarks/pictures/make_gifs.py [NAME...]"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "assets" / "gifs"
RUNS = {
    "obstacles": "obstacles --gif-speed 2",
    "line": "line -c memory_line --gif-speed 6",
    "line-contest": "line-contest --gif-speed 4",
    "tiles": "tiles --gif-speed 6",
    "goal-rush": "goal-rush --time 25 --set ESTIMATOR=blend --gif-speed 2",
    "mapping": "mapping --gif-speed 3",
    "balls": "balls --gif-speed 2",
    "micromouse": "micromouse --seed 5 --gif-speed 4",
    "swarm": "swarm --time 40 --gif-speed 6",
    "sorting": "sorting --seed 2 --gif-speed 6",
    "soccer": "soccer --seed 24 --set MATCH_TIME=18",
    "circuit": "circuit --set LAPS=1",
    "kit-car": "kit-car --seed 1 --gif-speed 4",
    "rescue-line": "rescue-line --seed 3 --gif-speed 4",
    "light-seeker": "light-seeker --seed 1 --set LAMPS=3 --gif-speed 3",
    "sumo": "sumo --set WAIT=1",
}

for name in sys.argv[1:] or RUNS:
    command = ["run", *RUNS[name].split(), "--gif", FOLDER / f"{name}.gif", "--gif-size", "640x440"]
    subprocess.run([sys.executable, "-m", "trundle", *command], check=True)
