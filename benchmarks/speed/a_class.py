"""A class of 30 as a learning platform hands it over, and what marking it costs.

The marks beside each submission were worked out from the rules. Even seeds start 1.3 m from the bay's middle, and odd
seeds 0.8 m.
"""

import io
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

WORLD = """
[arena]
size = [2.0, 0.8]
[[patch]]
name = "bay"
box = [0.25, 0.8]
at = [0.5, 0.0]
color = "black"
[[robot]]
model = "khepera3"
at = [-0.8, 0.0]
sensor = [{ kind = "reflectance" }]
[task]
referee = "rules.py"
time_limit = 20
"""
RULES = """
async def run(game):
    robot = game.robots[0]
    robot.move_to((-0.3 if game.seed % 2 else -0.8, 0.0))
    await game.until(lambda: robot.distance > 0.2)
    robot.points += 2
    await game.until(lambda: robot.is_in("bay"))
    robot.points += 5
    game.comment("It found the bay.", robot)

def time_up(game):
    robot = game.robots[0]
    if robot.collisions:
        robot.points -= 9
        game.comment("It hit a wall.", robot)
    if robot.is_in("bay") and robot.is_still:
        robot.points += 3
        game.succeed("parked")
    game.fail("it did not park")
"""
PARKS = "def step(robot):\n    robot.drive(0.0 if robot.read_floor_sensors()[0] > 600 else 0.2)\n"  # 10
CREEPS = "def step(robot):\n    robot.drive(0.1 * (robot.time < 4))\n"  # 2
RAMS = "def step(robot):\n    robot.drive(0.3)\n"  # 2 + 5 - 9
BLIND = "async def run(robot):\n    robot.drive(0.2)\n    await robot.wait(6.5)\n    robot.stop()\n"  # 10, or -2
HAND_OUT = "def step(robot):\n    pass\n"  # 0
BY_FILE = "SPEED = float({})\n" + PARKS.replace("0.2", "SPEED")
COUNTS_RUNS = "import os\nif os.path.exists('ran.txt'):\n    raise SystemExit\nopen('ran.txt', 'w').close()\n" + PARKS


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


# For each student: the files, then the mean points, the share of the runs that succeed, and the share with an error.
CLASS = {
    "Abe": ({"main.py": PARKS}, 10, 1, 0),
    "Bea": ({"Main.py": CREEPS, "example.py": PARKS}, 2, 0, 0),
    "Cal": ({"MAIN.PY": RAMS}, -2, 0, 0),
    "Dee": ({"robot.py": BLIND, "notes.txt": "my notes"}, 4, 0.5, 0),
    "Eli": ({"main.py": PARKS.replace("step", "stpe"), "example.py": PARKS}, 0, 0, 1),
    "Fay": ({"essay.docx": b"PK\3\4"}, 0, 0, 1),
    "Gus": ({"hw.zip": zipped({"hw/main.py": PARKS, "__MACOSX/hw/._main.py": b"\0\5"})}, 10, 1, 0),
    "Hal": ({"a.zip": zipped({"b.zip": zipped({"main.py": CREEPS})})}, 2, 0, 0),
    "Ida": ({"main.py": BY_FILE.format("open('speed.txt').read()"), "speed.txt": "0.2"}, 10, 1, 0),
    "Jon": ({"main.py": BY_FILE.format("open('speed.txt').read()"), "speed.txt": "0.02"}, 2, 0, 0),
    "Kim": ({"main.py": BY_FILE.format("open('speed.txt').read()")}, 0, 0, 1),
    "Lou": (
        {"main.py": "import numpy\n" + BY_FILE.format("numpy.loadtxt('data/v.csv')"), "data/v.csv": "0.2"},
        10,
        1,
        0,
    ),
    "Max": ({"main.py.txt": PARKS, "example.py": HAND_OUT}, 0, 0, 1),
    "Ned": ({"main.py": "def step(robot)\n    robot.drive(0.2)\n"}, 0, 0, 1),
    "Oda": ({"main.py": ""}, 0, 0, 1),
    "Pam": ({"main.py": PARKS + "    if robot.time > 12:\n        print('nearly')\n        1 / 0\n"}, 7, 0, 1),
    "Quo": ({"main.py": "import os\n" + PARKS + "    if robot.time > 12:\n        os._exit(1)\n"}, 7, 0, 1),
    "Rex": ({"main.py": "from moves import step\n", "moves.py": PARKS}, 10, 1, 0),
    "Sue": ({"first.py": PARKS, "second.py": RAMS}, 0, 0, 1),
    "Tom": ({"main.py": COUNTS_RUNS}, 10, 1, 0),
    "Una": ({"main.py": COUNTS_RUNS.replace(PARKS, BLIND)}, 4, 0.5, 0),
    "Vic": ({"main.py": "import time\ntime.sleep(0)\n" + CREEPS}, 2, 0, 0),
    "Wes": ({"main.py": ("# é\n" + PARKS).replace("\n", "\r\n").encode("utf-16")}, 10, 1, 0),
    "Xia": ({"project/src/main.py": BLIND, "project/.venv/lib/main.py": RAMS}, 4, 0.5, 0),
    "Yan": ({"work.zip": b"this is no zip"}, 0, 0, 1),
    "Zoë": ({"main.py": "import random\nrandom.random()\n" + PARKS, "__pycache__/main.pyc": b"\0"}, 10, 1, 0),
    "O'Neil": ({"Untitled.ipynb": "{}"}, 0, 0, 1),
    "=Sum": ({"main.py": HAND_OUT}, 0, 0, 0),
    "李明": ({"main.py": "import no_such_library\n" + PARKS}, 0, 0, 1),
    "Van der Berg": ({"main.py": "import sys\nif True:\n    from lib.go import run\n", "lib/go.py": BLIND}, 4, 0.5, 0),
}


