"""The sorter on many seeds: python benchmarks/sweeps/sorting.py [SEEDS] [FIRST_SEED] [CASE...]

The cases are `plain`, which is the default, `ideal`, `realistic`, `blind`, and the edited worlds of EDITS.
`all` runs each one.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from sweep import print_failures, run_all
from trundle._runs.setup import RunSetup

ROOT = Path(__file__).resolve().parents[2]
BLOCK = '[[obstacle]]\ncolor = "{}"\nbox = [0.05, 0.05]\nmass = 0.04\nat = [0.6, {}]\n'
MORE_BLOCKS = "".join(BLOCK.format(color, n / 5) for n, color in enumerate(["red", "green", "blue", "blue"]))
# Each replaces some text of the world's file.
EDITS = {
    "eight-blocks": {"[[robot]]": MORE_BLOCKS + "[[robot]]"},
    "colors": {'"red"': '"purple"', '"green"': '"yellow"', '"blue"': '"#88ccff"'},
    "moved-homes": {"[-0.95, 0.48]": "[-0.5, 0.55]", "[-0.95, 0.0]": "[0.95, -0.55]", "[-0.95, -0.48]": "[-1.0, -0.1]"},
    "large": {"[2.4, 1.5]": "[4.0, 2.4]", "[0.22, 1.5]": "[0.22, 2.4]", "[0.52, 1.2]": "[1.2, 2]", "0.81,": "1.2,"},
    "blocks-both-sides": {"[0.52, 1.2]": "[2.1, 1.2]", "0.81,": "0.0,"},
    "small-homes": {"[0.36, 0.36]": "[0.2, 0.2]"},
    "slanted-lane": {'name = "lane"': 'name = "lane"\nheading_deg = 15'},
    "box-patrol": {"circle = 0.11": 'box = [0.2, 0.2]\ncolor = "red"'},
    "slow-patrol": {"time_limit": "params = { PATROL_SPEED = 0.15 }\ntime_limit"},
    "fast-patrol": {"time_limit": "params = { PATROL_SPEED = 0.45 }\ntime_limit"},
}
# The same script, but it crosses without looking.
BLIND = "\n\nasync def is_patrol_leaving(*_):\n    return True\n"


def files_of(case: str, folder: Path) -> tuple[str, str]:
    """The world and the controller."""
    world, script = folder / f"{case}.toml", folder / f"{case}.py"
    text = (ROOT / "worlds/sorting.toml").read_text(encoding="utf-8")
    for old, new in EDITS.get(case, {}).items():
        assert old in text, old
        text = text.replace(old, new)
    world.write_text(text, encoding="utf-8")
    source = (ROOT / "controllers/sorter.py").read_text(encoding="utf-8")
    script.write_text(source + (BLIND if case == "blind" else ""), encoding="utf-8")
    return str(world), str(script)


def main(count: str = "50", first: str = "0", *cases: str) -> None:
    known = ("plain", "ideal", "realistic", "blind", *EDITS)
    if unknown := set(cases) - {"all", *known}:
        sys.exit(f"There is no case {unknown.pop()!r}. Choose from: all, {', '.join(known)}.")
    seeds = range(int(first), int(first) + int(count))
    for case in known if "all" in cases else cases or ("plain",):
        modes = {"ideal": case == "ideal", "realistic": case == "realistic"}
        with tempfile.TemporaryDirectory() as folder:
            world, script = files_of(case, Path(folder))
            results = run_all(RunSetup(world, script, seed, **modes) for seed in seeds)
        times = [result.time for result in results if result.outcome == "success"]
        timing = f", median {statistics.median(times):.0f} s, longest {max(times):.0f} s" if times else ""
        print(f"{case}: {len(times)} of {len(results)}{timing}", flush=True)
        print_failures(results, most=4)


if __name__ == "__main__":
    main(*sys.argv[1:])
