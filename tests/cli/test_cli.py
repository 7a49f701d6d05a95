import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from conftest import KHEPERA

ROOT = Path(__file__).parents[2]


def test_json_is_alone_on_standard_output(bench):
    bench.write("loud.py", "import os\nprint('loading')\ndef step(robot):\n    os.write(1, b'raw')")
    done = bench.cli("run", "sandbox", "-c", "loud.py", "--time", "1", "--json")
    result = json.loads(done.stdout)
    keys = (
        "world seed outcome reason time wall_time digest metrics robots objects helped referee_failed points comments"
    )
    assert list(result) == keys.split()
    assert (done.returncode, result["outcome"], result["time"]) == (0, "done", 1.0)
    assert result["objects"][0] == {"kind": "obstacle", "color": None, "x": -0.3, "y": 0.0}
    assert "loading" in done.stderr


def test_the_digest_is_the_same_in_separate_processes_with_or_without_outputs(bench):
    def digest(*extra, **environment):
        return json.loads(bench.cli("run", "obstacles", "--time", "4", "--json", *extra, **environment).stdout)[
            "digest"
        ]

    assert digest(PYTHONHASHSEED="1") == digest("--gif", "a.gif", "--csv", "a.csv", PYTHONHASHSEED="2")
    assert digest() != digest("--seed", "1")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("run obstacles --time 1", 1, "timeout"),
        ("run obstacels", 2, "Did you mean 'obstacles'?"),
        ("run bad.toml", 2, "bad.toml:3: "),
        ("run obstacles --time -1", 2, "above 0"),
        ("run obstacles --set KP", 2, "NAME=VALUE"),
        ("run obstacles --gif no/where.gif", 2, "no folder"),
        ("run obstacles -c bad.py", 3, "bad.py:2: ZeroDivisionError"),
        ("play idle.toml --record bad.py", 2, "was left alone"),
        ("play obstacles", 2, "needs a display"),
        ("check bad.toml sandbox khepera3", 2, "khepera3: ok"),
        ("check idle.toml", 0, "ok, a world"),
        ("run bad.py", 2, "trundle play bad.toml"),
        ("bad.toml", 2, "trundle play bad.toml"),
        ("run note.toml", 2, "Windows hides the .txt"),
        ("new random", 2, "would hide"),
        ("list", 0, "hybrid"),
    ],
)
def test_exit_status_and_message(bench, arguments, status, words):
    bench.write("bad.toml", KHEPERA + "speed = 3")
    bench.write("bad.py", "open('ran', 'w')\n1 / 0")
    bench.write("note.toml.txt", "")
    bench.write("idle.toml", KHEPERA + 'controller = "bad.py"')
    done = bench.cli(*arguments.split(), SDL_VIDEODRIVER="dummy")
    assert done.returncode == status
    assert words in done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    assert (bench.folder / "ran").exists() == (status == 3)


def test_csv_has_a_row_a_tick_and_keeps_text_as_text(bench):
    bench.write("bot.py", "def step(robot):\n    robot.drive(0.1)\n    if robot.time > 0.5: robot.plot('=late', -2)")
    bench.cli("run", "sandbox", "-c", "bot.py", "--time", "1", "--csv", "out.csv")
    header, *rows = csv.reader((bench.folder / "out.csv").read_text().splitlines())
    assert header == ["time", "robot", "x", "y", "heading", "'=late"]
    assert (len(rows), rows[0][-1], rows[-1][0], rows[-1][-1]) == (20, "", "1.0", "-2.0")


@pytest.mark.parametrize("world", ["obstacles", "sandbox"])
def test_new_makes_a_project_that_runs_and_overwrites_nothing(bench, world):
    assert bench.cli("new", "work/mine", "--world", world).returncode == 0
    result = json.loads(bench.cli("run", "work/mine.toml", "--time", "2", "--json").stdout)
    assert result["robots"][0]["distance"] > 0.1
    bench.write("work/mine.py", "precious")
    assert bench.cli("new", "work/mine").returncode == 2
    assert (bench.folder / "work/mine.py").read_text() == "precious"


def test_with_no_display_the_default_scenario_leaves_a_gif(bench):
    done = bench.cli(SDL_VIDEODRIVER="dummy")
    assert (done.returncode, "no display" in done.stdout, "success" in done.stdout) == (0, True, True)
    with Image.open(bench.folder / "obstacles.gif") as gif:
        assert gif.n_frames > 50


def test_main_says_what_to_install():
    done = subprocess.run([sys.executable, "-S", ROOT / "main.py"], capture_output=True, text=True)
    assert (done.returncode, "pip install" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_an_output_does_not_replace_what_the_run_reads(bench):
    bench.write("t.csv", "0,0\n1,0\n1,1")
    bench.write("world.toml", '[track]\nfile = "t.csv"\n[[robot]]\nmodel = "liner"')
    done = bench.cli("run", "world.toml", "--csv", "t.csv")
    assert (done.returncode, (bench.folder / "t.csv").read_text()) == (2, "0,0\n1,0\n1,1")


def test_a_seed_that_cannot_be_recorded_is_refused(bench):
    assert "18 digits" in bench.cli("run", "line", "--seed", str(2**64)).stderr


def test_tune_refuses_a_metric_that_no_run_has(bench):
    assert "Did you mean 'lap_times'?" in bench.cli("tune", "line", "--minimize", "lap_time").stderr


def test_a_script_started_by_python_says_how_to_start_it(bench):
    script = bench.write("mine.py", "from trundle import Robot\ndef step(robot: Robot): pass")
    assert (
        "trundle play obstacles -c" in subprocess.run([sys.executable, script], capture_output=True, text=True).stderr
    )