def files_of_class(copies=1):
    for number, (name, (files, *_)) in enumerate([*CLASS.items()] * copies, 100):
        for file, content in files.items():
            yield f"{name}_{number}_assignsubmission_file_/{file}", content


def write_class(folder, copies=1):
    """Makes the world, `class/` and `class.zip`, whose entries are in the opposite order."""
    files = {f"class/{name}": content for name, content in files_of_class(copies)}
    files |= {"w.toml": WORLD, "rules.py": RULES, "class.zip": zipped(dict([*files_of_class(copies)][::-1]))}
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def timed(folder, *arguments):
    shutil.rmtree(folder / "feedback", ignore_errors=True)
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - started


# The same runs, handed straight to the workers: no zip, no stored results, no table and no gradebook.
ONLY_RUNS = """
import msgspec
from trundle._runs.workers.job import Job
from trundle._runs.workers.pools import open_pool
pool = open_pool(None, None)
list(pool.run(msgspec.msgpack.decode(open("jobs", "rb").read(), type=list[Job])))
pool.close()
"""
PLAN = """
import msgspec
from trundle._cli.planning import Plan
from trundle._runs.batch.submissions import Inbox
from trundle._runs.setup import RunSetup
plan = Plan(RunSetup(""), Inbox(), ["class"], list(range(10)))
jobs = plan.on_each_seed([plan.job_for("w.toml", name) for name in plan.submissions])
open("jobs", "wb").write(msgspec.msgpack.encode(jobs))
"""

if __name__ == "__main__":
    marking = ("-m", "trundle", "batch", "w.toml", "-c", "class.zip", "--gradebook", "marks.csv")
    with tempfile.TemporaryDirectory() as name:
        write_class(small := Path(name, "30"))
        write_class(large := Path(name, "300"), copies=10)
        timed(small, "-c", PLAN)
        commands = (("-c", ONLY_RUNS), marking, (*marking, "--feedback", "feedback"))
        rounds = [[timed(small, *command) for command in commands] for _ in range(3)]
        runs, marks, pages = map(statistics.median, zip(*rounds, strict=True))
        print(
            f"30 on 10 seeds: the runs {runs:.1f} s; marks {marks / runs:.2f} times; with feedback {pages / runs:.2f}"
        )
        print(f"300, with feedback: {timed(large, *commands[2]) / pages:.1f} times as long as 30")
