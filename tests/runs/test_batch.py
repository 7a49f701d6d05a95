import csv
import json
import re
import shlex
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path

import pytest
from PIL import Image

from cluster import cluster
from conftest import KHEPERA, finish
from trundle._core.errors import InputError
from trundle._runs.batch.results_file import ResultsFile
from trundle._runs.batch.standings import Standing
from trundle._runs.setup import RunSetup
from trundle._runs.workers import worker as worker_module
from trundle._runs.workers.job import Job

GOAL = (
    KHEPERA
    + 'override.motor.error = 0.02\n[task]\nkind = "reach_goal"\ngoal = [0.5, 0]\ntolerance = 0.1\ntime_limit = 5\n'
)
HOSTILE = "<script>alert(1)</script> [bold]x[/bold] \x1b[2J"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def test_a_class_is_graded_and_each_bad_script_costs_only_itself(bench):
    bench.write("w.toml", GOAL)
    endings = {
        "good": "print('noise')",
        "=1+1 [red]": f"raise ValueError({HOSTILE!r})",
        "hangs": "while True: pass",
        "exits": "raise SystemExit",
        "kills": "__import__('os')._exit(7)",
        "syntax": "(",
    }
    for name, ending in endings.items():
        bench.write(f"{name}.py", f"def step(robot):\n    robot.drive(0.2)\n    {ending}")
    options = ["--seeds", "0,1", "--script-timeout", "0.3", "--json", "--csv", "t.csv", "--html", "r.html"]
    done = bench.cli("batch", "w.toml", "-c", ".", *options)
    results = json.loads(done.stdout)
    assert [(r["controller"], r["seed"]) for r in results if r["outcome"] != "error"] == [
        ("good.py", 0),
        ("good.py", 1),
    ]
    assert (done.returncode, len(results), list(bench.folder.glob(".trundle*"))) == (0, 12, [])
    assert "status 7" in next(r["reason"] for r in results if r["controller"] == "kills.py")

    assert done.stderr.split("errors")[1].split()[:2] == ["1", "good.py"]
    assert ("=1+1 [red].py" in done.stderr, "[bold]x[/bold]" in done.stderr, "\x1b" in done.stderr) == (
        True,
        True,
        False,
    )
    assert next(csv.DictReader((bench.folder / "t.csv").read_text().splitlines()))["controller"] == "'=1+1 [red].py"
    page = Page((bench.folder / "r.html").read_text(encoding="utf-8"))
    assert "script" not in [tag for tag, _ in page.tags]
    assert {attrs["src"][:14] for tag, attrs in page.tags if tag == "img"} == {"data:image/png"}
    command = re.search(r"trundle run [^\n]*?\[red\].*?--script-timeout 0.3", "".join(page.texts))[0]
    again = bench.cli(*shlex.split(command)[1:], "--json")
    assert json.loads(again.stdout)["digest"] == results[0]["digest"]


def test_a_call_that_cannot_be_interrupted_is_ended(bench, monkeypatch):
    script = bench.write("bot.py", "import itertools\ndef step(robot):\n    sum(itertools.count())")
    worker = worker_module.Worker()
    good = Job(RunSetup("sandbox", time_limit=0.1).pack()[0], "", "")
    assert worker.grade(good).result.outcome == "done"
    with monkeypatch.context() as patch:
        patch.setattr(worker_module, "_GRACE", 0.1)
        assert (
            "hung" in worker.grade(Job(RunSetup("sandbox", script, script_timeout=0.1).pack()[0], "", "")).result.reason
        )
    assert worker.grade(good).result.outcome == "done"
    worker.close()


def start_batch(bench, *options):
    """Returns once some of its runs are on disk."""
    bench.write("lib/gains.py", "SPEED = 0.2")
    bench.write(
        "bot.py",
        "from lib import gains\ndef step(robot):\n    robot.drive(gains.SPEED, robot.read_floor_sensors()[0] / 1e3)",
    )
    Image.radial_gradient("L").save(bench.folder / "floor.png")
    bench.write(
        "w.toml", '[[robot]]\nmodel = "liner"\ncontroller = "bot.py"\n[track]\nimage = "floor.png"\nscale = 0.01'
    )
    arguments = ["batch", "w.toml", "--seeds", "0-15", "--time", "3", "--json", *options]
    process = subprocess.Popen([sys.executable, "-m", "trundle", *arguments], cwd=bench.folder, stdout=subprocess.PIPE)
    while process.poll() is None and sum(path.read_bytes().count(b"\n") for path in bench.folder.glob(".trundle*")) < 4:
        time.sleep(0.005)
    world = str(bench.folder / "w.toml")
    return (
        process,
        arguments,
        lambda: [finish(RunSetup(world, seed=seed, time_limit=3).start()).digest for seed in range(16)],
    )


