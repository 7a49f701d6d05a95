"""A mark depends on that controller's own work alone."""

import csv
import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import trundle
from conftest import KHEPERA, advance, finish
from trundle._core.geometry import Pose
from trundle._core.inputs import Drag, Steer
from trundle._runs.recording.timeline import Timeline
from trundle._runs.setup import RunSetup
from trundle.gym import TrundleEnv

IDLE = "def step(robot):\n    pass"
AHEAD = "def step(robot):\n    robot.drive(0.3)"
GOAL = '[task]\nkind = "reach_goal"\ngoal = [0.5, 0]\ntime_limit = 5\n'
RIVAL = f'{KHEPERA}{KHEPERA}controller = "rival.py"\n'


def batch(bench, *arguments):
    done = bench.cli("batch", *arguments, "--json", *(["--seeds", "0"] * ("--seeds" not in arguments)))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


def test_a_rivals_win_is_not_the_graded_scripts(bench):
    bench.write("idle.py", IDLE)
    (graded,), _ = batch(bench, "ball-duel", "-c", "idle.py", "--csv", "t.csv")
    assert (graded["outcome"], [robot["outcome"] for robot in graded["robots"]]) == ("failure", ["failure", "success"])
    assert next(csv.DictReader((bench.folder / "t.csv").read_text().splitlines()))["outcome"] == "failure"
    whole = json.loads(bench.cli("run", "ball-duel", "-c", "idle.py", "--json").stdout)
    assert (whole["outcome"], whole["digest"], whole["robots"]) == ("success", graded["digest"], graded["robots"])


def test_a_rival_that_reaches_the_goal_earns_nothing_for_the_robot_under_test(bench):
    bench.write("rival.py", AHEAD)
    bench.write("idle.py", IDLE)
    world = bench.write("w.toml", f"{RIVAL}at = [0.5, -0.4]\nheading_deg = 90\n{GOAL}")
    (graded,), _ = batch(bench, "w.toml", "-c", "idle.py")
    assert (graded["outcome"], graded["metrics"]["distance_to_goal"]) == ("failure", 0.5)
    env = TrundleEnv(world)
    env.reset(seed=0)
    while not any((step := env.step(np.zeros(2, np.float32)))[2:4]):
        assert step[1] == 0
    assert (step[1], step[4]["outcome"]) == (-1, "failure")


@pytest.mark.parametrize(
    ("rival", "outcome"),
    [
        ("def step(robot):\n    1 / 0", "error"),
        ("def step(robot:", "error"),
        ("import os\ndef step(robot):\n    if robot.time > 1: os._exit(0)", "error"),
        ("raise KeyboardInterrupt", "error"),
        ("def step(robot):\n    robot.finish()", "failure"),
        (AHEAD, "failure"),  # into the wall
        ("import math\nmath.cos = math.sin\n" + IDLE, "failure"),
        ("from trundle import Robot\nRobot.drive = print\n" + IDLE, "failure"),
    ],
)
def test_a_rivals_trouble_is_its_own(bench, rival, outcome):
    bench.write("rival.py", rival)
    bench.write("bot.py", AHEAD)
    world = bench.write("w.toml", f"[[obstacle]]\nbox = [0.1, 0.4]\nat = [0.2, 1]\n{RIVAL}at = [0, 1]\n{GOAL}")
    (graded,), said = batch(bench, "w.toml", "-c", "bot.py")
    assert [graded["outcome"], *(robot["outcome"] for robot in graded["robots"])] == ["success", "success", outcome]
    assert ("rival.py" in said) == (outcome == "error")
    if "_exit" in rival or "Interrupt" in rival:
        return  # Gymnasium runs scripts in its own process
    env = TrundleEnv(world)
    env.reset(seed=0)
    while not any((step := env.step(np.array([1, 0], np.float32)))[2:4]):
        pass
    assert step[4]["outcome"] == "success"


@pytest.mark.parametrize(
    ("task", "controller", "metric"),
    [("goal-rush", "goal_rusher", "goals"), ("balls", "ball_collector", "delivered"), ("line", "pid_line", "progress")],
)
def test_an_idle_robot_beside_a_working_one_scores_nothing(bench, task, controller, metric):
    text = RunSetup(task).pack()[1].path.read_text()
    model = tomllib.loads(text)["robot"][0]["model"]
    place = {"goal-rush": "[1.05, 1.05]", "balls": "[-2.1, 1.2]", "line": "[-0.65, -1.05]"}[task]
    bench.write("w.toml", text.replace("[[robot]]", f'[[robot]]\nmodel = "{model}"\nat = {place}\n[[robot]]'))
    bench.write("idle.py", IDLE)
    (graded,), _ = batch(bench, "w.toml", "-c", "idle.py", "--time", "40")
    assert graded["outcome"] in ("failure", "timeout")
    assert graded["metrics"][metric] == 0


SPOILERS = [
    "import numpy as np\nnp.seterr(all='raise')",
    "import math\nmath.pi = 3",
    "import math\nsetattr(math, 'pi', 3)",
    "import warnings\nwarnings.simplefilter('error')",
    "import os\nos.chdir('..')",
]
VICTIM = """
import math, os
import numpy as np
def step(robot):
    np.float64(1e-300) * 1e-300, np.float64(1) / 0
    robot.drive(math.pi / 10 * os.path.exists("victim.py"))
"""