def test_a_killed_batch_resumes(bench):
    process, arguments, digests = start_batch(bench, "--jobs", "1")
    process.kill()
    process.communicate()
    done = bench.cli(*arguments)
    assert "Resuming" in done.stderr
    assert [result["digest"] for result in json.loads(done.stdout)] == digests()


def test_a_cluster_gives_the_same_digests_and_survives_losing_a_worker(bench, tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("cluster")) as (address, workers):
        process, _, digests = start_batch(bench, "--scheduler", address)
        workers[0].kill()
        output, _ = process.communicate(timeout=100)
    assert [result["digest"] for result in json.loads(output)] == digests()


def test_saved_results_of_format_1_open_and_other_files_are_left_alone(tmp_path):
    path = tmp_path / "r.jsonl"
    path.write_bytes((Path(__file__).parents[1] / "saved/results-1.jsonl").read_bytes() + b'{"key": "cut o')
    stored = ResultsFile(path)
    stored.close()
    assert [(run.result.seed, run.result.outcome, len(run.paths)) for run in stored.runs.values()] == [
        (0, "timeout", 1)
    ]
    path.write_text("my notes")
    with pytest.raises(InputError, match="left alone"):
        ResultsFile(path)
    assert path.read_text() == "my notes"


def test_the_interval_is_wilsons():
    job = Job(RunSetup("sandbox").pack()[0], "", "")
    assert Standing("", "", [(job, job.failed(""))] * 10).interval == pytest.approx((0, 0.2775), abs=1e-4)


def test_tune_finds_better_values_for_script_and_robot_and_writes_them(bench):
    bench.write("w.toml", "# Mine.\n" + GOAL)
    bench.write(
        "bot.py",
        "from trundle import param\nPOWER = param(0.4, 0, 1)  # slow\n"
        "def step(robot):\n    robot.set_motor_power(POWER, POWER)",
    )
    options = ["--trials", "12", "--seeds", "0-2", "--test-seeds", "7-9", "--vary", "motor.max_speed=0.3:0.6"]
    report = json.loads(bench.cli("tune", "w.toml", "-c", "bot.py", *options, "--write", "--json").stdout)
    assert report["defaults"]["values"] == {"POWER": 0.4, "motor.max_speed": 0.315}
    assert report["best"]["time"] < 0.6 * report["defaults"]["time"]
    assert f"param({report['best']['values']['POWER']}, 0, 1)  # slow" in (bench.folder / "bot.py").read_text()
    assert (bench.folder / "w.toml").read_text().startswith("# Mine.")
    world, script = (str(bench.folder / name) for name in ("w.toml", "bot.py"))
    assert sorted(finish(RunSetup(world, script, seed).start()).time for seed in (7, 8, 9))[1] == report["best"]["time"]


def test_sensors_can_be_moved_by_override(bench):
    world = '[[robot]]\nmodel = "liner"\noverride.reflectance = { x = 0.05, spread = 0.02 }'
    assert [sensor.at for sensor in bench.start(world=world).world.robots[0].model.sensors] == [
        (0.05, 0.02),
        (0.05, -0.02),
    ]


@pytest.mark.parametrize(
    ("arguments", "missing", "words"),
    [
        ("tune line", "optuna", 'pip install ".[tune]"'),
        ("batch line --scheduler tcp://127.0.0.1:1", "distributed", 'pip install ".[cluster]"'),
        ("batch line --seeds 9-0", "", "from low to high"),
        ("batch line --set KQ=1", "", "no script here"),
        ("tune line --vary reflectance.hight=0.01:0.02", "", "Did you mean 'height'?"),
        ("tune sandbox -c hybrid", "", "no [task]"),
    ],
)
def test_bad_options_and_missing_extras(bench, arguments, missing, words):
    code = f"import sys; sys.modules[{missing!r}] = None; from trundle._cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments.split()], cwd=bench.folder, capture_output=True, text=True
    )
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (2, True, False)