@pytest.mark.filterwarnings("ignore:divide by zero")
def test_no_run_changes_another(bench, monkeypatch):
    world, victim = bench.write("w.toml", KHEPERA + GOAL), bench.write("victim.py", VICTIM)
    monkeypatch.chdir(bench.folder)
    alone = trundle.load(world, victim).run()
    for number, text in enumerate(SPOILERS):
        trundle.load(world, bench.write(f"a{number}.py", f"{text}\n{IDLE}")).run()
        assert trundle.load(world, victim).run() == alone
    bench.write("a9.py", f"import math\nvars(math)['pi'] = 3\n{IDLE}")  # which only a fresh process undoes
    results, _ = batch(bench, "w.toml", "-c", ".", "--jobs", "1")
    assert (results[-1]["outcome"], results[-1]["digest"]) == ("success", alone.digest)


def test_a_script_keeps_its_own_change_to_a_library(bench):
    simulation = bench.start("import math\nmath.pi = 3\ndef step(robot):\n    robot.finish(str(math.pi))")
    assert finish(simulation).reason.endswith(": 3")


def test_each_robot_has_its_own_numpy_random(bench):
    script = "from numpy import random\ndef step(robot):\n    robot.drive(0.1, random.normal())"
    np.random.seed(1)
    poses = []
    for rival in (IDLE, "import numpy\n" + IDLE, script):
        bench.write("rival.py", rival)
        poses.append(advance(bench.start(script, f"{RIVAL}at = [0, 9]"), 2).poses()[0])
    assert poses[0] == poses[1] == poses[2]
    assert np.random.random() == np.random.RandomState(1).random()


def test_quitting_never_pays(bench):
    rusher = RunSetup("goal-rush").pack()[0].sources[0].text + "\nwork = step\ndef step(robot):\n    work(robot)\n"
    bench.write("class/a_quits.py", rusher + "    if robot.time > 5: robot.finish()")
    bench.write("class/b_crashes.py", rusher + "    if robot.time > 19: 1 / 0")
    results, table = batch(bench, "goal-rush", "-c", "class", "--time", "20")
    assert [result["outcome"] for result in results] == ["success", "error"]
    assert table.index("b_crashes") < table.index("a_quits")
    bench.write("plain/a_stays.py", IDLE)
    bench.write("plain/b_quits.py", "def step(robot):\n    robot.finish()")
    _, table = batch(bench, "sandbox", "-c", "plain", "--time", "1")
    assert table.index("a_stays") < table.index("b_quits")


def test_a_bad_file_costs_only_its_owner(bench):
    bench.write("w.toml", KHEPERA + GOAL)
    bench.write("class/good.py", "import random, yaml\nrandom.random(), yaml.dump\n" + AHEAD)
    for name in ("random.py", "yaml.py", "zoe/main.py", "cat.py.txt"):
        bench.write(f"class/{name}", AHEAD)
    for name in ("._good.py", "._x.ino", "binary.py", "binary.ino", "__MACOSX/._good.ino"):
        Path(bench.write(f"class/{name}", "")).write_bytes(b"\0\5\x16\7\0\2\0\0Mac OS X\x81")
    results, said = batch(bench, "w.toml", "-c", "class", "--html", "r.html")
    assert "cat.py.txt is not a script" in said
    assert {Path(result["controller"]).name: result["outcome"] for result in results} == {
        "binary.ino": "error",
        "binary.py": "error",
        "cat.py.txt": "error",
        "good.py": "success",
        "random.py": "success",
        "yaml.py": "success",
        "main.py": "success",
    }
    assert bench.cli("batch", "w.toml", "-c", "nobody.py").returncode == 2


@pytest.mark.parametrize(
    "reading",
    [
        "float(open('speed' + '.txt').read())",
        "0.3 * (__import__('os').stat('speed.' + 'txt')[6] > 1)",
        "float(__import__('numpy').loadtxt('speed' + '.txt'))",
        "0.3 * __import__('os').path.getsize('speed.txt') / 3 * (__import__('os').path.getsize('speed.txt') > 1)",
    ],
)
def test_a_stored_run_is_reused_only_while_its_data_files_are_unchanged(bench, reading):
    bench.write("w.toml", KHEPERA + GOAL)
    bench.write("bot.py", f"V = {reading}\nopen('log.txt', 'w').write('x')\ndef step(robot):\n    robot.drive(V)")
    seen = []
    for speed in ("0.3", "0.3", "0"):
        bench.write("speed.txt", speed)
        (result,), said = batch(bench, "w.toml", "-c", "bot.py", "--results", "r.jsonl")
        seen.append((result["outcome"], "Resuming" in said))
    assert seen == [("success", False), ("success", True), ("timeout", False)]


@pytest.mark.parametrize(("change", "kind"), [(Drag(0, Pose(0.5, 0)), "drag"), (Steer(0, 1.0), "keyboard")])
def test_a_persons_help_is_told_in_the_result_and_the_recording(bench, change, kind):
    timeline = Timeline(bench.start(IDLE, KHEPERA + GOAL), bench.folder / "r.trundle")
    timeline.apply(change)
    while not timeline.simulation.is_over:
        timeline.step()
    timeline.close()
    result = timeline.simulation.result()
    assert (result.outcome, result.helped, "helped: a person" in result.reason) == ("success", (kind,), True)
    assert "helped: a person" in bench.cli("replay", "r.trundle", "--verify").stdout
    assert finish(bench.start(AHEAD, KHEPERA + GOAL)).helped == ()
